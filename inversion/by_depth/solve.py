"""AVO inversion at each depth by damped SVD, then BLIMP: the procedure of the stack and SVD backends.

The traces go to depth through an anti-alias filter, and the wavelet's phase and peak gain are removed, so that both
modes measure reflectivity per metre. The weights, condition number and resolution depend only on the smooth
background, so no thin bed shows in them. In a scan of shifts, the terms of the misfit that do not depend on the
alignment are averaged, so that events sliding past the window's ends do not bias it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, extrapolate, step_of
from ...geodata.gather import Mode
from ...geodata.survey import Survey
from ...geodata.units import axis, labelled
from ...geodata.wavelet import Wavelet
from ...synth.linear_avo import lame_changes
from ...synth.resampling import resample
from ...synth.traces import fast_length
from ..batches.angle_bins import incidence_angles
from ..batches.batch import Batch, Recording, Solution
from ..batches.cautions import shear_warnings, with_warnings
from ..batches.from_survey import assemble, batches, cdp_numbers
from ..linear.data_space import AVO_WEIGHTS
from ..protocol import checked_survey
from .blimp import blimp
from .settings import SampleSettings

NAMES = ("zp", "zs", "rho")
_SINGULAR = 1e-10  # of the largest singular value
_ILL_CONDITIONED = 30
_UNITLESS = {"units": "1"}


@dataclass(frozen=True, eq=False)
class SampleInverse:
    """The generalised inverse at every sample.

    Attributes
    ----------
    weights
        (sample, unknown, trace): an unknown is the sum of the traces times these.
    condition_number
        The largest singular value over the smallest; infinite where too few traces are live.
    resolution
        (sample, estimated, true): how much of each true unknown enters each estimate.
    """

    weights: Floats
    condition_number: Floats
    resolution: Floats


def damped_inverse(design: Floats, damping: float) -> SampleInverse:
    """Return V Λ (Λ² + ε²)⁻¹ Uᵀ for each (sample, trace, unknown) matrix, with ε = damping × its largest Λ.

    With no damping this is least squares. A row of zeros is a missing trace.
    """
    left, singular, right = np.linalg.svd(design, full_matrices=False)
    largest = singular[:, :1]
    kept = singular > _SINGULAR * largest
    gain = np.where(kept, singular, 0) / np.where(kept, singular**2 + (damping * largest) ** 2, 1)
    weights = (right.mT * gain[:, None]) @ left.mT
    determined = kept.sum(axis=1) == design.shape[2]
    condition = np.where(determined, largest[:, 0] / np.where(determined, singular[:, -1], 1), np.inf)
    return SampleInverse(weights, condition, weights @ design)


@dataclass(frozen=True)
class System:
    """Which equations are solved at each sample.

    Attributes
    ----------
    unknowns
        Which of ΔI/I, ΔJ/J and Δρ/ρ, by index.
    gardner
        For each mode, the share of ΔI/I that stands in for Δρ/ρ where that is no unknown.
    damping
        As a share of the largest singular value.
    common_band
        Whether both modes are cut to the band that they share.
    shifts
        Gives, from the output depths, the depth shifts of PS to scan, or None.
    """

    modes: tuple[Mode, ...]
    unknowns: tuple[int, ...]
    gardner: tuple[float, ...]
    damping: float = 0.0
    common_band: bool = False
    shifts: Callable[[Floats], Floats | None] = lambda depth: None


def invert_samples(survey: Survey, system: System, chosen: SampleSettings) -> xr.Dataset:
    """Return the properties in PP time, with the reflectivities, weights and conditioning in depth."""
    background = checked_survey(survey).background.assign_coords(cdp=cdp_numbers(survey.pp.traces))
    depth = chosen.depth_axis(background) if survey.depth_axis is None else survey.depth_axis
    shifts = system.shifts(depth)
    parts = batches(chosen.scaled(survey), system.modes, by_cdp=chosen.varies_with_cdp)
    estimate = assemble(
        survey, ((members, _solve(batch, system, chosen, depth, shifts)) for members, batch in parts)
    )

    names = [NAMES[index] for index in system.unknowns]
    coords = {**axis("depth", depth), "unknown": names, "true_unknown": names}
    for mode in system.modes:
        gather = survey.pp if mode == "pp" else survey.require_ps()
        coords[f"{mode}_trace"] = labelled(gather.across, f"{mode}_trace", gather.positions)
    if shifts is not None:
        coords["shift"] = labelled("depth", "shift", shifts)
    estimate = estimate.assign_coords(coords)
    finite = estimate["condition_number"].values[np.isfinite(estimate["condition_number"].values)]
    if system.damping == 0 and finite.size and (typical := np.median(finite)) > _ILL_CONDITIONED:
        estimate.attrs["warning"] = (
            f"nearly singular (condition number {typical:.0f}): noise dominates the answer"
        )
    return with_warnings(estimate, shear_warnings(survey) if system.modes == ("pp",) else [])


def _solve(
    batch: Batch, system: System, chosen: SampleSettings, flat: Floats, shifts: Floats | None
) -> Solution:
    depth = flat + chosen.relief("pp", batch.cdp)
    layers = chosen.layers(batch)
    vs_vp = np.interp(depth, layers.middle, layers.vs / layers.vp)
    band_of = batch.recordings if system.common_band else ()

    designs = []
    for recording, gardner in zip(batch.recordings, system.gardner, strict=True):
        angles = incidence_angles(recording, layers, depth)
        usable = angles <= chosen.max_angle
        weights = AVO_WEIGHTS[recording.mode](np.where(usable, angles, 0), vs_vp) * usable
        weights[0] += gardner * weights[2]
        designs.append(weights[list(system.unknowns)].T)
    design = np.concatenate(designs, axis=1)  # depth, trace, unknown
    if not batch.recordings[0].live.any():
        design[:] = (
            0  # a joint system without its PP is nearly singular, so the background is the better answer
        )

    def in_depth(index: int, shift: float) -> Floats:
        recording = batch.recordings[index]
        return traces_in_depth(
            batch, recording, flat + chosen.relief(recording.mode, batch.cdp) - shift, band_of
        )

    first = in_depth(0, 0)
    fits = []
    for shift in [0.0] if shifts is None else shifts:
        traces = first if len(designs) == 1 else np.concatenate([first, in_depth(1, shift)], axis=1)
        fits.append(_Fit.of(design, traces, system))
    jumps = np.stack([fit.gradient for fit in fits], axis=1) * step_of(flat)  # gather, shift, unknown, depth
    best = np.zeros(batch.count, dtype=int)
    extras = _conditioning(fits[len(fits) // 2].inverse, batch)
    if shifts is None:
        extras |= _attributes(jumps[:, 0], ("gather", "depth"), system, vs_vp)
    else:
        misfit = _misfits(fits, design, first.shape[1])
        best = misfit.argmin(axis=1)
        extras |= _attributes(jumps, ("gather", "shift", "depth"), system, vs_vp)
        extras["misfit"] = xr.Variable(("gather", "shift"), misfit, _UNITLESS)
        extras["best_shift"] = labelled("depth", "gather", shifts[best])

    per_metre = jumps[np.arange(batch.count), best] / step_of(flat)
    gradient = np.nan_to_num(resample(per_metre, depth, batch.depth)) * np.gradient(batch.depth, batch.time)
    unknowns = list(system.unknowns)
    spread = np.sqrt(batch.trends.covariance.diagonal()[unknowns])
    integral, detail = blimp(
        gradient, batch.time, spread, batch.trends, chosen.blimp_scale, _signal_band(batch)
    )
    curves = np.repeat(batch.background[None], batch.count, axis=0)
    curves[:, unknowns] += detail
    if 2 not in unknowns:
        curves[:, 2] += max(system.gardner) * detail[:, 0]
    for index, unknown in enumerate(unknowns):
        before = np.exp(batch.background[unknown, 0] + np.clip(integral[:, index], -20, 20))
        extras[f"{NAMES[unknown]}_before_blimp"] = labelled(NAMES[unknown], ("gather", "time"), before)
    return Solution(curves, extras=extras)


@dataclass(frozen=True, eq=False)
class _Fit:
    """(gather, trace, depth) data with dead samples zeroed, their inverse, and (gather, unknown, depth) answer."""

    data: Floats
    inverse: SampleInverse
    gradient: Floats

    @classmethod
    def of(cls, design: Floats, traces: Floats, system: System) -> "_Fit":
        used = np.isfinite(traces[0]) & design.any(axis=2).T
        data = np.where(used, traces, 0)
        inverse = damped_inverse(design * used.T[..., None], system.damping)
        return cls(data, inverse, (inverse.weights @ data.T).T)


def _misfits(fits: list[_Fit], design: Floats, pp_count: int) -> Floats:
    """Return the (gather, shift) share of the data's energy that the joint fit leaves unexplained.

    Only the product of the two modes depends on their alignment. The rest of the misfit changes as events
    slide past the window's ends, so its mean over the scan stands for it.
    """
    energy, explained, shared = [], [], []
    for fit in fits:
        from_ps = fit.inverse.weights[..., pp_count:] @ fit.data[:, pp_count:].T
        shared.append(2 * np.sum((design[:, :pp_count] @ from_ps).T * fit.data[:, :pp_count], axis=(1, 2)))
        explained.append(np.sum((design @ fit.gradient.T).T * fit.data, axis=(1, 2)) - shared[-1])
        energy.append(np.sum(fit.data**2, axis=(1, 2)))
    total = np.maximum(np.mean(energy, axis=0), np.finfo(float).tiny)
    return (1 - (np.mean(explained, axis=0) + np.array(shared)) / total).T


def _conditioning(inverse: SampleInverse, batch: Batch) -> dict[str, xr.Variable]:
    outputs = {
        "condition_number": xr.Variable("depth", inverse.condition_number, _UNITLESS),
        "resolution": xr.Variable(("depth", "unknown", "true_unknown"), inverse.resolution, _UNITLESS),
    }
    by_mode = np.split(inverse.weights, [batch.recordings[0].positions.size], axis=2)
    for recording, weights in zip(batch.recordings, by_mode, strict=False):
        dims = ("depth", "unknown", f"{recording.mode}_trace")
        outputs[f"{recording.mode}_weights"] = xr.Variable(dims, weights, _UNITLESS)
    return outputs


def _attributes(
    jumps: Floats, dims: tuple[str, ...], system: System, vs_vp: Floats
) -> dict[str, xr.Variable]:
    """Return each fractional change from one depth sample to the next."""
    changes = {NAMES[unknown]: jumps[..., index, :] for index, unknown in enumerate(system.unknowns)}
    if "zp" in changes:
        changes |= lame_changes(changes["zp"], changes["zs"], vs_vp)
    return {f"delta_{name}": xr.Variable(dims, values, _UNITLESS) for name, values in changes.items()}


def traces_in_depth(
    batch: Batch, recording: Recording, depth: Floats, band_of: Sequence[Recording] = ()
) -> Floats:
    """Return (gather, trace, depth) reflectivity per metre, NaN where it was not recorded.

    The wavelet's phase and peak gain are removed, so that both modes measure the same thing. Its shape
    stays, unless the spectrum is cut down to what the recordings of `band_of` hold as well.
    """
    step = step_of(recording.time)
    size = fast_length(2 * recording.time.size)
    frequency = np.fft.rfftfreq(size, step)
    limit = np.ones(frequency.size)
    for other in band_of:
        in_other_time = frequency * batch.compression(recording.mode) / batch.compression(other.mode)
        limit = np.minimum(limit, _shape(other.middle_wavelet, in_other_time))
    filters = {wavelet: _shaping(wavelet, frequency, limit) for wavelet in set(recording.wavelets)}
    spectra = np.fft.rfft(np.nan_to_num(recording.traces), size) * np.stack(
        [filters[w] for w in recording.wavelets]
    )
    shaped = np.where(recording.live, np.fft.irfft(spectra, size)[..., : recording.time.size], np.nan)

    pp_time = extrapolate(depth, batch.depth, batch.time)
    own_time, vs_vp = batch.own_time(recording.mode, pp_time), batch.vs_vp_at(pp_time)
    # The smooth slowness, because the slope of a detailed time map is the log itself.
    slowness = np.interp(depth, batch.depth, np.gradient(batch.time, batch.depth))
    slowness = slowness if recording.mode == "pp" else slowness * (1 + 1 / vs_vp) / 2
    return resample(shaped, recording.time, own_time) * slowness


def _signal_band(batch: Batch) -> tuple[float, float]:
    """Return the band, in Hz of PP time, in which every mode's wavelet reaches half of its peak."""
    bands = [np.multiply(r.middle_wavelet.band(0.5), batch.compression(r.mode)) for r in batch.recordings]
    return float(max(low for low, _ in bands)), float(min(high for _, high in bands))


def _shape(wavelet: Wavelet, frequency: Floats) -> Floats:
    known, amplitude = wavelet.spectrum()
    return np.interp(frequency, known, amplitude / amplitude.max(), right=0)


def _shaping(wavelet: Wavelet, frequency: Floats, limit: Floats) -> np.ndarray:
    """Return the filter that leaves a wavelet with zero phase, a peak gain of 1, and none above `limit`."""
    size = max(2048, 4 * wavelet.time.size)
    step = step_of(wavelet.time)
    known = np.fft.rfftfreq(size, step)
    spectrum = step * np.fft.rfft(wavelet.amplitude, size) * np.exp(-2j * np.pi * known * wavelet.time[0])
    phase = np.angle(np.interp(frequency, known, spectrum))
    shape = _shape(wavelet, frequency)
    # Outside the band the phase means nothing, and there is only noise to pass.
    passed = np.minimum(1, limit / np.maximum(shape, 1e-6)) * np.minimum(1, shape / 0.02)
    return passed * np.exp(-1j * phase) / np.abs(spectrum).max()
