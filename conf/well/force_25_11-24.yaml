# North Sea, FORCE 2020, downloaded on first use
name: force_25_11-24
