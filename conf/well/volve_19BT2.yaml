# North Sea, Volve, downloaded on first use
name: volve_19BT2
