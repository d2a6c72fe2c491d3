"""The built-in inversion methods, one file each."""
