# Browse Basin, Poseidon, downloaded on first use
name: kronos_1
