"""AVO attributes, then a poststack inversion of each."""

from dataclasses import replace
from typing import ClassVar, Literal

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats
from ...geodata.errors import UnsuitableError
from ...geodata.settings import Count, Positive, settings
from ...geodata.survey import Survey
from ...geodata.wells.mending import mudrock_vs
from ...synth.linear_avo import pp_weights
from ..batches.avo_fit import stacked_terms
from ..batches.batch import Batch, Solution
from ..batches.cautions import shear_warnings, with_warnings
from ..batches.from_survey import invert_angle_gathers
from ..linear.equations import Reflectors, equations_of, linear_rows, misfits, prewhitened_equations
from ..linear.model_space import CosineBasis, Prior, gaussian_prior
from ..linear.noise import BayesianSettings, NoiseLevel, noise_levels, with_settings
from ..linear.simultaneous import add_to_background
from ..linear.windows import in_windows
from ..protocol import ANY_CHUNK


@settings
class TwoStep(BayesianSettings):
    """AVO attributes, then a separate poststack inversion of each (Anderson, 2010, section 2.2).

    Fatti's equation, Rpp = ½ sec²θ Δln Zp − 4 g² sin²θ Δln Zs + …, with g = Vs/Vp, is fitted by least squares
    at each time. Each fitted trace is then inverted for its own impedance about the background. Nothing ties
    the two impedances together, so noise that is mild in each ruins their ratio. The middle angle's wavelet
    stands for all, so differences between the angles' wavelets are read as AVO.

    Parameters
    ----------
    terms : {2, 3}, default 2
        2 fits Rp and Rs, and takes density from the rock trends. 3 also fits and inverts density.
    prewhitening : float, optional
        Fixed damping, as a share of the operator's zero-lag autocorrelation, in place of the measured
        noise and the prior. Anderson used 0.01.
    iterations : int, optional
        Stop conjugate gradients after this many. Anderson used 10.
    mudrock : bool, default False
        Take g in the fit from the background's Vp by the mudrock line, as Anderson did on his survey, and not
        from the background's Vs.

    Examples
    --------
    >>> from avobench.analysis import score
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import TwoStep
    >>> case = model_case({"realisations": 1})
    >>> scores = score(TwoStep().invert(case.survey), case.reference)
    >>> round(float(scores["error_ratio"].sel(property="zp", window="long").mean()), 1)
    0.2
    """

    terms: Literal[2, 3] = 2
    prewhitening: Positive | None = None
    iterations: Count | None = None
    mudrock: bool = False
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
            The properties, in SI, on the leading dimensions and PP `time`. For each gather, the measured
            `pp_snr`, and the `pp_misfit` of the poststack inversions in units of the noise.

        Raises
        ------
        UnsuitableError
            If there are fewer angles than terms.
        """
        return with_warnings(invert_angle_gathers(survey, ("pp",), self._invert), shear_warnings(survey))

    def _invert(self, batch: Batch) -> Solution:
        if np.unique(batch.recordings[0].positions).size < self.terms:
            raise UnsuitableError(f"it needs at least {self.terms} PP angles")
        return in_windows(with_settings(batch, self), self._solve)

    def _solve(self, batch: Batch) -> Solution:
        (pp,) = batch.recordings
        (noise,) = noise_levels(batch, self.snr)
        weights = pp_weights(pp.positions[:, None], self._vs_vp(batch, pp.time))[: self.terms]
        jumps, gains = stacked_terms(weights, pp.traces, pp.live)
        fitted = np.isfinite(gains[:, 0])
        curves = np.repeat(batch.background[None], batch.count, axis=0)
        misfit = np.full((self.terms, batch.count), np.nan)
        if not fitted.any():
            return Solution(curves, {"pp_snr": noise.snr, "pp_misfit": misfit[0]})
        for index, gain in enumerate(np.median(gains[fitted], axis=0)):
            curves[:, index], misfit[index] = self._poststack(batch, index, jumps[index], noise.scaled(gain))
        if self.terms == 2:
            curves[:, 2] += batch.trends.slopes[1] * (curves[:, 0] - batch.background[0])
        return Solution(curves, {"pp_snr": noise.snr, "pp_misfit": np.sqrt(np.mean(misfit**2, axis=0))})

    def _vs_vp(self, batch: Batch, time: Floats) -> Floats:
        if not self.mudrock:
            return batch.vs_vp_at(time)
        zp, _, rho = np.exp(batch.background_at(time))
        return mudrock_vs(zp / rho) / (zp / rho)

    def _poststack(
        self, batch: Batch, index: int, traces: Floats, noise: NoiseLevel
    ) -> tuple[Floats, Floats]:
        """Invert (gather, time) band-limited jumps in one property's logarithm, and give each gather's misfit."""
        (pp,) = batch.recordings
        stack = replace(
            pp, traces=traces[:, None], live=np.isfinite(traces[:1]), wavelets=(pp.middle_wavelet,)
        )
        basis = CosineBasis.covering(batch)
        spread = np.sqrt(batch.trends.covariance[[index]][:, [index]])
        shapes = gaussian_prior(batch.trends, basis).shapes
        prior = Prior(spread, shapes if self.prewhitening is None else np.eye(basis.size))
        times = basis.interface_times
        background_jumps = np.diff(batch.background_at(basis.layer_times)[[index]])
        reflectors = Reflectors(
            times, np.ones((1, 1, times.size)), background_jumps, batch.t_star_at("pp", times)
        )
        rows = linear_rows(batch, stack, reflectors, basis, prior)
        unknowns, misfit = np.zeros((batch.count, basis.size)), np.zeros(batch.count)
        if self.prewhitening is not None:
            damped = prewhitened_equations([rows], [1.0], [self.prewhitening], stack)
            unknowns[:] = damped.solve(self.iterations)
        for equations in equations_of([rows], [noise], np.arange(batch.count)):
            if self.prewhitening is None:
                unknowns[equations.members] = equations.solve(self.iterations)
            misfit[equations.members] = misfits(equations, unknowns[equations.members], [rows])[0]
        curves = add_to_background(batch.background[[index]], prior, basis.at(batch.time), unknowns)
        return curves[:, 0], misfit
