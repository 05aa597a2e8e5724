"""The filter's manufacturing pack: drawings, solids, lists and the sheets for the bench."""
