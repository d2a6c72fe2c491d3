# North Sea, FORCE 2020, downloaded on first use: soft rock, Vp/Vs near 2.7
name: force_25_11-24
