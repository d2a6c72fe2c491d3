# North Sea, FORCE 2020, downloaded on first use: thin hard stringers
name: force_31_3-4
