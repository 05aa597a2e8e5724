"""Limits as named, signed, scaled margins."""
