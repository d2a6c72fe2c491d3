# @package _global_
# a set: the five made-up wells, as a sweep
sweep:
  well: [anderson, blocky, blackfoot, red_deer, pikes_peak]
