"""The control that reads everything but the amplitudes."""

from typing import ClassVar

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, step_of
from ...geodata.estimate import make_estimate
from ...geodata.settings import settings
from ...geodata.survey import Survey
from ...synth.angle_gathers import MARGINS
from ...synth.filters import apply_response, cosine_frequencies, high_cut, high_cut_response
from ..protocol import ANY_CHUNK, checked_survey

_VP_VS = np.array([1.0, -1.0, 0.0])  # ln Vp/Vs from ln Zp, ln Zs and ln ρ
_POSSIBLE_VP_VS = (1.2, 12.0)
# A map has the rock's detail if its slope varies, well above the background's band, by this share of the rock's.
_LEAST_DETAIL = 0.03
_MOST_BIAS = 0.25  # in ln Vp/Vs. Lengths that imply more were not cut to the survey's times.
_LEAST_GAIN = 0.05  # of the background's filter, below which it is not divided out
_EXACT = 1e-6


@settings
class MapOnly:
    """A control that reads no amplitude, and takes what it can from the rest of the survey.

    On a blind benchmark its error ratio is about 1. A lower one shows that the survey gives the answer away.
    It tries four routes, each only where the survey shows it to be open:

    - The slope of the time map is (1 + Vp/Vs) / 2, with any detail that the background lacks.
    - Traces that were cut to the true interval give the mean Vp/Vs by their lengths, whatever the map says.
    - Depths that are not the background's own give the true Vp, and so the error of its impedances.
    - A background that is exactly a filtered log gives more of that log when its taper is divided out.

    The rock trends turn what it learns of Vp/Vs into Zp, Zs and density.

    Examples
    --------
    >>> from avobench.analysis import score
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import MapOnly
    >>> for keys in ({}, {"registration": "smooth", "well.surround_ms": 100}):
    ...     case = model_case({"realisations": 1, **keys})
    ...     ratio = score(MapOnly().invert(case.survey), case.reference)["error_ratio"]
    ...     print(ratio.sel(property="vp_vs", window="long").item() > 0.95)
    False
    True
    """

    chunk_cdps: ClassVar[int] = ANY_CHUNK

    def invert(self, survey: Survey) -> xr.Dataset:
        """Invert every gather of a survey.

        Parameters
        ----------
        survey : Survey
            Only the axes of its gathers are read.

        Returns
        -------
        xarray.Dataset
            The properties, in SI, on the leading dimensions and PP `time`.
        """
        logs = [_guess(one) for one in checked_survey(survey).each_gather()]
        return make_estimate(survey, np.array(logs))


def _guess(survey: Survey) -> Floats:
    """Return the (3, time) logarithms of one gather."""
    background, covariance = survey.log_background, survey.trends.covariance
    logs = background + _taper_restored(survey)
    logs[:2] += _velocity_error(survey)
    if (detail := _map_detail(survey)) is not None:
        along = covariance @ _VP_VS / (_VP_VS @ covariance @ _VP_VS)
        logs += along[:, None] * (detail - _VP_VS @ (logs - background))
    logs[1] -= _vp_vs_error(survey, _VP_VS @ logs)
    return logs


def _map_detail(survey: Survey) -> Floats | None:
    """Return what the map's slope adds to the background's ln Vp/Vs, less the smooth terms of a wrong map."""
    time, (low, high) = survey.time, survey.trends.cut
    ratio = (2 * np.gradient(survey.time_map.values, time) - 1).clip(*_POSSIBLE_VP_VS)
    extra, step = np.log(ratio) - _VP_VS @ survey.log_background, step_of(time)
    fine = extra - high_cut(extra, step, (2 * high, 3 * high))
    if np.median(np.abs(fine)) < _LEAST_DETAIL * np.sqrt(_VP_VS @ survey.trends.covariance @ _VP_VS):
        return None
    # A wobble of 1.5 cycles over a short survey lies above the background's band.
    phase = 3 * np.pi * (time - time[0]) / np.ptp(time)
    terms = np.stack([np.ones(time.size), np.sin(phase), np.cos(phase)], axis=1)
    smooth = np.exp(_VP_VS @ survey.log_background)
    ratio -= terms @ np.linalg.lstsq(terms, ratio - smooth)[0]
    extra = np.log(ratio.clip(*_POSSIBLE_VP_VS) / smooth)
    return extra - high_cut(extra, step, (0.8 * low, low + _EXACT))


def _vp_vs_error(survey: Survey, log_vp_vs: Floats) -> float:
    """Return what to add to ln Vp/Vs so that its mean is that of the traces' lengths, if they are not the map's."""
    if survey.ps is None or (survey.pp.domain, survey.ps.domain) != ("time", "time"):
        return 0.0
    step, inwards = step_of(survey.pp.samples), np.array([1, -1])
    pp = survey.pp.samples[[0, -1]] + MARGINS["pp"] * inwards
    ps = survey.ps.samples[[0, -1]] + MARGINS["ps"] * inwards
    is_cut_to_logs = np.abs(pp - survey.time[[0, -1]]).max() < 2 * step
    if not is_cut_to_logs or np.abs(ps - survey.time_map.values[[0, -1]]).max() < 3 * step:
        return 0.0
    error = float(
        np.log(max(2 * (np.ptp(ps) + step) / (np.ptp(pp) + step) - 1, 1) / np.exp(log_vp_vs).mean())
    )
    return error if abs(error) < _MOST_BIAS else 0.0


def _velocity_error(survey: Survey) -> float:
    """Return what to add to both impedances' logarithms so that the mean Vp is that of the depths."""
    logs, depth = survey.log_background, survey.background["depth"].values
    error = float(np.log(2 * np.ptp(depth) / np.trapezoid(np.exp(logs[0] - logs[2]), survey.time)))
    # The mean of a log exceeds its background by half its variance.
    return error if abs(error) > survey.trends.covariance[0, 0] else 0.0


def _taper_restored(survey: Survey) -> Floats:
    """Return what dividing by its filter adds to the background, if that is exactly a filtered log."""
    logs = survey.log_background
    gain = high_cut_response(cosine_frequencies(survey.time.size, step_of(survey.time)), survey.trends.cut)
    vp = np.gradient(survey.background["depth"].values, survey.time) * 2
    # A background that comes straight from a log has that log's depths. Dividing any other only adds error.
    if np.median(np.abs(np.log(vp) - logs[0] + logs[2])) < 1e-4:
        return np.zeros(logs.shape)
    return apply_response(logs, np.where(gain > _LEAST_GAIN, 1 / np.maximum(gain, _LEAST_GAIN) - 1, 0))
