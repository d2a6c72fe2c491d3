# exact Zoeppritz reflections of each interface, and nothing else
kind: primaries
