"""From the `trends` and `background` keys to rock trends and a background that are not the scored well's own."""

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, running_integral
from ...inversion.preparation.background import (
    scaled,
    smooth_background,
    stretched_onto,
    taper_noise,
)
from ...synth.noise import random_stream
from ...synth.time_maps import background_traveltime, random_error, smooth_map
from ..preparing.other_wells import other_log
from ..settings.study import Study

_DENSITY_SHARE = 1 / 3  # of the background's random error: density varies about a third as much as impedance


def believed_model(study: Study, log: xr.Dataset) -> xr.Dataset:
    """Return the background that the keys choose for a log, with its `ps_time`, before any bulk error in Vp/Vs."""
    chosen, is_smooth = study.background, study.registration.source == "smooth"
    own = smooth_background(log, chosen.high_cut)
    if study.well.surround_ms:
        own = scaled(own, np.exp(taper_noise(log, chosen.high_cut, random_stream(study.seed, "taper"))))
    background = own
    if chosen.well is not None:
        other = stretched_onto(other_log(study, "background.well", chosen.well), own)
        background = smooth_background(other, chosen.high_cut).assign(depth=own["depth"])
    mapped = own if is_smooth else background
    time_map = smooth_map(log["ps_time"], own) if is_smooth else log["ps_time"]
    background = scaled(background, _error_factors(study, log["time"].values))
    if is_smooth or chosen.random_error:
        drift = background_traveltime(background) - background_traveltime(mapped)
        time_map = time_map.copy(data=time_map.values + drift.values)
    if is_smooth or study.well.surround_ms:
        # The log's own depths would give away its velocities, and so the background's error.
        depth = running_integral((background["zp"] / background["rho"]).values / 2, log["time"].values)
        background = background.assign(depth=own["depth"].copy(data=log["depth"].values[0] + depth))
    return background.assign(ps_time=time_map)


def _error_factors(study: Study, time: Floats) -> Floats:
    """Return (3, time) factors on Zp, Zs and density, with independent random errors in Zp, Vp/Vs and density."""
    chosen = study.background
    zp, vp_vs, rho = (
        random_error(time, chosen.random_error, chosen.random_length_ms / 1000, random)
        for random in random_stream(study.seed, "random_background").spawn(3)
    )
    bulk = 1 + np.array([[chosen.zp_error], [chosen.zp_error], [chosen.rho_error]])
    return bulk * np.exp([zp, zp - vp_vs, _DENSITY_SHARE * rho])
