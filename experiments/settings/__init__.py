"""The keys: their types, defaults and checks."""
