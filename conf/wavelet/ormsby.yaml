# @package _global_
# a trapezoid in frequency: PP 5-10-80-110 Hz, PS 2-4-30-50 Hz
pp:
  wavelet: ormsby
  frequencies: null # the wavelet's own, as above
ps:
  wavelet: ormsby
  frequencies: null
