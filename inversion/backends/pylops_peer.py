"""PyLops' prestack inversion, as a peer to compare with."""

import warnings
from functools import partial
from typing import ClassVar, Literal

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, step_of
from ...geodata.errors import UnsuitableError
from ...geodata.settings import Count, Positive, settings
from ...geodata.survey import Survey
from ...synth.resampling import resample
from ..batches.batch import Batch, Recording, Solution, equal_rows
from ..batches.cautions import shear_warnings, with_warnings
from ..batches.from_survey import invert_angle_gathers
from ..linear.noise import BayesianSettings, noise_levels, with_settings
from ..linear.windows import in_windows
from ..protocol import ANY_CHUNK

VELOCITIES_TO_IMPEDANCES = np.array([[1, 0, 1], [0, 1, 1], [0, 0, 1.0]])
# Shorter than the other backends' windows, because the explicit solve is dense in every sample.
_WINDOW_SHARE = 0.84


@settings
class PyLops(BayesianSettings):
    """PyLops' inversion of PP angle gathers, `pylops.avo.prestack.PrestackInversion`, as a peer.

    It minimises ‖d − G m‖² + ε ‖m − m₀‖² about the background m₀, with a linear reflectivity G. It damps all
    three unknowns alike, so it cannot use the rock trends. It takes only the middle angle's wavelet, and
    cannot skip a sample: a missing one is copied from the nearest live angle. It needs the extra `pylops`.

    Parameters
    ----------
    damping : float, optional
        ε, which is PyLops' `epsI`. By default it is the ratio of the measured noise's power to the rock's,
        taken for the property that varies most.
    linearisation : {"akirich", "fatti"}, default "akirich"
        Whether the unknowns are velocities or impedances, with density.
    iterations : int, optional
        Run LSQR this many steps on each gather. By default the normal equations are solved explicitly.

    Examples
    --------
    >>> from avobench.analysis import score
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import PyLops
    >>> case = model_case({"realisations": 1})
    >>> scores = score(PyLops().invert(case.survey), case.reference)
    >>> round(float(scores["error_ratio"].sel(property="zp", window="long").mean()), 1)
    0.2
    """

    damping: Positive | None = None
    linearisation: Literal["akirich", "fatti"] = "akirich"
    iterations: Count | None = None
    chunk_cdps: ClassVar[int] = ANY_CHUNK

    def invert(self, survey: Survey) -> xr.Dataset:
        """Invert every gather of a survey.

        Parameters
        ----------
        survey : Survey
            The gathers, with their wavelets, background and rock trends.

        Returns
        -------
        xarray.Dataset
            The properties, in SI, on the leading dimensions and PP `time`. For each gather, the `damping`, and
            `pp_misfit` in units of the measured noise.

        Raises
        ------
        UnsuitableError
            If PyLops is not installed, Q is set, or there is only one angle.
        """
        if self.qp or self.qs:
            raise UnsuitableError("it takes one wavelet, so it cannot model Q")
        estimate = invert_angle_gathers(
            survey, ("pp",), lambda batch: in_windows(with_settings(batch, self), self._solve, _WINDOW_SHARE)
        )
        return with_warnings(estimate, shear_warnings(survey))

    def _solve(self, batch: Batch) -> Solution:
        (pp,) = batch.recordings
        if pp.positions.size < 2:
            raise UnsuitableError("it needs at least 2 PP angles")
        step = step_of(batch.time)
        curves = np.repeat(batch.background[None], batch.count, axis=0)
        misfit = np.full(batch.count, np.nan)
        if not pp.live.any():
            return Solution(curves, {"damping": misfit, "pp_misfit": misfit})
        (noise,) = noise_levels(batch, self.snr)
        damping = np.full(batch.count, self.damping)
        if self.damping is None:
            rock_power = batch.trends.covariance.max() * 2 * batch.trends.correlation_time / step
            damping = (noise.filtered + noise.white) / rock_power
        to_impedances = VELOCITIES_TO_IMPEDANCES if self.linearisation == "akirich" else np.eye(3)
        start = np.linalg.solve(to_impedances, batch.background_at(pp.time))
        traces = _filled(pp)
        for members in equal_rows(damping[:, None]):
            answer, residual = self._call(batch, traces[members], start, float(damping[members[0]]))
            curves[members] += np.nan_to_num(resample(to_impedances @ (answer - start), pp.time, batch.time))
            misfit[members] = np.sqrt(np.mean(residual[:, pp.live] ** 2, axis=1))
        noise_rms = np.sqrt(np.mean(traces[:, pp.live] ** 2, axis=1) / (1 + noise.snr**2))
        return Solution(
            curves, {"damping": damping, "pp_misfit": misfit / np.where(noise_rms > 0, noise_rms, np.nan)}
        )

    def _call(self, batch: Batch, traces: Floats, start: Floats, damping: float) -> tuple[Floats, Floats]:
        """Return PyLops' (gather, 3, time) answer and its (gather, angle, time) residual."""
        try:
            from pylops.avo.prestack import PrestackInversion
        except ImportError as error:
            raise UnsuitableError("PyLops is not installed: pip install pylops") from error
        (pp,) = batch.recordings
        wavelet, step = pp.middle_wavelet, step_of(pp.time)
        # Its iterative solver fails on a wavelet longer than the trace.
        half = min(int(np.abs(wavelet.time).max() / step), (pp.time.size - 2) // 2)
        pulse = wavelet.at(step * np.arange(-half, half + 1.0))
        vs_vp = batch.vs_vp_at(pp.time)

        invert = partial(PrestackInversion, linearization=self.linearisation, vsvp=vs_vp, returnres=True)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "A new implementation of convmtx")
            if self.iterations is None:
                starts = np.repeat(start.T[..., None], len(traces), axis=2)
                # LAPACK's default driver is slower, and now and then fails to converge.
                solve = partial(invert, explicit=True, epsI=damping, lapack_driver="gelsy")
                answer, residual = solve(traces.T, pp.positions, pulse, starts)
                return np.asarray(answer, float).T, np.asarray(residual, float).reshape(traces.T.shape).T
            answers = [
                invert(data.T, pp.positions, pulse, start.T, damp=damping**0.5, iter_lim=self.iterations)
                for data in traces
            ]
        answer, residual = (np.asarray(part, float).swapaxes(1, 2) for part in zip(*answers, strict=True))
        return answer, residual


def _filled(pp: Recording) -> Floats:
    if pp.live.all():
        return pp.traces
    distance = np.abs(pp.positions[:, None] - pp.positions)[..., None] + np.where(pp.live, 0, np.inf)
    return np.nan_to_num(np.take_along_axis(pp.traces, distance.argmin(axis=1)[None], axis=1))
