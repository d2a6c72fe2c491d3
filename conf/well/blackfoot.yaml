# made up, after the Blackfoot field: a channel sand under coals at 1560 m
name: blackfoot
