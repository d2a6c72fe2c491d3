# Browse Basin, Poseidon, downloaded on first use
name: poseidon_1
