"""Horizon files, and their interpolation to CDPs."""
