# @package _global_
# a walkaway VSP: receivers in the well, sources at the surface
acquisition:
  geometry: vsp
  max_angle: 30 # the default: pp.offsets places the sources
pp:
  axis: null # a VSP is by offset
