"""What a harmonic filter looks like in a report and in a manufacturing pack."""
