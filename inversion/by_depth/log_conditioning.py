"""The conditioning of the system at each interface of a log, with the log's own velocities."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from ...geodata.gather import Mode
from ...geodata.units import axis
from ...synth.earth import Earth
from ...synth.offset_gathers import Spread, earth_rays
from ..linear.data_space import AVO_WEIGHTS
from .solve import NAMES, damped_inverse


def log_condition_numbers(
    earth: Earth, spreads: Mapping[Mode, Spread], unknowns: Sequence[str]
) -> xr.DataArray:
    """Return the condition number by depth, with the angles and Vs/Vp averaged across each interface of the log.

    This is the system of Mahmoudian and Margrave's VSP study. A backend cannot form it, since it knows only the
    smooth background, which holds no thin bed. The number is infinite where too few rays are within the mute.
    """
    depth, vp, vs = (earth.curve(name) for name in ("depth", "vp", "vs"))
    vs_vp = (vs[1:] + vs[:-1]) / (vp[1:] + vp[:-1])
    designs = []
    for mode, spread in spreads.items():
        incidence = earth_rays(earth, mode, spread).incidence
        sine = np.sin(np.radians(incidence)) * vp[1:] / vp[:-1]
        usable = (incidence <= spread.mute_angle) & (sine < 1)
        angles = np.where(usable, (incidence + np.degrees(np.arcsin(np.minimum(sine, 1)))) / 2, 0)
        weights = AVO_WEIGHTS[mode](angles, vs_vp) * usable
        designs.append(weights[[NAMES.index(name) for name in unknowns]].T)
    numbers = damped_inverse(np.concatenate(designs, axis=1), 0).condition_number
    return xr.DataArray(numbers, axis("depth", (depth[1:] + depth[:-1]) / 2), "depth", attrs={"units": "1"})
