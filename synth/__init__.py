"""Forward physics: earth models, reflection coefficients, wavelets, gathers and noise."""

from .angle_gathers import angle_gather
from .averaging import backus
from .earth import Earth, make_earth
from .offset_gathers import Spread, offset_gather
from .wavelets import butterworth, ormsby, ricker, rotate_phase
from .zoeppritz import Medium, zoeppritz

__all__ = [
    "Earth",
    "Medium",
    "Spread",
    "angle_gather",
    "backus",
    "butterworth",
    "make_earth",
    "offset_gather",
    "ormsby",
    "ricker",
    "rotate_phase",
    "zoeppritz",
]
