# @package _global_
# offset gathers, with moveout stretch and a mute
acquisition:
  geometry: surface
  max_angle: 30 # the default: acquisition.max_offset sets the spread
pp:
  axis: offset # PS follows PP
