"""From the `trends` and `background` keys to rock trends and a background that are not the scored well's own."""

import hashlib
from pathlib import Path

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, running_integral
from ...geodata.errors import InputError, suggest
from ...geodata.survey import RockTrends
from ...geodata.wells.downloads import PUBLIC_WELLS
from ...inversion.preparation.background import (
    ANOTHER_WELL,
    rock_trends,
    scaled,
    smooth_background,
    stretched_onto,
    taper_noise,
)
from ...inversion.preparation.generic_trends import generic_trends
from ...synth.noise import random_stream
from ...synth.time_maps import background_traveltime, random_error, smooth_map
from ..settings.catalogue import WELLS
from ..settings.study import Study, WellSettings
from .well import load_well, true_earth

_DENSITY_SHARE = 1 / 3  # of the background's random error: density varies about a third as much as impedance


def chosen_trends(study: Study, own: RockTrends) -> RockTrends:
    """Return the trends that the keys choose, given those of the study's own wells."""
    if study.trends == "well":
        return own
    if study.trends == "generic":
        return generic_trends(study.background.high_cut, without=_name_in_suite(study.well))
    return rock_trends([_other_log(study, "trends", study.trends)], study.background.high_cut, ANOTHER_WELL)


def believed_model(study: Study, log: xr.Dataset) -> xr.Dataset:
    """Return the background that the keys choose for a log, with its `ps_time`, before any bulk error in Vp/Vs."""
    chosen, is_smooth = study.background, study.registration.source == "smooth"
    own = smooth_background(log, chosen.high_cut)
    if study.well.surround_ms:
        own = scaled(own, np.exp(taper_noise(log, chosen.high_cut, random_stream(study.seed, "taper"))))
    background = own
    if chosen.well is not None:
        other = stretched_onto(_other_log(study, "background.well", chosen.well), own)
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


def check_priors(study: Study) -> None:
    """Refuse another well that is neither a named one nor a file."""
    for key, value, words in (
        ("trends", study.trends, ["well", "generic"]),
        ("background.well", study.background.well, []),
    ):
        if value is not None and value not in (*words, *WELLS) and not Path(value).expanduser().is_file():
            raise InputError(
                f"{key}={value} is neither a named well nor a file. {suggest(value, [*words, *WELLS])}"
            )


def _other_log(study: Study, key: str, name: str) -> xr.Dataset:
    """Return a named well's standard interval, or a file's longest one, averaged and in PP time."""
    check_priors(study)
    chosen = WellSettings(
        name=name, path=None if name in WELLS else name, backus_length=study.well.backus_length
    )
    return true_earth(load_well(chosen, f"{key}={name}"), chosen).in_time(study.acquisition.sample_ms / 1000)


def _name_in_suite(well: WellSettings) -> str | None:
    """Return a well's name or, for a copy of a file of the suite, that well's."""
    if not isinstance(well.path, str):
        return well.name if well.path is None else None
    with Path(well.path).expanduser().open("rb") as file:
        checksum = hashlib.file_digest(file, "sha256").hexdigest()
    return next((name for name, public in PUBLIC_WELLS.items() if public.sha256 == checksum), None)
