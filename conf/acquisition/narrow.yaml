# @package _global_
# angle gathers from 0 to 15 degrees: little AVO, and weak PS
acquisition:
  geometry: surface
  max_angle: 15 # the P wave's incidence, in degrees
pp:
  axis: null # by angle, unless pp.offsets are given
