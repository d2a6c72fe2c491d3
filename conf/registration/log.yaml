# the exact PP-to-PS time map, from the logs
source: log # registration.shift_ms and registration.wobble_ms make it wrong
