"""The smooth background and the rock trends: all that a backend learns from a log."""

from dataclasses import replace

import numpy as np
import xarray as xr
from scipy.fft import dct

from ...geodata.arrays import Floats, running_integral, step_of
from ...geodata.survey import RockTrends
from ...geodata.units import labelled
from ...synth.filters import cosine_frequencies, high_cut

_NAMES = ("zp", "zs", "rho")
_CORRELATION_TIMES = np.geomspace(0.002, 0.02, 21)  # s
_TOP_FREQUENCY = 110.0  # Hz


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


def rock_trends(wells: list[xr.Dataset], cut: tuple[float, float]) -> RockTrends:
    """Return the covariance and correlation time of (log − background), for logs in regular PP time."""
    residuals = [_logarithms(logs) - _logarithms(smooth_background(logs, cut)) for logs in wells]
    # Estimated shear or density, or a model of few layers, leaves the covariance singular.
    covariance = np.cov(np.concatenate(residuals, axis=1))
    trends = RockTrends(covariance + np.diag(1e-4 * np.diag(covariance) + 1e-10), cut)
    steps = [step_of(logs["time"].values) for logs in wells]
    frequency = np.concatenate(
        [cosine_frequencies(r.shape[1], step) for r, step in zip(residuals, steps, strict=True)]
    )
    spread = np.sqrt(trends.covariance.diagonal())[:, None]
    power = np.concatenate(
        [
            np.mean(np.asarray(dct(r / spread, norm="ortho")) ** 2, axis=0) * step
            for r, step in zip(residuals, steps, strict=True)
        ]
    )
    seismic = (frequency > np.mean(cut)) & (frequency < _TOP_FREQUENCY)

    def deviance(candidate: RockTrends) -> float:
        """Whittle's approximation to the likelihood."""
        expected = candidate.spectrum(frequency[seismic])
        return float(np.sum(power[seismic] / expected + np.log(expected)))

    return min((replace(trends, correlation_time=float(time)) for time in _CORRELATION_TIMES), key=deviance)


def _logarithms(logs: xr.Dataset) -> Floats:
    return np.log([logs[name].values for name in _NAMES])
