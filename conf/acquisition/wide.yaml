# @package _global_
# angle gathers from 0 to 45 degrees, which say more of density
acquisition:
  geometry: surface
  max_angle: 45 # the P wave's incidence, in degrees
pp:
  axis: null # by angle, unless pp.offsets are given
