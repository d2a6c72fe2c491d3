"""From keys to one synthetic case: a well, its gathers and a time map."""
