"""Labelled types, units, and the files that hold them."""

from .errors import InputError, UnsuitableError
from .estimate import make_estimate
from .gather import Gather
from .survey import RockTrends, Survey
from .wavelet import Wavelet
from .well import Well
from .wells.well_file import Curves, read_well

__all__ = [
    "Curves",
    "Gather",
    "InputError",
    "RockTrends",
    "Survey",
    "UnsuitableError",
    "Wavelet",
    "Well",
    "make_estimate",
    "read_well",
]
