# Keys set here or on the command line change the standard case. `avobench run --cfg` prints them all.
defaults:
  - _self_

out: null
