# @package _global_
# one peak frequency: PP 40 Hz, PS 20 Hz
pp:
  wavelet: ricker
  frequencies: null # the wavelet's own, as above
ps:
  wavelet: ricker
  frequencies: null
