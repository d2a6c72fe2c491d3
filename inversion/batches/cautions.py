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
_SMOOTHEST_BACKGROUND = 2.0  # Hz
# A fault of PS is warned of if it is this many standard deviations from none, and at least its own least amount.
_SIGNIFICANT = 2.5
_FAULTS = {
    "ps_gain": ("a gain of {:.3g} ± {:.2g}", 1, 0.05),
    "ps_phase_deg": ("a phase of {:.0f}° ± {:.0f}°", 0, 5),
    "ps_bandwidth": ("frequencies {:.2f} ± {:.2f} times the wavelet's", 1, 0.03),
    "ps_splitting_ms": ("splitting of {:.0f} ± {:.0f} ms", 0, 1),
}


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


def coupled_warnings(estimate: xr.Dataset, survey: Survey, fits_ps_weight: bool) -> list[str]:
    """Return the warnings of a backend that calibrates PS and fits its times."""
    warnings, converged, live = [], estimate["converged"].values, estimate["ps_live"].values
    if faults := _ps_faults(estimate):
        warnings.append(f"PS differs from its wavelet, and was corrected for {' and '.join(faults)}")
    # A gather with no live PS sample has no weight to lower.
    weight = estimate["ps_weight"].values[live > 0] / live[live > 0]
    if fits_ps_weight and (lowered := weight[weight < 0.85]).size:
        warnings.append(
            f"PS does not agree with PP on {lowered.size} of {weight.size} gathers, so its weight was lowered, to "
            f"{lowered.mean():.2f} on average: check its wavelet and noise, raise max_shift_ms if the time map may be "
            "further off, or invert only the times that hold reflections"
        )
    if not (weight > 0).any():
        warnings += shear_warnings(survey)
    if unfinished := np.count_nonzero(converged < 1):
        warnings.append(f"{unfinished} of {converged.size} gathers did not converge")
    if survey.trends.cut[1] < _SMOOTHEST_BACKGROUND:
        warnings.append(
            "with a background below 2 Hz, PS may be fitted a cycle off at the ends: check ps_time"
        )
    return warnings


def _ps_faults(estimate: xr.Dataset) -> list[str]:
    """Return, in words, each significant fault of PS and the number of gathers that have it."""
    found = [("reversed polarity", estimate["ps_polarity"].values < 0)]
    for name, (text, right, least) in _FAULTS.items():
        values, spreads = estimate[name].values, estimate[f"{name}_std"].values
        if (off := np.abs(values - right) > np.maximum(_SIGNIFICANT * spreads, least)).any():
            found.append((text.format(np.median(values[off]), np.median(spreads[off])), off))
    return [f"{fault} on {off.sum()} of {off.size} gathers" for fault, off in found if off.any()]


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
