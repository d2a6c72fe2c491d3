"""Simultaneous inversion of PP and PS gathers through a fixed time map."""

from dataclasses import replace
from typing import Literal

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats
from ...geodata.errors import UnsuitableError
from ...geodata.settings import Angle, NotNegative, Positive, settings
from ...geodata.survey import Survey
from ...synth.resampling import resample
from ..batches.batch import Batch, Recording
from ..batches.cautions import shear_warnings, with_rock_flags, with_warnings
from ..linear.simultaneous import Simultaneous, is_unfitted
from ..linear.survey_solve import invert_simultaneously, trend_calibration


@settings
class Joint(Simultaneous):
    """Simultaneous inversion of PP and PS angle gathers through a fixed time map.

    It adds to `Prestack`'s equations the linear PS reflectivity, with sin φ = g sin θ and g = Vs/Vp:

        Rps = tan φ / 2g · [2 s Δln Zs − (1 + s) Δln ρ],    s = 2 sin²φ − 2 g cos θ cos φ

    PS data measure Zs directly, so Vp/Vs no longer rests on the rock trends (Anderson, 2010, section 2.4).
    The survey's time map and PS wavelet are taken as exact: a few milliseconds of error in the map make
    the answer worse than that of PP alone. The estimate has a `warning` when the two modes plainly disagree,
    and its uncertainty is then widened. `Coupled` fits the map, and the polarity, gain and phase of PS, instead.

    Parameters
    ----------
    ps_weight : float, default 1
        Multiplies the PS rows. At 1, each mode is weighted by its own measured noise.
    ps_time : {"native", "resampled"}, default "native"
        `native` puts each reflector's wavelet at its PS time. `resampled` is Anderson's way: the traces
        are squeezed to PP time and modelled with one compressed wavelet.
    wavelet_vp_vs : float, optional
        The Vp/Vs that compresses that wavelet. By default it is the time map's mean.
    ps_stack_angle : float, optional
        Stack the PS traces, and model the stack at this angle, in degrees.

    Examples
    --------
    >>> from avobench.analysis import score
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import Joint
    >>> case = model_case({"realisations": 1})
    >>> scores = score(Joint().invert(case.survey), case.reference)
    >>> round(float(scores["error_ratio"].sel(property="zs", window="long").mean()), 1)
    0.2
    """

    ps_weight: NotNegative = 1.0
    ps_time: Literal["native", "resampled"] = "native"
    wavelet_vp_vs: Positive | None = None
    ps_stack_angle: Angle | None = None

    def invert(self, survey: Survey) -> xr.Dataset:
        """Invert every gather of a survey.

        Parameters
        ----------
        survey : Survey
            The gathers, with their wavelets, background and rock trends.

        Returns
        -------
        xarray.Dataset
            The properties and their `<name>_std`, in SI, on the leading dimensions and PP `time`. For each
            gather, the `modelling_error`, `angle_correlation` and `chi_squared`, and each mode's measured
            `<mode>_snr` and its `<mode>_misfit` in units of its errors. Fitted trends are given as `trend_k`
            and so on.

        Raises
        ------
        UnsuitableError
            If the survey has no PS data, or the settings conflict.
        """
        estimate = invert_simultaneously(
            survey, self, {"pp": 1.0, "ps": self.ps_weight or 1.0}, self._prepared
        )
        estimate["ps_snr"] = estimate["ps_snr"].where(estimate["ps_misfit"].notnull())
        warnings = [] if estimate["ps_misfit"].notnull().any() else shear_warnings(survey)
        return with_rock_flags(with_warnings(estimate, warnings, ps_disagrees=is_unfitted(estimate)), survey)

    def calibrate(self, survey: Survey) -> dict[str, float]:
        """Return the fit of the rock trends that all the gathers of a survey share.

        Parameters
        ----------
        survey : Survey
            A few gathers spread over a volume.

        Returns
        -------
        dict of str to float
            For `survey.calibration`, with which `invert` gives any part of the volume the same trends. It is
            empty if the trends are taken as given.
        """
        return trend_calibration(survey, self, ("pp", "ps"), self._prepared)

    def _prepared(self, batch: Batch) -> Batch:
        pp, ps = batch.recordings
        if not self.ps_weight:
            return replace(batch, recordings=(pp, replace(ps, live=np.zeros_like(ps.live))))
        if self.ps_stack_angle is not None:
            ps = _stacked(ps, self.ps_stack_angle)
        if self.ps_time == "resampled" and not batch.is_registered:
            if batch.t_star is not None:
                raise UnsuitableError("ps_time=resampled has one wavelet, so it cannot model Q")
            given = self.wavelet_vp_vs
            ps = squeezed(
                ps, batch, batch.compression("ps") if given is None else (1 + given) / 2, batch.time
            )
            batch = replace(batch, ps_time=batch.time)
        return replace(batch, recordings=(pp, ps))


def squeezed(ps: Recording, batch: Batch, compression: float, time: Floats) -> Recording:
    """Return PS traces at some PP times, by the time map, with their wavelets shortened by a factor."""
    shorter = {wavelet: wavelet.stretched(1 / compression) for wavelet in ps.wavelets}
    traces = resample(ps.traces, ps.time, batch.own_time("ps", time))
    wavelets = tuple(shorter[wavelet] for wavelet in ps.wavelets)
    # One wavelet is wrong at the edges of its band wherever Vp/Vs differs, and whitening would boost that.
    mismatch = (1 + 1 / batch.vs_vp_at(batch.time)) / 2 / compression - 1
    live, error = np.isfinite(traces[0]), max(ps.wavelet_error, 2 * float(np.sqrt(np.mean(mismatch**2))))
    return replace(ps, traces=traces, live=live, time=time, wavelets=wavelets, wavelet_error=error)


def _stacked(ps: Recording, angle: float) -> Recording:
    fold = ps.live.sum(axis=0, keepdims=True)
    stack = np.nansum(ps.traces, axis=1, keepdims=True) / np.where(fold, fold, np.nan)
    wavelet = ps.wavelets[int(np.argmin(np.abs(ps.positions - angle)))]
    return replace(ps, traces=stack, live=fold > 0, positions=np.array([angle]), wavelets=(wavelet,))
