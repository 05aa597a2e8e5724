"""The harmonic filter family."""
