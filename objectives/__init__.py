"""Named figures of merit, each with its unit and the direction in which it is better."""
