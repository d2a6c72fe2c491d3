# made up: four uniform layers
name: blocky
