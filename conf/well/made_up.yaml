# @package _global_
# a set: every made-up well, as a sweep
sweep:
  well: [anderson, blocky, blackfoot, red_deer, pikes_peak]
