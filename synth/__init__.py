"""Forward physics: earth models, reflection coefficients, wavelets, gathers and noise."""

from .angle_gathers import angle_gather
from .approximations import reflectivity, zone
from .averaging import backus
from .earth import Earth, make_earth
from .full_wave import full_wave_gather
from .kennett import Effects
from .linear_avo import pp_weights, ps_weights
from .noise import add_noise
from .offset_gathers import Spread, offset_gather
from .wavelets import butterworth, ormsby, ricker, rotate_phase
from .zoeppritz import Medium, zoeppritz

__all__ = [
    "Earth",
    "Effects",
    "Medium",
    "Spread",
    "add_noise",
    "angle_gather",
    "backus",
    "butterworth",
    "full_wave_gather",
    "make_earth",
    "offset_gather",
    "ormsby",
    "pp_weights",
    "ps_weights",
    "reflectivity",
    "ricker",
    "rotate_phase",
    "zoeppritz",
    "zone",
]
