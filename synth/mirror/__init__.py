"""Wide-angle scanning mirrors, after Ramsay and Jackson (1956). The vertex is the origin; the axis is z."""
