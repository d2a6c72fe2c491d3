"""PyLops' PP and PS operators inverted together, as a peer to compare with."""

from dataclasses import replace
from typing import TYPE_CHECKING, Literal, cast

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, step_of
from ...geodata.errors import UnsuitableError
from ...geodata.settings import Count, Positive, Snr, settings
from ...geodata.survey import Survey
from ...synth.resampling import resample
from ..batches.batch import Batch, Recording, Solution
from ..batches.from_survey import invert_angle_gathers
from ..linear.noise import noise_levels
from ..linear.windows import in_windows
from .joint import squeezed
from .pylops_peer import VELOCITIES_TO_IMPEDANCES

if TYPE_CHECKING:
    from pylops import LinearOperator


@settings
class PyLopsJoint:
    """Damped least squares on PyLops' PP and PS operators, `PrestackLinearModelling`, as a peer.

    The PS traces are squeezed to PP time by the survey's time map, which is taken as exact, and get one compressed
    wavelet. PyLops' PS reflectivity is smaller than Zoeppritz's by about Vs/Vp, so it is divided by that. Each
    mode is weighted by its measured noise, and ln Vp, ln Vs and ln ρ are each damped by their own variance in the
    rock trends, as if they were independent. It needs the extra `pylops`.

    Parameters
    ----------
    damping : float, default 4
        Multiplies the damping that the noise and the trends give. The default did best on the suite.
    ps_weight : float, default 1
        Multiplies the PS rows.
    iterations : int, default 30
        The most steps of LSQR on each gather.
    snr : float, optional
        The signal-to-noise ratio to assume. By default it is measured on each gather.

    Examples
    --------
    >>> from avobench.analysis import score
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import PyLopsJoint
    >>> case = model_case({"realisations": 1})
    >>> scores = score(PyLopsJoint().invert(case.survey), case.reference)
    >>> scores["error_ratio"].sel(property="zs", window="long").item() < 0.5
    True
    """

    damping: Positive = 4.0
    ps_weight: Positive = 1.0
    iterations: Count = 30
    snr: Snr | None = None

    def invert(self, survey: Survey) -> xr.Dataset:
        """Invert every gather of a survey.

        Parameters
        ----------
        survey : Survey
            The gathers, with their wavelets, background and rock trends.

        Returns
        -------
        xarray.Dataset
            The properties, in SI, on the leading dimensions and PP `time`.

        Raises
        ------
        UnsuitableError
            If PyLops is not installed, or the survey has no PS data.
        """
        return invert_angle_gathers(survey, ("pp", "ps"), lambda batch: in_windows(batch, self._solve), False)

    def _solve(self, batch: Batch) -> Solution:
        try:
            from pylops import Diagonal, VStack
            from pylops.optimization.basic import lsqr
        except ImportError as error:
            raise UnsuitableError("PyLops is not installed: pip install pylops") from error
        pp, ps = batch.recordings
        curves = np.repeat(batch.background[None], batch.count, axis=0)
        if not pp.live.any():
            return Solution(curves)
        if not batch.is_registered:
            ps = squeezed(ps, batch, batch.compression("ps"), pp.time)
        else:
            traces = resample(ps.traces, ps.time, pp.time)
            ps = replace(ps, traces=traces, live=np.isfinite(traces[0]), time=pp.time)
        recordings, to_velocities = (pp, ps), np.linalg.inv(VELOCITIES_TO_IMPEDANCES)
        operators = [_operator(recording, batch.vs_vp_at(pp.time)) for recording in recordings]
        levels = noise_levels(replace(batch, recordings=recordings), self.snr)
        start = (to_velocities @ batch.background_at(pp.time)).T.ravel()
        variances = (to_velocities @ batch.trends.covariance @ to_velocities.T).diagonal()
        spreads = np.tile(
            np.sqrt(variances * 2 * batch.trends.correlation_time / step_of(pp.time)), pp.time.size
        )
        for index in range(batch.count):
            rows, data = [], []
            for recording, operator, level, weight in zip(
                recordings, operators, levels, (1.0, self.ps_weight), strict=True
            ):
                weights = weight * recording.live.T.ravel() / np.sqrt(level.filtered + level.white)[index]
                rows.append(Diagonal(weights) @ operator @ Diagonal(spreads))
                data.append(weights * (np.nan_to_num(recording.traces[index]).T.ravel() - operator @ start))
            answer = lsqr(VStack(rows), np.concatenate(data), damp=self.damping**0.5, niter=self.iterations)[
                0
            ]
            changes = VELOCITIES_TO_IMPEDANCES @ (spreads * answer).reshape(-1, 3).T
            curves[index] += np.nan_to_num(resample(changes, pp.time, batch.time))
        return Solution(curves)


def _operator(recording: Recording, vs_vp: Floats) -> "LinearOperator":
    """Return the operator from flat (time, 3) logarithms of Vp, Vs and density to flat (time, angle) traces."""
    from pylops import Diagonal
    from pylops.avo.prestack import PrestackLinearModelling

    wavelet, step = recording.middle_wavelet, step_of(recording.time)
    # Its convolution fails on a wavelet longer than the trace.
    half = min(int(np.abs(wavelet.time).max() / step), (recording.time.size - 2) // 2)
    pulse, is_pp = wavelet.at(step * np.arange(-half, half + 1.0)), recording.mode == "pp"
    # PyLops annotates the name as "PS", but accepts only "ps".
    linearisation = cast("Literal['akirich']", "akirich" if is_pp else "ps")
    operator = PrestackLinearModelling(
        pulse, recording.positions, vs_vp, vs_vp.size, linearization=linearisation
    )
    return (
        Diagonal(np.repeat(np.ones(vs_vp.size) if is_pp else 1 / vs_vp, recording.positions.size)) @ operator
    )
