# the time map of the smooth background, with none of the log's detail
source: smooth # registration.shift_ms and registration.random_ms make it wrong
