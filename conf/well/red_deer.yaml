# made up, after the Red Deer VSP: a coal 11.7 m thick at 284 m
name: red_deer
