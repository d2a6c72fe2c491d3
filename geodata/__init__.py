"""Labelled types, units, and the files that hold them."""

from .errors import InputError, InputWarning, UnsuitableError
from .estimate import make_estimate
from .gather import Gather, make_gather
from .layers import make_layers
from .survey import RockTrends, Survey
from .survey_file import load_survey
from .wavelet import Wavelet
from .well import Well, make_well
from .wells.well_file import Curves, read_well

__all__ = [
    "Curves",
    "Gather",
    "InputError",
    "InputWarning",
    "RockTrends",
    "Survey",
    "UnsuitableError",
    "Wavelet",
    "Well",
    "load_survey",
    "make_estimate",
    "make_gather",
    "make_layers",
    "make_well",
    "read_well",
]
