"""Field data: SEG-Y gathers and wells in, property volumes out."""
