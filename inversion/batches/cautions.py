"""Warnings that backends give with an estimate. One about some gathers is a flag on each, and is worded once.

The built-in backends warn when:

- the first χ² is too high. The data are then stronger or rougher than the trends and the noise explain, or PS
  disagrees with PP;
- the modelling error is above 0.35, or the posterior expects an error ratio above 0.85, so that Vp/Vs may be no
  better than the background;
- the fitted spread of ln Zp is over 3.5 times that of uncertain trends, or under 1/3.5 of it;
- there is only PP, and sin²θ spans less than it does from 0° to 12°, so that Vp/Vs comes from the trends alone.

Variables named `flag_…` mark each gather that a warning is about.
"""

from collections.abc import Sequence
from contextlib import suppress
from string import Formatter

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, Mask
from ...geodata.survey import Survey
from .angle_bins import incidence_angles, ray_layers
from .from_survey import batches

# PP's shear term grows as sin²θ. Over less of a range than from 0° to 12°, it is a tenth of that from 0° to 40°.
_LEAST_SPAN = np.sin(np.radians(12)) ** 2
_ODD_SPREAD = 3.5  # times that of generic trends, or its inverse: no well of the suite differs so much
_STRONG_ERROR, _LITTLE_LEARNED = 0.35, 0.85  # a modelling error, and an expected error ratio
_SAMPLED_GATHERS = 64  # searched for live angles, since a pass over all would slow a large solve
_SAMPLED_TIMES = 8  # for the same reason, a step in samples
_FEWEST_LOBES = 3
_LOWERED_WEIGHT = 0.85
_SMOOTHEST_BACKGROUND = 2.0  # Hz
# A fault is warned of if it is this many standard deviations from none, and at least its own least amount.
_SIGNIFICANT = 2.5
_FAULTS = {
    "ps_gain": (1, 0.05),
    "ps_phase_deg": (0, 5),
    "ps_bandwidth": (1, 0.03),
    "ps_splitting_ms": (0, 1),
    "background_vp_vs_error": (0, 0.03),
}
_CORRECTED = "PS differs from its wavelet, and was corrected for "
# The words for each flag. `{gathers}` and `{raised}` count those that have it, and any other name is the median of
# that variable over them.
_FLAG_TEXTS = {
    "unfitted": "{gathers} are stronger or rougher than the rock trends and the noise can explain: check the "
    "wavelet's scale and band, and the angles",
    "ps_disagrees": "PS does not agree with PP on {gathers}, so this answer may be worse than that of prestack. The "
    "time map, or the polarity, gain or phase of PS, is probably wrong: coupled solves for all four",
    "ps_polarity": _CORRECTED + "reversed polarity on {gathers}",
    "ps_gain": _CORRECTED + "a gain of {ps_gain:.3g} ± {ps_gain_std:.2g} on {gathers}",
    "ps_phase_deg": _CORRECTED + "a phase of {ps_phase_deg:.0f}° ± {ps_phase_deg_std:.0f}° on {gathers}",
    "ps_bandwidth": _CORRECTED
    + "frequencies {ps_bandwidth:.2f} ± {ps_bandwidth_std:.2f} times the wavelet's on "
    "{gathers}",
    "ps_splitting_ms": _CORRECTED
    + "splitting of {ps_splitting_ms:.0f} ± {ps_splitting_ms_std:.0f} ms on {gathers}",
    "ps_weight": "PS does not agree with PP on {gathers}, so its weight was lowered, typically to {ps_weight:.2f}: "
    "check its wavelet and noise, raise max_shift_ms if the time map may be further off, or invert only the times "
    "that hold reflections",
    "background_vp_vs_error": "on {gathers} the background's Vp/Vs was corrected for an error of "
    "{background_vp_vs_error:+.1%} ± {background_vp_vs_error_std:.1%}, which may be false with so few "
    "reflections: vp_vs_uncertainty=0 keeps the background",
    "unconverged": "{gathers} did not converge",
    "odd_strength": "on {gathers} the reflections are {trend_strength:.2g} times as strong as the rock trends "
    "predict, and the trends were fitted to them: check the wavelet's scale",
    "unmodelled": "on {gathers} much of the signal is not modelled, as under strong multiples, so Vp/Vs may be no "
    "better than the background",
    "uninformed": "on {gathers} the data say little of Vp/Vs, which may be no better than the background: see its "
    "intervals",
    "no_pp": "{raised} CDPs have no live PP sample. Their answer rests on the other mode, or is the background",
    "no_ps": "{raised} CDPs have no live PS sample. Their answer rests on the other mode, or is the background",
}
FLAG = "flag_"


def with_warnings(estimate: xr.Dataset, warnings: Sequence[str] = (), **flags: xr.DataArray) -> xr.Dataset:
    """Return an estimate with a variable for each flag, and a `warning` that also holds these and the flags' words."""
    texts = [*unflagged_warnings(estimate), *warnings]
    estimate = estimate.assign(
        {
            FLAG + name: xr.Variable(flag.dims, flag.values.astype(np.int8), {"units": "1"})
            for name, flag in flags.items()
        }
    )
    texts += flag_warnings(estimate)
    return estimate.assign_attrs(warning="; ".join(texts)) if texts else estimate


def flag_warnings(estimate: xr.Dataset) -> list[str]:
    """Return one warning for each flag that any gather has. The estimate may be joined from parts."""
    warnings = []
    for name, text in _FLAG_TEXTS.items():
        if FLAG + name in estimate and (raised := estimate[FLAG + name].values > 0).any():
            named = (
                field
                for _, field, *_ in Formatter().parse(text)
                if field and field not in ("gathers", "raised")
            )
            medians = {
                field: np.median(estimate[field].values[raised]) for field in named if field in estimate
            }
            count = f"{raised.sum()} of {raised.size}"
            with suppress(KeyError):  # a wrapper may have dropped what a flag is about
                warnings.append(text.format(gathers=f"{count} gathers", raised=count, **medians))
    corrected = [one.removeprefix(_CORRECTED) for one in warnings if one.startswith(_CORRECTED)]
    others = [one for one in warnings if not one.startswith(_CORRECTED)]
    return [_CORRECTED + " and ".join(corrected), *others] if corrected else others


def unflagged_warnings(estimate: xr.Dataset) -> list[str]:
    """Return the parts of an estimate's `warning` that are not the words of its flags."""
    flagged = flag_warnings(estimate)
    return [one for one in str(estimate.attrs.get("warning", "")).split("; ") if one and one not in flagged]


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


def with_rock_flags(estimate: xr.Dataset, survey: Survey) -> xr.Dataset:
    """Flag the gathers whose fitted trends are far from the survey's, or whose Vp/Vs may be no better than before."""
    flags = {"unmodelled": estimate["modelling_error"] > _STRONG_ERROR}
    if "trend_zp_spread" in estimate:
        strength = estimate["trend_zp_spread"] / np.sqrt(survey.trends.covariance[0, 0])
        limit = _ODD_SPREAD ** max(survey.trends.uncertainty, 0.5)
        estimate = estimate.assign(trend_strength=strength.assign_attrs(units="1"))
        flags["odd_strength"] = (strength > limit) | (strength < 1 / limit)
    if "vp_vs_std" in estimate:
        flags["uninformed"] = ~flags["unmodelled"] & (
            _expected_error_ratio(estimate, survey) > _LITTLE_LEARNED
        )
    return with_warnings(estimate, (), **flags)


def with_coupled_warnings(estimate: xr.Dataset, survey: Survey, fits_ps_weight: bool) -> xr.Dataset:
    """Add the flags and warnings of a backend that calibrates PS and fits its times."""
    # A gather with no live PS sample has no weight to lower.
    weight = estimate["ps_weight"] / estimate["ps_live"].where(estimate["ps_live"] > 0)
    flags = {"ps_polarity": estimate["ps_polarity"] < 0, "unconverged": estimate["converged"] < 1}
    flags["ps_weight"] = (weight < _LOWERED_WEIGHT) & fits_ps_weight
    for name, (right, least) in _FAULTS.items():
        flags[name] = abs(estimate[name] - right) > (_SIGNIFICANT * estimate[f"{name}_std"]).clip(least)
    flags["background_vp_vs_error"] &= has_few_reflections(survey.pp.traces.values)
    warnings = [] if (weight > 0).any() else shear_warnings(survey)
    if survey.trends.cut[1] < _SMOOTHEST_BACKGROUND:
        warnings.append(
            "with a background below 2 Hz, PS may be fitted a cycle off at the ends: check ps_time"
        )
    return with_rock_flags(with_warnings(estimate, warnings, **flags), survey)


def has_few_reflections(traces: Floats) -> Mask:
    """Return whether only a few peaks and troughs share the power of each (…, trace, time) gather."""
    traces = np.nan_to_num(traces).astype(float)
    power = np.sum(traces**2, axis=-2) + 1e-100
    lobes_a_sample = np.sqrt(np.sum(np.diff(traces) ** 2, axis=(-2, -1)) / power.sum(axis=-1)) / np.pi
    return lobes_a_sample * power.sum(axis=-1) ** 2 / np.sum(power**2, axis=-1) < _FEWEST_LOBES


def _expected_error_ratio(estimate: xr.Dataset, survey: Survey) -> xr.Variable:
    """Return each gather's error of Vp/Vs over the background's, as the posterior itself expects it."""
    some = {"time": slice(None, None, _SAMPLED_TIMES)}
    zp, zs = (survey.background.variables[name].isel(some) for name in ("zp", "zs"))
    found, spread = (estimate.variables[name].isel(some) for name in ("vp_vs", "vp_vs_std"))
    variance, learned = ((one**2).mean("time", skipna=False) for one in (spread, found - zp / zs))
    return (variance / (variance + learned + 1e-30)) ** 0.5


def _pp_angles(survey: Survey) -> Floats:
    """Return the angles of the live PP traces, in degrees. Offsets are traced through the first gather's background."""
    if survey.pp.across == "angle":
        gathers = survey.pp.traces.values.reshape(-1, *survey.pp.traces.shape[-2:])
        sample = gathers[:: 1 + len(gathers) // _SAMPLED_GATHERS]
        return survey.pp.positions[np.isfinite(sample).any(axis=(0, 2))]
    _, batch = next(batches(survey.select(dict.fromkeys(survey.leading, 0)), ("pp",)))
    angles = incidence_angles(batch.recordings[0], ray_layers(batch), batch.depth[[0, -1]])
    return angles[np.isfinite(angles)]


def joined_estimates(parts: Sequence[xr.Dataset], kept: slice = slice(None)) -> xr.Dataset:
    """Return the estimates of consecutive draws as one, or some draws of that, with its warnings worded anew."""
    texts = list(dict.fromkeys(text for part in parts for text in unflagged_warnings(part)))
    whole = xr.concat(
        parts, "realisation", data_vars="minimal", coords="minimal", compat="override", join="outer"
    )
    whole.attrs = {key: value for key, value in whole.attrs.items() if key != "warning"}
    return with_warnings(whole.isel(realisation=kept), texts)
