# Browse Basin, Poseidon, downloaded on first use
name: pharos_1
