# a time map through horizons picked on both modes
source: horizon # registration.pick_error_ms makes the picks wrong
