"""A control: poststack inversion for Zp, with the rock trends for the rest."""

from dataclasses import replace
from typing import ClassVar

import numpy as np
import xarray as xr

from ...geodata.settings import settings
from ...geodata.survey import Survey
from ..batches.batch import Batch, Solution
from ..batches.from_survey import invert_angle_gathers
from ..linear.equations import Reflectors, equations_of, linear_rows, misfits
from ..linear.model_space import CosineBasis, Uncertainty, gaussian_prior
from ..linear.noise import BayesianSettings, noise_levels, with_settings
from ..linear.simultaneous import add_to_background
from ..linear.windows import in_windows
from ..protocol import ANY_CHUNK


@settings
class Poststack(BayesianSettings):
    """A control: the nearest PP trace gives Zp, and the rock trends give Zs and density.

    It is `Prestack` on that one trace. At 0° the trace holds no shear, and the posterior mean is

        Δln Zs = k Δln Zp,    Δln ρ = m Δln Zp

    about the background, with the trends' slopes k and m. The other traces only measure the noise. What a
    backend scores in Vp/Vs above this control is what it learned from AVO or from PS. Rock that breaks the
    trends, such as gas sand, is always misread.

    Examples
    --------
    >>> from avobench.analysis import score
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import Poststack
    >>> case = model_case({"realisations": 1})
    >>> scores = score(Poststack().invert(case.survey), case.reference)
    >>> bool(scores["error_ratio"].sel(property="zp", window="long") < 0.4)
    True
    """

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
            The properties and their `<name>_std`, in SI, on the leading dimensions and PP `time`. For each
            gather, the measured `pp_snr`, and `pp_misfit` in units of the noise.
        """
        return invert_angle_gathers(
            survey, ("pp",), lambda batch: in_windows(with_settings(batch, self), self._solve)
        )

    def _solve(self, batch: Batch) -> Solution:
        (pp,), (noise,) = batch.recordings, noise_levels(batch, self.snr)
        # A trace that is mostly muted or dead is passed over.
        counts = pp.live.sum(axis=1)
        nearest = np.argmin(np.where(counts >= counts.max() / 2, pp.positions, np.inf))
        trace = replace(pp, live=pp.live & (np.arange(counts.size) == nearest)[:, None])
        basis = CosineBasis.covering(batch)
        prior = gaussian_prior(batch.trends, basis, batch.time)
        rows = [linear_rows(batch, trace, Reflectors.of(batch, trace, basis), basis, prior)]
        unknowns, misfit = np.zeros((batch.count, prior.size), pp.working_type), np.zeros(batch.count)
        moments = np.empty((batch.count, 4, batch.time.size), unknowns.dtype)
        for equations in equations_of(rows, [noise], np.arange(batch.count)):
            members = equations.members
            unknowns[members] = equations.solve()
            misfit[members] = misfits(equations, unknowns[members], rows)[0]
            moments[members] = Uncertainty.of(prior, batch, basis).moments(equations.root)
        curves = add_to_background(batch.background, prior, basis.at(batch.time), unknowns)
        return Solution(curves, {"pp_snr": noise.snr, "pp_misfit": misfit}, moments=moments)
