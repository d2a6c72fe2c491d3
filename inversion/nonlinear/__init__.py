"""Gauss-Newton inversion with exact Zoeppritz and the model's own PS traveltimes."""
