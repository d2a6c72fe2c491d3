"""A survey as plain arrays, grouped into gathers that can share one operator."""
