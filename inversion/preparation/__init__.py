"""Preparation of a backend's input: backgrounds, gather conditioning and registration."""
