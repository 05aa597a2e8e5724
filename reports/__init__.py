"""Results as DataFrames, pages, drawings, solids and exchange files."""
