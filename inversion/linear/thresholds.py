"""The statistical constants of the linear solver. They are read at each call, so that a benchmark can vary them."""

import numpy as np

# In model_space.py
UNSEEN_SHARE, MOST_UNSEEN = 0.9, 0.6  # of the modelling error, and of the rock's spread
UNSEEN_TREND = 0.07  # what an error as strong as the signal does to the long wavelengths of ln Vp/Vs
UNSEEN_TIME = 0.5  # s over which samples of such slow errors are correlated
OUTSIDE_SPREAD = 2.0  # standard deviations of the rock

# In trend_model.py
# The prior spreads of the trends' parameters: 1.3 times the scatter between the wells of the suite.
TREND_SPREADS = np.array([0.65, 0.22, 0.15, 0.39, 0.5, 0.5, 0.67])
# Rock of another basin may lie far outside that scatter. Density gets no such room, since the data hardly see it, and
# it would take up the errors of everything else.
STRANGE_ROCK, STRANGE_SPREAD = 0.15, np.array([2.2, 2.2, 1, 2.2, 1, 1, 2.2])
K_BY_LOG_VP_VS = 1.0  # the suite's regression

# In trend_fit.py
SETTLED, NEGLIGIBLE = 0.5, 0.2  # a step, in standard deviations and as a share of the largest
LEAST_SNR = 0.5  # a window below it holds no reflections, and is no evidence of quiet rock
LOG_ERROR_FACTOR_SPREAD = 0.7
# Multiples and losses pass for other rock, however many data there are. These are the standard deviations by which a
# modelling error as strong as the signal moves the evidence's peak.
TREND_BIASES = np.array([0.6, 1.5, 1.0, 2.0, 2.0, 2.0, 1.0, 0.0])
LARGE_ERROR, MUCH_LARGER = 0.1, 2.5
LEAST_SIGNAL = 0.01  # a row whose expected signal is under this share of its noise's variance is left out

# In survey_solve.py
# Where the trends are unknown, so is the background's ln Vp/Vs, by about this much. Amplitudes cannot show that.
BACKGROUND_ERROR = 0.015

# In lateral.py
# A neighbour gets half weight where the power of its difference from the CDP's stack is this many times the
# median of the most similar neighbour. Such a difference marks a lateral edge.
EDGE_POWER_RATIO = 4.0

# In blocky.py
# A jump below this share of the rock's spread counts as none.
SMALLEST_JUMP = 0.01
# The Gaussian prior's weight is cut to this share, or it would penalise each edge a second time.
SMOOTH_SHARE = 0.2

# In noise.py
# The floor on white noise, as a share of the peak noise power. It allows for error in the wavelet.
MIN_WHITE_SHARE = 1e-3
# Rumble is measured in directions that are this much rumble, and counts if it is this many times the expected power.
MOSTLY_RUMBLE, FAR_MORE = 0.2, 6.0
WEAK_POWER = 0.03  # directions below this share of the peak power measure the white noise

# In smooth_error.py
# The modelling error's prior. In full-wave gathers it is about twice the rock's standard deviation in log impedance.
ERROR_PER_SPREAD, LOG_ERROR_SPREAD = 2.0, 0.5
PRIOR_OF_NO_ERROR, PRIOR_OF_CORRELATION = 0.3, 0.02
# Too small an error costs more than too large a one, so this quantile of the posterior is taken.
ERROR_QUANTILE = 2 / 3
ERROR_ANGLE = 25.0  # degrees over which modelling error is correlated
# The error is measured over the whole window, quiet margins included, and is larger where the rock reflects.
LOCAL_ERROR = 1.4
STRONG_POWER = 0.2
# The ends of a trace hold reflections if their power passes these shares of the noise's and the signal's.
END_NOISE, END_SIGNAL = 1.7, 0.1

# In simultaneous.py
# A χ² of more than this for each row is more than the noise and the prior can explain.
MAX_CHI_SQUARED = 1.4
