# the control, and the methods that use both modes
background: {}
joint: {}
coupled: {}
waveform: {}
stack_joint: {}
svd_joint: {}
