"""Labelled types, units, and the files that hold them."""
