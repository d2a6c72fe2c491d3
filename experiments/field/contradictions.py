"""One comparison of all the inputs of `tie` and `invert` with each other, before any work.

- The user's background is warned of if its means differ from a tied well's by over 10% in Zp or Vp/Vs, 12% in Zs,
  or 7% in density. It is refused if Zp differs by over 20%, its unit was guessed, and another unit would agree.
- Paired PS and PP bins are warned of if they lie over a tenth of a bin apart. PS is not regridded.
- PS is warned of if it correlates with PP above 0.6 at equal times, though it is in its own time or should have the
  opposite sign; or if it is as strong at 0° as at wider angles. It is refused if it is the same file or data as PP.
- Under `invert`, a horizon is warned of if it misses the traces at nine CDPs in ten.
"""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, step_of
from ...geodata.errors import InputError
from ...geodata.lattice import POINT, columns, has_coordinates, spacing_of
from ...geodata.mutes import longest_silence
from ...inversion.protocol import calibration_cdps
from ...inversion.well_tie.quality import correlation
from .inputs import Inputs
from .sources import Source
from .wells import LOG_STEP, LocatedWell

# The shares by which a background's mean may differ from a well's.
_TOLERANCES = {"Zp": 0.1, "Zs": 0.12, "density": 0.07, "Vp/Vs": 0.1}
_OTHER_UNIT = 0.2  # a difference in Zp from which a unit that would remove it is taken as the cause
_NEAR, _ROUNDING, _USUAL_BIN = 0.1, 2.0, 100.0  # a share of the bins' spacing; m; m
_SAME_DATA, _ALIKE = 0.995, 0.6  # correlations
_NEAR_VERTICAL = 2.0  # degrees
_LEAST_MUTE = 0.12  # s: a reflection that vanishes at one angle is shorter


def contradictions(inputs: Inputs, horizons: dict[str, xr.DataArray | None]) -> list[str]:
    """Return a warning for each way in which inputs disagree, or refuse those that cannot both be right.

    `horizons` holds the horizons that were read, by their key.
    """
    pp, *others = inputs.sources
    found = [one for well in inputs.wells if not well.chosen.blind for one in _background_at(well, inputs)]
    found += [one for source in inputs.sources for one in _hidden_mute(source, inputs)]
    for ps in others:
        found += [*_bins(pp, ps, inputs), *_ps_like_pp(pp, ps, inputs)]
    for key, times in horizons.items():
        sources = others if key == "ps_horizons" else [pp]
        if times is not None and sources:
            found += _horizons(key, times.isel(cdp=inputs.region.indices), sources[0])
    return found


def _background_at(well: LocatedWell, inputs: Inputs) -> Iterator[str]:
    """Compare the user's background with a tied well's logs, over the times that both have."""
    if (background := inputs.priors.background) is None:
        return
    logs, place = well.earth.in_time(LOG_STEP), inputs.priors.locations.isel(cdp=[well.index])
    volumes = background.volumes
    logs = logs.sel(time=slice(max(one.time[0] for one in volumes), min(one.time[-1] for one in volumes)))
    if not logs["time"].size or not all(one.covers(place) and (one.read(place) > 0).any() for one in volumes):
        return
    logged = np.array([logs[name].values for name in ("zp", "zs", "rho")])
    zp, zs, rho = np.exp(np.log(background.at(place, logs["time"].values)[:, 0] / logged).mean(axis=1))
    ratios = {"Zp": zp, "density": rho} | (
        {} if well.well.shear_is_estimated else {"Zs": zs, "Vp/Vs": zp / zs}
    )
    wrong = [
        f"{name} is {abs(ratio - 1):.0%} {'higher' if ratio > 1 else 'lower'}"
        for name, ratio in ratios.items()
        if abs(ratio - 1) > _TOLERANCES[name]
    ]
    if not wrong:
        return
    cause = f"The background disagrees with the logs of {well.name}: its {', and its '.join(wrong)}."
    unit = background.unit_for(1 / zp, float(np.mean(logged[2])) * rho, _TOLERANCES["Zp"])
    if unit and abs(zp - 1) > _OTHER_UNIT and inputs.sources[0].study.background.units is None:
        raise InputError(
            f"{cause} {volumes[0].source} was read in {background.units[0].name}, and would agree in {unit.name}. "
            "Name its unit with background.units."
        )
    yield f"{cause} The answer keeps that difference. Check the volumes' quantities and background.units."


def _hidden_mute(source: Source, inputs: Inputs) -> Iterator[str]:
    """Compare each trace's amplitudes with those of the rest of its gather."""
    gather = source.read(inputs.region.indices[calibration_cdps(inputs.region.indices.size)])
    if gather.domain != "time":
        return
    found = sorted(map(longest_silence, gather.traces.values), key=lambda run: run[2])
    trace, start, length = found[3 * len(found) // 4]  # at some CDPs, the mute has already been found
    if length * (step := step_of(gather.samples)) >= _LEAST_MUTE:
        top, mode = 1000 * gather.samples[start], source.mode
        yield (
            f"From about {top:.0f} to {top + 1000 * length * step:.0f} ms, {mode}.path is almost silent at the "
            f"{gather.across} {gather.positions[trace]:g}, and the other traces are not. If that is a mute that was "
            f"later filtered, it is inverted as data: set {mode}.mute_ms."
        )


def _bins(pp: Source, ps: Source, inputs: Inputs) -> Iterator[str]:
    """Compare the coordinates of the PP and PS bins that are paired."""
    locations, indices = (pp.volume.locations, ps.volume.locations), inputs.region.indices
    indices = indices[ps.of_location[indices] >= 0]
    if not (indices.size and all(map(has_coordinates, locations))):
        return
    here, there = (columns(one, POINT) for one in locations)
    pairs = np.array([here[indices], there[ps.of_location[indices]]])
    apart = np.linalg.norm(pairs[0] - pairs[1], axis=1)[pairs.any(axis=2).all(axis=0)]
    bin_size = spacing_of(here) if len(here) > 1 else _USUAL_BIN
    if (moved := apart > max(_NEAR * bin_size, _ROUNDING)).sum() > moved.size / 10:
        spaced = f", with bins {bin_size:.3g} m apart" * (len(here) > 1)
        yield (
            f"The PS bins' coordinates lie {np.median(apart[moved]):.0f} m from those of the PP bins that they are "
            f"paired with, at {moved.sum()} of {moved.size} CDPs{spaced}. Where beds dip, the modes then show "
            "different rock at one time. Regrid PS to the PP bins, or check ps.x_byte and ps.y_byte."
        )


def _ps_like_pp(pp: Source, ps: Source, inputs: Inputs) -> Iterator[str]:
    """Compare the two modes' traces, sample for sample, and PS with what it must be at normal incidence."""
    if shared := {file.path for file in pp.volume.files} & {file.path for file in ps.volume.files}:
        raise InputError(
            f"ps.path and pp.path both name {shared.pop()}. Give the PS data, or leave out ps.path."
        )
    indices = inputs.region.indices[calibration_cdps(inputs.region.indices.size)]
    p, s = pp.read(indices), ps.read(indices)
    if p.domain == s.domain:
        stack = np.array([np.interp(p.samples, s.samples, one, np.nan, np.nan) for one in _stacks(s.traces)])
        both = np.isfinite(stack + _stacks(p.traces))
        r = correlation(_stacks(p.traces).ravel(), stack.ravel()) if both.mean() > 0.25 else 0.0
        alike = f"ps.path matches pp.path sample for sample (r = {r:.3f})"
        # In one time, a reflector's PS amplitude mostly has the opposite sign to its PP amplitude.
        share_an_axis = inputs.priors.is_registered or p.domain == "depth"
        if r > _SAME_DATA:
            raise InputError(f"{alike}, so it holds PP data. Give the PS data, or leave out ps.path.")
        if share_an_axis and r > _ALIKE:
            yield f"{alike}, where PS should have the opposite sign. Check that it is PS, and ps.polarity."
        elif not share_an_axis and abs(r) > _ALIKE:
            yield f"{alike}, so it is not in PS time. If it is PS in PP time, set registration.applied=true."
    if s.across == "angle" and s.positions.size > 2 and s.positions[0] <= _NEAR_VERTICAL:
        nearest, rest = s.traces.values[:, 0].ravel(), _stacks(s.traces[:, 1:]).ravel()
        if correlation(nearest, rest) > _ALIKE and np.nanstd(nearest) > np.nanstd(rest):
            yield (
                f"ps.path reflects as strongly at {s.positions[0]:g}° as at wider angles, which PS cannot. Check "
                "that it is PS, that it is not swapped with pp.path, and its angles."
            )


def _stacks(traces: xr.DataArray) -> Floats:
    """Return the (cdp, sample) mean of the live traces."""
    counts = np.isfinite(traces.values).sum(axis=1)
    return np.nansum(traces.values, axis=1, dtype=float) / np.where(counts, counts, np.nan)


def _horizons(key: str, horizons: xr.DataArray, source: Source) -> Iterator[str]:
    """Compare horizons with the times of a mode's traces."""
    if source.volume.domain != "time":
        return
    top, base = source.volume.samples[[0, -1]]
    for name, times in zip(
        horizons["horizon"].values, horizons.transpose("horizon", ...).values, strict=True
    ):
        if np.mean((times < top) | (times > base)) > 0.9:
            yield (
                f"{key}: {str(name)!r} lies at {1000 * times.min():.0f} to {1000 * times.max():.0f} ms, outside the "
                f"{source.mode.upper()} traces' {1000 * top:.0f} to {1000 * base:.0f} ms. Check that it is in "
                "two-way time, and not in depth."
            )
