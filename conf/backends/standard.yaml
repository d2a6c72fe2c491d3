# the control, two PP methods and two joint ones
# A backend's settings go in its braces, as in joint: {ps_weight: 0.5}.
background: {}
two_step: {}
prestack: {}
joint: {}
coupled: {}
