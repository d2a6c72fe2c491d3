"""Warnings that several backends give with an estimate."""

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats
from ...geodata.survey import Survey
from .angle_bins import incidence_angles, ray_layers
from .from_survey import batches

# PP's shear term grows as sin²θ. Over less of a range than from 0° to 12°, it is a tenth of that from 0° to 40°.
_LEAST_SPAN = np.sin(np.radians(12)) ** 2
_SAMPLED_GATHERS = 64  # searched for live angles, since a pass over all would slow a large solve


def with_warnings(estimate: xr.Dataset, warnings: list[str]) -> xr.Dataset:
    """Return an estimate whose `warning` also holds these."""
    warnings = [*filter(None, [estimate.attrs.get("warning")]), *warnings]
    return estimate.assign_attrs(warning="; ".join(warnings)) if warnings else estimate


def shear_warnings(survey: Survey) -> list[str]:
    """Return a warning if the PP angles are too few or too close to tell shear from P impedance."""
    angles = _pp_angles(survey)
    if not angles.size or np.ptp(np.sin(np.radians(angles)) ** 2) >= _LEAST_SPAN:
        return []
    low, high = angles.min(), angles.max()
    where = f"one stack, at {low:.0f}°," if high - low < 0.5 else f"{low:.0f}° to {high:.0f}°"
    return [
        f"PP from {where} holds no shear information: Vp/Vs and Zs come from the rock trends and the background "
        "alone, and may be worse than the background. Add wider angles or PS data"
    ]


def _pp_angles(survey: Survey) -> Floats:
    """Return the angles of the live PP traces, in degrees. Offsets are traced through the first gather's background."""
    if survey.pp.across == "angle":
        gathers = survey.pp.traces.values.reshape(-1, *survey.pp.traces.shape[-2:])
        sample = gathers[:: 1 + len(gathers) // _SAMPLED_GATHERS]
        return survey.pp.positions[np.isfinite(sample).any(axis=(0, 2))]
    _, batch = next(batches(survey.select(dict.fromkeys(survey.leading, 0)), ("pp",)))
    angles = incidence_angles(batch.recordings[0], ray_layers(batch), batch.depth[[0, -1]])
    return angles[np.isfinite(angles)]
