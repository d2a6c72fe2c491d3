"""The statistical constants of the nonlinear solver. They are read at each call, so that a benchmark can vary them."""

# In starts.py
# Another phase is tried if it is this many degrees from the rest, and has this share of the best score.
DISTINCT_PHASE, RIVAL_SCORE = 40.0, 0.8
RIVAL_SPLITTING = 1.15  # times the score of no splitting

# In gauss_newton.py
# A step that would lower the χ² by less than this moves the answer by a small part of its uncertainty.
CONVERGED = 1.0
SETTLED = 0.25  # standard deviations of a nuisance
DOUBTFUL_ERROR = 0.3  # the modelling error that halves the trust in the evidence
BIAS_TIME = 0.5  # s over which the background's error is correlated

# In survey_fit.py
MAX_CHI_SQUARED = 1.4  # for each row

# In shared_nuisances.py
ACCEPTED_SUPPORT = 6.0  # the 2 ln(Bayes factor) from which PS data are taken to come from the same rock as PP
GOOD_SUPPORT = 2 * ACCEPTED_SUPPORT  # among many windows, chance alone would pass that
LEAST_SHARE = 0.05  # of the multiples, below which they are not modelled
# The share from which the passes start is low where primaries leave little modelling error.
FIRST_SHARES, LITTLE_ERROR = (0.6, 0.15), 0.07
RIVAL_SUPPORT = 15.0  # a start that is further behind the best, in 2 ln(Bayes factor), is not refined

# In nuisances.py
# The share of the modelling error that goes with the multiples. The rest is from unresolved beds.
ERROR_OF_MULTIPLES = 0.45
# The probability that the gain and the phase are right, and their spreads where they are not.
GAIN_AND_PHASE = (
    (0.7, 0.0, 0.0),
    (0.17, 0.4, 35.0),
    (0.05, 0.4, 0.0),
    (0.05, 0.0, 35.0),
    (0.03, 4.0, 35.0),  # other units
)
# −2 ln of the prior odds of reversed polarity, and of splitting.
REVERSAL_COST, SPLITTING_COST = 2.0, 5.0

# In window_fit.py
# Beds too thin for the wavelet still reach the data through Zoeppritz's nonlinearity. Only clean data
# show that, so only they get the slower, wider basis that can absorb it.
CLEAN_SNR = 8.0
ENVELOPE_TIME, ENVELOPE_FLOOR = 0.02, 0.3  # s, and a share of the mean power
