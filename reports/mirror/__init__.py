"""The report and the manufacturing pack of a scanning mirror."""
