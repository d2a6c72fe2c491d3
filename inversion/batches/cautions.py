"""Warnings that several backends give with an estimate."""

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats
from ...geodata.survey import Survey
from .angle_bins import incidence_angles, ray_layers
from .from_survey import batches

# PP's shear term grows as sin²θ. Over less of a range than from 0° to 12°, it is a tenth of that from 0° to 40°.
_LEAST_SPAN = np.sin(np.radians(12)) ** 2
_ODD_SPREAD = 3.5  # times that of generic trends, or its inverse: no well of the suite differs so much
_STRONG_ERROR, _LITTLE_LEARNED = 0.35, 0.85  # a modelling error, and an expected error ratio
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


def rock_warnings(estimate: xr.Dataset, survey: Survey) -> list[str]:
    """Return warnings if the fitted trends are far from the survey's, or Vp/Vs may be no better than the background."""
    warnings = []
    if survey.trends.uncertainty and "trend_zp_spread" in estimate:
        ratio = float(np.median(estimate["trend_zp_spread"])) / np.sqrt(survey.trends.covariance[0, 0])
        if abs(np.log(ratio)) > np.log(_ODD_SPREAD) * max(survey.trends.uncertainty, 0.5):
            warnings.append(
                f"the reflections are {ratio:.2g} times as strong as the rock trends predict, and the trends were "
                "fitted to them: check the wavelet's scale"
            )
    count = estimate["modelling_error"].size
    if doubtful := np.count_nonzero(estimate["modelling_error"].values > _STRONG_ERROR):
        warnings.append(
            f"on {doubtful} of {count} gathers much of the signal is not modelled, as under strong multiples, so Vp/Vs "
            "may be no better than the background"
        )
    elif "vp_vs_std" in estimate and _expected_error_ratio(estimate, survey) > _LITTLE_LEARNED:
        warnings.append(
            "the data say little of Vp/Vs, which may be no better than the background: see its intervals"
        )
    return warnings


def _expected_error_ratio(estimate: xr.Dataset, survey: Survey) -> float:
    """Return the error of Vp/Vs over the background's that the posterior itself expects, on a few gathers."""
    few = {dim: slice(None, None, 1 + size // _SAMPLED_GATHERS) for dim, size in survey.leading.items()}
    zp, zs, found, spread = (
        curves.variables[name].isel(few, missing_dims="ignore")
        for curves, name in (
            (survey.background, "zp"),
            (survey.background, "zs"),
            (estimate, "vp_vs"),
            (estimate, "vp_vs_std"),
        )
    )
    variance = float(np.mean(spread.values**2))
    return float(np.sqrt(variance / (variance + np.mean((found - zp / zs).values ** 2) + 1e-30)))


def _pp_angles(survey: Survey) -> Floats:
    """Return the angles of the live PP traces, in degrees. Offsets are traced through the first gather's background."""
    if survey.pp.across == "angle":
        gathers = survey.pp.traces.values.reshape(-1, *survey.pp.traces.shape[-2:])
        sample = gathers[:: 1 + len(gathers) // _SAMPLED_GATHERS]
        return survey.pp.positions[np.isfinite(sample).any(axis=(0, 2))]
    _, batch = next(batches(survey.select(dict.fromkeys(survey.leading, 0)), ("pp",)))
    angles = incidence_angles(batch.recordings[0], ray_layers(batch), batch.depth[[0, -1]])
    return angles[np.isfinite(angles)]
