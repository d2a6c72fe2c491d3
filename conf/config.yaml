# The standard case. Each line of `defaults` chooses a file from the folder of that name, and
# `avobench run noise=heavy` chooses another. `avobench list` shows the options, and `--cfg` every key.
defaults:
  - well: anderson
  - wavelet: ormsby
  - acquisition: standard
  - noise: standard
  - registration: log
  - physics: primaries
  - backends: standard
  - _self_

realisations: 10 # noise draws, each inverted by every backend
seed: 0 # the source of all randomness
out: null # a new folder in outputs/
