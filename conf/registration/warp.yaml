# a time map found by warping PS to match PP
source: warp
