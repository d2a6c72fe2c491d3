"""From offsets to angles, by rays through the smooth background."""

from dataclasses import replace

import numpy as np

from ...geodata.arrays import Floats, extrapolate
from ...synth.rays import Layers, trace_rays
from .batch import Batch, Recording

_BIN = 5.0  # degrees
_MAX_ANGLE = 45.0
ANGLE_BINS = np.arange(0, _MAX_ANGLE + 1, _BIN)
_RAY_LAYERS = 200
# The background's rays give each sample's angle and stretch only roughly, and the scatter does not show that error.
_MAX_BINNED_SNR = 8.0
# The stretch varies within a bin and down the trace, so one wavelet is wrong at the edges of its band.
_BINNED_WAVELET_ERROR = 0.1


def ray_layers(batch: Batch) -> Layers:
    """Return the overburden and the background as layers, the background's no finer than rays need."""
    # Above the logs the background is only held constant, so the overburden's velocities are used there.
    known = 0.0 if batch.overburden is None else float(batch.overburden.variables["depth"].values[-1])
    top = known if batch.depth[0] < known < batch.depth[-1] else batch.depth[0]
    depth = np.linspace(top, batch.depth[-1], _RAY_LAYERS + 1)
    zp, zs, rho = np.exp([np.interp((depth[1:] + depth[:-1]) / 2, batch.depth, c) for c in batch.background])
    return Layers.below(batch.overburden, depth[1:], zp / rho, zs / rho, float(depth[0]))


def incidence_angles(recording: Recording, layers: Layers, depth: Floats) -> Floats:
    """Return each trace's P incidence angle, in degrees, at each depth; NaN where no ray arrives."""
    if recording.across == "angle":
        return np.repeat(recording.positions[:, None], depth.size, axis=1)
    first = max(0, int(np.searchsorted(layers.base, depth[0])) - 1)
    count = max(2, layers.base.size - first)
    rays = trace_rays(layers, recording.mode, recording.positions, recording.receiver_depths, count)
    return np.stack([np.interp(depth, layers.base[-count:], angles) for angles in rays.incidence])


def as_angle_gathers(batch: Batch) -> Batch:
    """Return a batch whose offset gathers are sorted into bins of angle."""
    return replace(
        batch, recordings=tuple(r if r.across == "angle" else _binned(batch, r) for r in batch.recordings)
    )


def avo_curves(mode: str, angles: Floats) -> Floats:
    """Return three functions of the angle, along a new last axis, that span a mode's AVO curves."""
    sine = np.sin(np.radians(angles))
    curves = [sine**0, sine**2, sine**2 / (1 - sine**2)] if mode == "pp" else [sine, sine**3, sine**5]
    return np.stack(curves, axis=-1)


def _binned(batch: Batch, recording: Recording) -> Recording:
    """Average each sample into its nearest bin, moved along the AVO curve to the bin's centre.

    No sample enters two bins, so the bins' noise stays independent and can still be measured.
    """
    depth = extrapolate(recording.time, batch.own_time(recording.mode, batch.time), batch.depth)
    angles = incidence_angles(recording, ray_layers(batch), depth).T  # time, trace
    used = recording.live.T & (angles < _MAX_ANGLE + _BIN / 2)
    angles = np.where(used, angles, 0)
    centres = ANGLE_BINS[: int(np.rint(angles.max() / _BIN)) + 1]
    members = (np.rint(angles / _BIN)[:, None] == np.arange(centres.size)[:, None]) & used[:, None]
    fold = members.sum(axis=2, keepdims=True)
    mean = members / np.maximum(fold, 1)  # time, bin, trace
    curves = avo_curves(recording.mode, angles)[..., :2] * used[..., None]
    move = avo_curves(recording.mode, centres)[:, :2] - mean @ curves
    weights = mean + move @ np.linalg.pinv(curves, rcond=1e-2)
    live = fold[..., 0].T > 0
    traces = np.where(live, (weights @ np.nan_to_num(recording.traces).T).T, np.nan)

    typical = np.array([np.mean(angles[seen, i]) if seen.any() else np.inf for i, seen in enumerate(used.T)])
    wavelets = [recording.wavelets[int(np.argmin(np.abs(typical - centre)))] for centre in centres]
    if recording.stretched:
        factors = _stretch(recording.mode, centres, float(batch.vs_vp_at(batch.time).mean()))
        wavelets = [wavelet.stretched(factor) for wavelet, factor in zip(wavelets, factors, strict=True)]
    return replace(
        recording,
        traces=traces,
        live=live,
        positions=centres,
        wavelets=tuple(wavelets),
        across="angle",
        max_snr=min(recording.max_snr, _MAX_BINNED_SNR),
        wavelet_error=max(recording.wavelet_error, _BINNED_WAVELET_ERROR),
    )


def _stretch(mode: str, angles: Floats, vs_vp: float) -> Floats:
    """Return the moveout stretch: the ratio of the vertical to the oblique two-way vertical slowness."""
    sine = np.sin(np.radians(angles))
    up = 1.0 if mode == "pp" else vs_vp
    return (1 + 1 / up) / (np.sqrt(1 - sine**2) + np.sqrt(1 - (up * sine) ** 2) / up)
