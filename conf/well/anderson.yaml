# made up, after Anderson (2010): shales, thin coals, a gas sand at 800 m
name: anderson
