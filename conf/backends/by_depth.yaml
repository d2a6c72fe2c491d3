# the control, weighted stacking and damped SVD
background: {}
stack_pp: {}
stack_ps: {}
stack_joint: {}
svd_pp: {}
svd_ps: {}
svd_joint: {}
