"""The smooth background and the rock trends: all that a backend learns from a log."""

from dataclasses import replace

import numpy as np
import xarray as xr
from scipy.fft import dct, idct

from ...geodata.arrays import Floats, running_integral, step_of
from ...geodata.checks import check_corners, check_type, warn
from ...geodata.errors import InputError
from ...geodata.gather import Gather, Mode
from ...geodata.survey import RockTrends, Survey
from ...geodata.units import labelled
from ...synth.angle_gathers import logged_times
from ...synth.earth import Earth
from ...synth.filters import cosine_frequencies, high_cut, high_cut_response
from .generic_trends import generic_trends

_NAMES = ("zp", "zs", "rho")
_CORRELATION_TIMES = np.geomspace(0.002, 0.02, 21)  # s
_TOP_FREQUENCY = 110.0  # Hz
ANOTHER_WELL = 0.9  # the uncertainty of its trends. That of generic ones is 1.


def make_survey(
    earth: Earth,
    pp: Gather,
    ps: Gather | None = None,
    *,
    step: float | None = None,
    background_cut: tuple[float, float] = (5.0, 10.0),
    high_cut: tuple[float, float] = (80.0, 110.0),
) -> Survey:
    """Combine gathers with an earth's smooth background, rock trends and PP-to-PS time map.

    The background is exp(low-pass(ln x)) for x = Zp, Zs and ρ, in PP time over the logged interval. The rock
    trends are the covariance and correlation time of ln x about it, or generic ones for a model of under 20
    layers. The time map is the earth's exact one,
    which favours joint methods: field data never have it.

    Parameters
    ----------
    earth : Earth
        From `make_earth`. Its times must be those of the gathers.
    pp : Gather
        In PP time or in depth, with any leading dimensions.
    ps : Gather, optional
        In PS time or in depth, with the same leading dimensions.
    step : float, optional
        The sample interval of the background and the estimate, in s. By default that of `pp`, or 0.001 for
        gathers in depth.
    background_cut : (float, float)
        The corners, in Hz, of the high-cut filter that makes the background.
    high_cut : (float, float)
        The corners, in Hz, of the band in which the estimate will be read. Uncertainty refers to it.

    Returns
    -------
    Survey
        Ready for any backend. Its times are those of ``earth.in_time(step)``.

    Raises
    ------
    InputError
        If a gather misses the logged interval, PP and PS are swapped, or the corners do not rise from 0 Hz
        to below the Nyquist frequency.

    Warns
    -----
    InputWarning
        If a gather covers less than nine tenths of the logged interval.

    Examples
    --------
    >>> from avobench.geodata import make_layers
    >>> from avobench.inversion import make_survey
    >>> from avobench.synth import angle_gather, make_earth, ricker
    >>> well = make_layers([(100, 2500, 1100, 2200), (100, 3000, 1600, 2300)], top=900)
    >>> earth, wavelet = make_earth(well), ricker(30, 0.002)
    >>> pp, ps = (angle_gather(earth, mode, [0, 15, 30], wavelet, 0.002) for mode in ("pp", "ps"))
    >>> survey = make_survey(earth, pp, ps)
    >>> list(survey.background), survey.time.size
    (['zp', 'zs', 'rho', 'depth'], 74)
    """
    check_type("earth", earth, Earth, "Call make_earth(well).")
    check_corners("background_cut", background_cut)
    _check_coverage(earth, pp, "pp", "ps")
    if ps is not None:
        _check_coverage(earth, ps, "ps", "pp")
    if step is None:
        step = round(step_of(pp.samples), 9) if pp.domain == "time" else 0.001
    log = earth.in_time(step)
    if background_cut[1] >= 0.5 / step:
        raise InputError(f"background_cut reaches past the Nyquist frequency of {0.5 / step:g} Hz. Lower it.")
    background, trends = smooth_background(log, background_cut), rock_trends([log], background_cut)
    trends = trends if earth.has_statistics else replace(generic_trends(background_cut), uncertainty=0)
    return Survey(pp, ps, background, log["ps_time"], trends, high_cut, earth.overburden)


def _check_coverage(earth: Earth, gather: Gather, mode: Mode, other: Mode) -> None:
    """Refuse a gather of the other mode, or one that misses the logs."""
    check_type(mode, gather, Gather, "Call make_gather(values, angles, time, wavelet).")
    in_time, (first, last) = gather.domain == "time", gather.samples[[0, -1]]
    spans = [
        logged_times(earth, each) if in_time else earth.curve("depth")[[0, -1]] for each in (mode, other)
    ]
    covered, if_swapped = ((min(last, base) - max(first, top)) / (base - top) for top, base in spans)
    if gather.traces.name == other or (covered < 0.5 and if_swapped > 0.99):
        raise InputError(
            f"The gather given as {mode} is {other.upper()} by its name or times. Give pp, then ps."
        )
    message = (
        f"{mode} spans {first:g} to {last:g} {'s' if in_time else 'm'}, and the logs {spans[0][0]:g} to "
        f"{spans[0][1]:g}. Cut the logs to the gather, or set top_time and top_ps_time in make_earth."
    )
    if covered <= 0:
        raise InputError(message)
    if covered < 0.9:
        warn(message)


def smooth_background(logs: xr.Dataset, cut: tuple[float, float]) -> xr.Dataset:
    """Return logs in regular PP time, high-cut in their logarithms at two corners in Hz, and their depths."""
    time = logs["time"].values
    step = step_of(time)
    smooth = np.exp(high_cut(_logarithms(logs), step, cut))
    depth = logs["depth"].values
    smooth_depth = running_integral(high_cut(np.gradient(depth, step), step, cut), time)
    smooth_depth += np.mean(depth - smooth_depth)
    variables = dict(zip(_NAMES, smooth, strict=True)) | {"depth": smooth_depth}
    return xr.Dataset(
        {name: labelled(name, "time", values) for name, values in variables.items()}, logs.coords
    )


def taper_noise(logs: xr.Dataset, cut: tuple[float, float], random: np.random.Generator) -> Floats:
    """Return (3, time) logarithms that stop a background's taper from being divided out.

    A gain H between the corners only weakens the log, and 1/H restores it. With √(H (1 − H)) times unrelated
    rock of the same power added there, the background is itself the best guess at the log.
    """
    time = logs["time"].values
    gain = high_cut_response(cosine_frequencies(time.size, step_of(time)), cut)
    terms = np.asarray(dct(_logarithms(logs)))[:, (gain > 0) & (gain < 1)]
    unrelated = terms @ random.standard_normal((terms.shape[1], time.size)) / np.sqrt(terms.shape[1] or 1)
    return np.asarray(idct(unrelated * np.sqrt(gain * (1 - gain))))


def stretched_onto(logs: xr.Dataset, other: xr.Dataset) -> xr.Dataset:
    """Return logs in PP time stretched evenly onto the times of others, as if their tops and bases were correlated."""
    time = logs["time"].values
    stretched = logs.interp(time=np.linspace(time[0], time[-1], other.sizes["time"]))
    return stretched.assign_coords(time=other["time"])


def scaled(background: xr.Dataset, factors: Floats) -> xr.Dataset:
    """Return a background with its Zp, Zs and density multiplied by (3, time) factors."""
    pairs = zip(_NAMES, factors, strict=True)
    return background.assign({n: background[n].copy(data=background[n].values * f) for n, f in pairs})


def rock_trends(wells: list[xr.Dataset], cut: tuple[float, float], uncertainty: float = 0.0) -> RockTrends:
    """Return the covariance and correlation time of (log − background), for logs in regular PP time."""
    residuals = [_logarithms(logs) - _logarithms(smooth_background(logs, cut)) for logs in wells]
    # Estimated shear or density, or a model of few layers, leaves the covariance singular.
    covariance = np.cov(np.concatenate(residuals, axis=1))
    covariance += np.diag(1e-4 * np.diag(covariance) + 1e-10)
    vp_vs = np.exp(np.concatenate([np.log(logs["zp"].values / logs["zs"].values) for logs in wells]).mean())
    trends = RockTrends(covariance, cut, uncertainty=uncertainty, vp_vs=max(float(vp_vs), 1.0))
    spread = np.sqrt(trends.covariance.diagonal())[:, None]
    spectra = []
    for logs, residual in zip(wells, residuals, strict=True):
        step = step_of(logs["time"].values)
        density = np.mean(np.asarray(dct(residual / spread, norm="ortho")) ** 2, axis=0) * step
        spectra.append([cosine_frequencies(density.size, step), density])
    frequency, power = np.concatenate(spectra, axis=1)
    seismic = (frequency > np.mean(cut)) & (frequency < _TOP_FREQUENCY)

    def deviance(candidate: RockTrends) -> float:
        """Whittle's approximation to the likelihood."""
        expected = candidate.spectrum(frequency[seismic])
        return float(np.sum(power[seismic] / expected + np.log(expected)))

    return min((replace(trends, correlation_time=float(time)) for time in _CORRELATION_TIMES), key=deviance)


def _logarithms(logs: xr.Dataset) -> Floats:
    return np.log([logs[name].values for name in _NAMES])
