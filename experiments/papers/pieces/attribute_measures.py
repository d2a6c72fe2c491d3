"""Measures of the four fractional attributes that a weighted stack gives in depth."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from ....analysis.attributes import ATTRIBUTES, EDGE, attribute_correlations, log_attributes
from ....analysis.statistics import Mean
from ....geodata.arrays import Floats, step_of
from ....geodata.wavelet import Wavelet
from ...preparing.well import load_well, true_earth
from ..evidence import At, Evidence, UntestableError

BACKEND = "stack_joint"
_ALL = tuple(ATTRIBUTES)


def from_seismic(evidence: Evidence, case: str, at: At = None) -> xr.Dataset:
    """Return the attributes by realisation and depth; from a scan, each at its best shift."""
    estimate = evidence.estimate(case, BACKEND, at)
    attributes = estimate[list(ATTRIBUTES)]
    return attributes.sel(shift=estimate["best_shift"]) if "shift" in attributes.dims else attributes


def from_logs(evidence: Evidence, case: str, averaging: float, at: At = None) -> xr.Dataset:
    """Return the attributes between blocks of the logs, band-passed to the band of the PP wavelet.

    Where the backend cuts both modes to the band that they share, the logs are cut to that.
    """
    logs, corners = evidence.group(case, "earth", at), _corners(evidence.wavelet(case, "pp", at))
    if getattr(evidence.study(case, at).backends.get(BACKEND), "bandwidth", None) == "common":
        compression = np.ptp(logs["ps_time"].values) / np.ptp(logs["time"].values)
        ps = compression * _corners(evidence.wavelet(case, "ps", at))
        corners = np.sort(np.r_[np.maximum(corners, ps)[:2], np.minimum(corners, ps)[2:]])
    return log_attributes(logs, averaging, tuple(corners))


def match(
    evidence: Evidence, case: str, averaging: float = 4, attributes: Sequence[str] = _ALL, at: At = None
) -> Floats:
    """Return the mean correlation of some attributes with those of the logs in blocks `averaging` m thick."""
    seismic = from_seismic(evidence, case, at)
    correlations = attribute_correlations(seismic, from_logs(evidence, case, averaging, at))
    return np.mean([correlations[name].values for name in attributes], axis=0)


def matches(evidence: Evidence, cases: Sequence[str], averagings: Sequence[float]) -> pd.DataFrame:
    """Return each attribute's correlation with the logs', and the half-width of its 95% interval."""
    rows = [
        (case, averaging, symbol, *Mean.of(match(evidence, case, averaging, [name])))
        for case in cases
        for averaging in averagings
        for name, symbol in ATTRIBUTES.items()
    ]
    return pd.DataFrame(rows, columns=["case", "averaging_m", "attribute", "correlation", "margin"])


def departure(evidence: Evidence, case: str, reference: str) -> Floats:
    """Return the RMS difference from another case's attributes, as a share of theirs: the mean of the four."""
    own, wanted = (_interior(from_seismic(evidence, name)) for name in (case, reference))
    shares = _rms(own - wanted) / _rms(wanted)
    return shares.to_dataarray().mean("variable").values


def wavenumber(evidence: Evidence, case: str, attribute: str) -> Floats:
    """Return the centroid of an attribute's power spectrum, in cycles per km."""
    traces = _interior(from_seismic(evidence, case))[attribute].fillna(0)
    count = traces.sizes["depth"]
    power = np.abs(np.fft.rfft(traces.values * np.hanning(count))) ** 2
    return power @ np.fft.rfftfreq(count, step_of(traces["depth"].values) / 1000) / power.sum(axis=-1)


def reservoir_depths(evidence: Evidence, case: str, thickness: float) -> tuple[float, float]:
    """Return the top and base, in m, of a reservoir that is centred on `well.target`."""
    chosen = evidence.study(case).well
    if chosen.target is None:
        raise UntestableError(
            "these logs do not show where hydrocarbons are; give their depth as well.target"
        )
    earth = true_earth(load_well(chosen), chosen)
    assert earth.target_time is not None
    centre = float(np.interp(earth.target_time, earth.curve("time"), earth.curve("depth")))
    return centre - thickness / 2, centre + thickness / 2


def reservoir_change(evidence: Evidence, case: str, attribute: str, thickness: float) -> Floats:
    """Return an attribute's RMS over the reservoir, in per cent per metre."""
    top, base = reservoir_depths(evidence, case, thickness)
    seismic = from_seismic(evidence, case)
    inside = seismic.sel(depth=slice(top, base))
    return 100 * _rms(inside)[attribute].values / step_of(seismic["depth"].values)


def _corners(wavelet: Wavelet) -> Floats:
    (lowest, highest), (low, high) = wavelet.band(0.05), wavelet.band(0.95)
    return np.array([lowest, low, high, highest])


def _interior(attributes: xr.Dataset) -> xr.Dataset:
    top, base = attributes["depth"].values[[0, -1]]
    edge = min(EDGE, (base - top) / 4)
    return attributes.sel(depth=slice(top + edge, base - edge))


def _rms(attributes: xr.Dataset) -> xr.Dataset:
    return (attributes**2).mean("depth") ** 0.5
