"""Detection of nulls, spikes and unphysical samples, and estimates of missing curves. Values are in SI.

A sample is bad for any of these causes:

- Null: The declared `NULL`, blanks, text, and values such as ±999.25, ±9999 and 1e30. Up to three such values in a
  row are real if they lie between their neighbours or within 15% of one.
- Overflowed or unreadable: Asterisks, or digits that make no number.
- Stuck or a straight line: A curve keeps one value or one slope, to within its rounding, for `well.max_flat` metres
  and 8 samples or more.
- Impossible: Vp outside 500–9,000 m/s, Vs outside 30–5,500 m/s, density outside 900–6,000 kg/m³.
- Vs too near or above Vp: Vp/Vs under 1.16, where the bulk modulus turns negative.
- Water: Vp of 1,400–1,600 m/s with a density of 900–1,100 kg/m³.
- Spike: One or two samples, 1 m thick at most, that differ from both neighbours by a factor of 1.5 (1.35 for
  density) while no other curve moves by 10%. Thin stringers and coals show on several curves, and are kept.

In very slow rock, the mudrock line's Vp/Vs is held to 8 at most. Density is estimated only on request, by Gardner's
relation, ρ = 310 Vp^¼ in SI.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Mask
from .flat_runs import flat_runs

# Below this the bulk modulus is negative.
MIN_VP_VS = 1.16
MAX_MUDROCK_VP_VS = 8.0
POSSIBLE = {"vp": (500, 9000), "vs": (30, 5500), "rho": (900, 6000)}
FLAT = "stuck or a straight line"
_SPIKE_FACTOR = {"vp": 1.5, "vs": 1.5, "rho": 1.35}
_WIDEST_SPIKE = 1.0


@dataclass(frozen=True)
class BadSamples:
    """The samples of one curve that are rejected for one cause."""

    curve: str
    cause: str
    rows: Mask


def mudrock_vs(vp: Floats) -> Floats:
    """Return Vs from Vp = 1.16 Vs + 1360 m/s (Castagna and others, 1985), kept positive in slow rock."""
    return np.maximum((vp - 1360) / 1.16, vp / MAX_MUDROCK_VP_VS)


def gardner_rho(vp: Floats) -> Floats:
    """Return density from ρ = 310 Vp^¼ (Gardner and others, 1974)."""
    return 310 * vp**0.25


def find_bad_samples(
    depth: Floats, measured: dict[str, Floats], unreadable: list[BadSamples], max_flat: float | None
) -> list[BadSamples]:
    """Return what is wrong with the measured curves, which are keyed by quantity. No sample counts twice."""
    logs = {name: values.copy() for name, values in measured.items()}
    nulls = {name: np.isnan(values) for name, values in logs.items()}
    for bad in unreadable:
        nulls[bad.curve] &= ~bad.rows
    rejections = [*(BadSamples(name, "null", rows) for name, rows in nulls.items()), *unreadable]

    def reject(name: str, cause: str, rows: Mask) -> None:
        rejections.append(BadSamples(name, cause, rows & ~np.isnan(logs[name])))
        logs[name][rows] = np.nan

    water = _water(logs)
    for name, values in logs.items():
        reject(name, "water", water)
        reject(name, "impossible", (values < POSSIBLE[name][0]) | (values > POSSIBLE[name][1]))
    if max_flat is not None:
        for name, rows in flat_runs(depth, logs, max_flat).items():
            reject(name, FLAT, rows)
    contrasts = {name: _contrast(depth, values) for name, values in logs.items()}
    for name, values in logs.items():
        # A real bed, however thin, shows on more than one log.
        seen_by_others = [np.abs(contrast) > 0.1 for other, contrast in contrasts.items() if other != name]
        spikes = _spikes(depth, values, _SPIKE_FACTOR[name])
        reject(name, "spike", spikes & ~np.any(seen_by_others, axis=0))
    if "vs" in logs:
        too_fast = logs["vp"] < MIN_VP_VS * logs["vs"]
        reject("vp", "Vs too near or above Vp", too_fast & (contrasts["vp"] < -0.2))
        reject("vs", "Vs too near or above Vp", too_fast)
    return [rejection for rejection in rejections if rejection.rows.any()]


def _water(logs: dict[str, Floats]) -> Mask:
    """Return where the velocity is water's, and so is the density, or else the lack of shear."""
    water_velocity = (logs["vp"] > 1400) & (logs["vp"] < 1600)
    if "rho" in logs:
        return water_velocity & (logs["rho"] > 900) & (logs["rho"] < 1100)
    return water_velocity & (logs["vs"] == 0) if "vs" in logs else np.zeros_like(water_velocity)


def _contrast(depth: Floats, values: Floats) -> Floats:
    """Return the logarithm of each sample over the median of the seven around it."""
    from scipy.ndimage import median_filter

    known = ~np.isnan(values)
    if not known.any():
        return np.zeros_like(values)
    filled = np.interp(depth, depth[known], values[known])
    return np.log(filled / median_filter(filled, size=7, mode="mirror"))


def _spikes(depth: Floats, values: Floats, factor: float) -> Mask:
    """Return runs of one or two samples that jump by `factor` from both neighbours, which agree."""
    level = np.log(values)
    found = np.zeros(values.size, dtype=bool)
    for width in (1, 2):
        start = np.arange(1, values.size - width)
        above, below = level[start - 1], level[start + width]
        ends = level[start], level[start + width - 1]
        high = np.minimum(*ends) - np.maximum(above, below)
        low = np.minimum(above, below) - np.maximum(*ends)
        thickness = (depth[start + width] - depth[start - 1]) * width / (width + 1)
        alone = (np.maximum(high, low) > np.log(factor)) & (np.abs(above - below) < np.log(factor) / 2)
        start = start[alone & (thickness <= _WIDEST_SPIKE + 1e-6)]
        found[start] = found[start + width - 1] = True
    return found
