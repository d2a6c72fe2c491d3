# @package _global_
# a zero-phase band-pass: PP 10 to 80 Hz, PS 4 to 35 Hz
pp:
  wavelet: butterworth
  frequencies: null # the wavelet's own, as above
ps:
  wavelet: butterworth
  frequencies: null
