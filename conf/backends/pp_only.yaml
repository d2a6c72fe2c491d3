# the controls, and the methods that need no PS data
background: {}
poststack: {}
two_step: {}
prestack: {}
stack_pp: {}
svd_pp: {}
