"""How well estimates tell a gas bed from its brine twin: the area under the ROC curve.

Below 0.5, a backend moves the property the wrong way, as when its rock trends take low impedance for shale.
`detection_by_draw` is each draw's part, and their mean is `detection`, which is NaN with one realisation. The other
scores are those of the gas earth. Intervals come from the jackknife, which needs three draws. They shrink to
nothing where every pair of draws is in the right order, so use more realisations there.

Nothing but the seismic signal may tell the twins apart, so `background` scores 0.5. These rules ensure that:

- Both have the brine well's background, rock trends and believed time map. A map from `warp` or `horizon` is fitted
  to the brine gathers. The delay below the gas is thus a real error in the map, and in the background.
- Both have the same time axes, mutes and noise. `noise.snr` refers to the brine gathers.
- Both are read over the brine bed's times.
- `faults.equalise`, `conditioning.restore_rms` and `conditioning.phase_deg=well` adapt to each gather, and are
  refused.

In each draw, ln Zp, ln Zs and ln ρ of the bed move by Gaussian amounts, the same in both twins. Their covariance is
that of the log's departures from the background, averaged over the bed's thickness. The rock around the bed does
not vary.
"""

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats
from ..geodata.estimate import PROPERTIES
from ..synth.averaging import window_mean
from .reference import band_limited


def detection_by_draw(
    gas: xr.Dataset, brine: xr.Dataset, bed: tuple[float, float], high_cut: tuple[float, float]
) -> Floats:
    """Return each draw's contribution to the score, as (property, realisation). Their mean is the score.

    Both estimates are read as their mean over the same (top, base) PP times. A property that they lack
    scores NaN.
    """
    gas, brine = band_limited(gas, high_cut), band_limited(brine, high_cut)
    table = np.full((len(PROPERTIES), gas.sizes["realisation"]), np.nan)
    for row, name in enumerate(PROPERTIES):
        if name in gas and name in brine:
            table[row] = pairs_in_order(_bed_means(gas[name], bed), _bed_means(brine[name], bed))
    return table


def pairs_in_order(gas: Floats, brine: Floats) -> Floats:
    """Return, for each draw, the share of its pairs with the other draws in which gas reads lower than brine.

    Gas lowers all six properties, and a tie counts half. The twins share their noise, so a draw is never
    paired with itself: its noise would cancel and inflate the score.
    """
    if gas.size < 2:
        return np.full(gas.size, np.nan)
    lower = (1 + np.sign(brine[None, :] - gas[:, None])) / 2
    np.fill_diagonal(lower, 0)
    return (lower.sum(axis=0) + lower.sum(axis=1)) / (2 * (gas.size - 1))


def pseudo_values(by_draw: xr.DataArray) -> xr.DataArray:
    """Return the jackknife's pseudo-values, which have the score as their mean.

    The draws' contributions share pairs, so their scatter understates the error. Pseudo-values can be
    treated as independent samples, for Student's intervals and paired differences. They need three draws.
    """
    count, area = by_draw.count("realisation"), by_draw.mean("realisation")
    return (by_draw - area) * 2 * (count - 1) / (count - 2).where(count > 2) + area


def _bed_means(curves: xr.DataArray, bed: tuple[float, float]) -> Floats:
    time, centre = curves["time"].values, np.array([np.mean(bed)])
    return np.concatenate([window_mean(curve, time, centre, bed[1] - bed[0]) for curve in curves.values])
