# North Sea, FORCE 2020, downloaded on first use
name: force_16_2-11A
