"""Seeded wells with the statistics of a real one."""

import zlib
from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ..geodata.errors import InputError
from ..geodata.well import Well, make_logs
from .noise import random_stream
from .surround import LEAST_VP_VS, TREND_LENGTH, curves_like, log_curves, on_regular_depths


def pseudo_well(well: Well, number: int) -> Well:
    """Return a well with another's trends in depth, and random beds like its own.

    The beds' ln Vp, ln Vp/Vs and ln ρ each have just the real ones' histogram, and about their spectra and
    cross-spectra. They are spread evenly down the well, wherever the real ones lie.
    """
    if well.layers:
        raise InputError(
            f"well.pseudo needs a log's statistics, and {well.name} is a layered model. Unset it."
        )
    depth = well.logs["depth"].values
    step = float(np.median(np.diff(depth)))
    curves = on_regular_depths(depth, log_curves(well.logs, "shale" in well.logs), step)
    trend = gaussian_filter1d(curves, TREND_LENGTH / step)
    random = random_stream(number, "pseudo_well", zlib.crc32(well.name.encode(errors="replace")))
    ranks = curves_like(curves - trend, curves.shape[1], random).argsort().argsort()
    drawn = trend + np.take_along_axis(np.sort(curves - trend), ranks, axis=1)
    vp, vp_vs, rho = np.exp(drawn[:3])
    vs = vp / np.maximum(vp_vs, min(LEAST_VP_VS, np.exp(curves[1].min())))
    logs = make_logs(depth[0] + step * np.arange(vp.size), vp, vs, rho, drawn[3] if len(drawn) > 3 else None)
    note = f"This is a pseudo-well: random beds with the statistics of {well.name}."
    return replace(
        well, name=f"{well.name}, pseudo-well {number}", logs=logs, facies=None, notes=(note, *well.notes)
    )
