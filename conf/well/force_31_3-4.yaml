# North Sea, FORCE 2020, downloaded on first use
name: force_31_3-4
