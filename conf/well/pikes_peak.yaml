# made up, after the Pikes Peak field: a heavy-oil sand below 486 m
name: pikes_peak
