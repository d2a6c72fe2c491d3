# @package _global_
# angle gathers from 0 to 30 degrees
acquisition:
  geometry: surface
  max_angle: 30 # the P wave's incidence, in degrees
pp:
  axis: null # by angle, unless pp.offsets are given
