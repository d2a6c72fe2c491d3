# the control, and the methods that need no PS data
background: {}
two_step: {}
prestack: {}
stack_pp: {}
svd_pp: {}
