"""Seeded Gaussian noise at an exact signal-to-noise ratio."""

import zlib
from collections.abc import Sequence
from typing import Literal

import numpy as np

from ..geodata.arrays import Floats, Mask, step_of
from ..geodata.checks import as_floats, check_number, check_type
from ..geodata.errors import InputError
from ..geodata.gather import Gather, Mode
from ..geodata.settings import NotNegative, Share, Snr, settings
from .traces import convolve

# A stream's place is part of its seed, so new ones go last.
_STREAMS = (
    *("pp", "ps", "wobble", "picks", "coherent_pp", "coherent_ps", "random_map"),
    *("surround", "random_background", "drawn", "taper", "fault_pp", "fault_ps", "pseudo_well", "bed"),
)


@settings
class Noise:
    """Gaussian noise, or noise cut from the SEG-Y file `path`. RMS amplitudes are over the logged interval.

    An SNR is relative to each gather, so a key that changes the signal changes the noise too. A sweep warns when a
    key other than the well, the seed or the noise's own moves the level by more than 15%. Every run stores its
    levels as `pp_noise_rms` and `ps_noise_rms`.

    Parameters
    ----------
    snr
        The signal-to-noise ratio, of RMS amplitudes; `inf` is noise-free.
    pp_snr, ps_snr
        The SNR of one mode, in place of `snr`.
    pp_rms, ps_rms
        A fixed RMS for one mode's noise, in place of its SNR and before any `faults.ps_gain` or `faults.far_gain`.
        It is in the units of the traces: a reflection coefficient of 1 gives the wavelet, whose peak is 1 unless it
        comes from a file.
    path
        SEG-Y in time, such as a record from before the first break. Each draw cuts neighbouring traces at a random
        place and time, which keeps their spectrum and coherence, and resamples and scales them. A short record is
        continued with other cuts, and a file too small for independent draws is warned of.
    spectrum
        `wavelet` filters the noise by the gather's wavelet, and `white` does not.
    angle_correlation
        The correlation of the noise on neighbouring traces, from 0 to 1.
    """

    snr: Snr = 4.0
    pp_snr: Snr | None = None
    ps_snr: Snr | None = None
    pp_rms: NotNegative | None = None
    ps_rms: NotNegative | None = None
    path: str | None = None
    spectrum: Literal["wavelet", "white"] = "wavelet"
    angle_correlation: Share = 0.0

    def snr_of(self, mode: Mode) -> float:
        """Return a mode's own SNR, or else the shared one."""
        return (self.pp_snr if mode == "pp" else self.ps_snr) or self.snr

    def rms_of(self, mode: Mode) -> float | None:
        """Return a mode's fixed level, if it has one."""
        return self.pp_rms if mode == "pp" else self.ps_rms

    def level(self, mode: Mode, signal_rms: float) -> float:
        """Return the RMS of a mode's noise."""
        return signal_rms / self.snr_of(mode) if (fixed := self.rms_of(mode)) is None else fixed


def random_stream(seed: int, stream: str, index: int = 0) -> np.random.Generator:
    """Return the generator for one use of a seed, whatever the SNR, the launcher or the order of jobs."""
    return np.random.default_rng([seed, _STREAMS.index(stream), index])


def named_stream(seed: int, stream: str, name: str, index: int) -> np.random.Generator:
    """Return the generator of one of several named things, so that none affects another's numbers."""
    return np.random.default_rng([seed, _STREAMS.index(stream), index, zlib.crc32(name.encode())])


def draw_noise(
    gather: Gather, streams: Sequence[np.random.Generator], white: bool = False, correlation: float = 0
) -> Floats:
    """Return (draw, trace, time) noise for one gather, filtered by its wavelets unless it is `white`.

    Traces n apart have a correlation of `correlation` to the power n.
    """
    (count, size), step = gather.traces.shape[-2:], step_of(gather.samples)
    half = 0 if white else int(max(np.abs(wavelet.time).max() for wavelet in gather.wavelets) / step)
    draws = _correlate_traces(
        np.stack([one.standard_normal((count, size + 2 * half)) for one in streams]), correlation
    )
    if white:
        return draws
    lags = step * np.arange(-half, half + 1.0)
    return np.stack(
        [convolve(draws[:, i], wavelet.at(lags)) for i, wavelet in enumerate(gather.wavelets)], axis=1
    )


def _correlate_traces(draws: Floats, correlation: float) -> Floats:
    for index in range(1, draws.shape[-2] if correlation else 0):
        draws[..., index, :] *= np.sqrt(1 - correlation**2)
        draws[..., index, :] += correlation * draws[..., index - 1, :]
    return draws


def counted_samples(signal: Floats, time: Floats, window: tuple[float, float]) -> Mask:
    """Return the live samples of a (trace, time) signal within a time window."""
    return np.isfinite(signal) & (time >= window[0]) & (time <= window[1])


def rms_over(values: Floats, counted: Mask) -> Floats:
    """Return the RMS of some samples of (…, trace, time) values, or 0 if there are none."""
    return np.sqrt(np.sum(values[..., counted] ** 2, axis=-1) / max(np.count_nonzero(counted), 1))


def at_level(draws: Floats, level: Floats | float, counted: Mask) -> Floats:
    """Return each of some (…, trace, time) draws scaled to an RMS over the counted samples."""
    own = rms_over(draws, counted)
    return draws * (level / np.where(own > 0, own, np.inf))[..., None, None]


def add_noise(
    gather: Gather, snr: float, seed: int = 0, *, window: tuple[float, float] = (-np.inf, np.inf)
) -> Gather:
    """Add Gaussian noise, filtered by the gather's wavelet, at an exact signal-to-noise ratio.

    SNR = RMS(signal) / RMS(noise), over the live samples of all traces together. So every trace gets the
    same level of noise, and muted samples stay NaN. Each gather along the leading dimensions gets its own
    draw and its own level; one that is all zero stays so.

    The commands measure both RMS values over the logged interval, which a gather does not record. By default
    the whole trace counts here, with the quiet margins of a modelled gather, so the noise is somewhat weaker:
    by about a tenth for 400 ms of logs. With that interval as `window`, the result is the commands'.

    Parameters
    ----------
    gather : Gather
        In time, with any leading dimensions.
    snr : float
        A ratio of amplitudes, not decibels. Infinity adds nothing.
    seed : int
        The same seed gives the same draw at every SNR. Traces named ``ps``, as modelled PS gathers are, draw
        from a separate stream. Give other gathers a seed each if their noise is to be independent.
    window : (float, float), optional
        The first and last time, in s of the gather's own time, over which the SNR is measured.

    Returns
    -------
    Gather
        A noisy copy of the same shape.

    Raises
    ------
    InputError
        If the gather is in depth, `snr` is not positive, `seed` is not a whole number, or the window holds
        no signal.

    Examples
    --------
    >>> from avobench.geodata import make_layers
    >>> from avobench.synth import add_noise, angle_gather, make_earth, ricker
    >>> well = make_layers([(100, 2500, 1100, 2200), (100, 3000, 1600, 2300)], top=900)
    >>> clean = angle_gather(make_earth(well), "pp", [0, 15, 30], ricker(30, 0.002), 0.002)
    >>> noise = add_noise(clean, snr=4, seed=1).traces - clean.traces
    >>> round(float((clean.traces**2).sum() / (noise**2).sum()) ** 0.5, 3)
    4.0
    """
    check_type("gather", gather, Gather, "Call make_gather(values, angles, time, wavelet).")
    check_number("snr (a ratio of amplitudes, not dB)", snr, 1e-6)
    check_type("seed", seed, int | np.integer)
    check_number("seed", seed, 0)
    if gather.domain != "time":
        raise InputError(
            "add_noise filters the noise with a wavelet in time. Give a gather in time, not depth."
        )
    limits = as_floats("window", window, finite=False)
    if limits.shape != (2,) or not (abs(gather.traces.sel(time=slice(*limits))) > 0).any():
        raise InputError(
            f"The gather has no signal in the window {window} to set an SNR by. "
            "Give (start, stop) in s, and check the angles: PS has none at 0°."
        )
    values, stream = gather.traces.values, "ps" if gather.traces.name == "ps" else "pp"
    noisy = []
    for index, signal in enumerate(values.reshape(-1, *values.shape[-2:])):
        draw = draw_noise(gather, [random_stream(seed, stream, index)])[0]
        counted = counted_samples(signal, gather.samples, window)
        noisy.append(signal + at_level(draw, rms_over(signal, counted) / snr, counted))
    return gather.with_values(np.reshape(noisy, values.shape))
