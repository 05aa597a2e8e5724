"""Study files, runs and the commands."""
