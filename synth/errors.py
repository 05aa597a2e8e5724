"""What a model raises instead of returning a number that it cannot stand behind."""


class OutOfRangeError(ValueError):
    """The case lies outside the model's range. The message is written for the user."""
