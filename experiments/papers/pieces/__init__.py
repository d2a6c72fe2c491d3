"""The figures and measures that experiment files name under `use:`. Stored experiments hold these names."""
