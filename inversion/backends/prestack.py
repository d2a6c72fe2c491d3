"""Simultaneous inversion of PP gathers."""

import xarray as xr

from ...geodata.settings import settings
from ...geodata.survey import Survey
from ..batches.cautions import shear_warnings, with_rock_flags, with_warnings
from ..linear.simultaneous import Simultaneous, is_unfitted
from ..linear.survey_solve import invert_simultaneously, trend_calibration


@settings
class Prestack(Simultaneous):
    """Simultaneous inversion of PP angle gathers for Zp, Zs and density.

    Each trace is the wavelet convolved with Fatti's linear reflectivity, with g = Vs/Vp of the background:

        Rpp = ½ sec²θ Δln Zp − 4 g² sin²θ Δln Zs − (½ tan²θ − 2 g² sin²θ) Δln ρ

    The answer is the Gaussian posterior mean m₀ + (GᵀN⁻¹G + C⁻¹)⁻¹ GᵀN⁻¹ (d − G m₀) about the background m₀.
    The errors N, of noise and of modelling, are measured on each gather, and the prior C comes from the rock
    trends. This is Hampson's method as Anderson (2010, section 2.3) gives it, with N and C for fixed damping.
    Uncertain trends are first fitted to the data, once for all the CDPs of a survey.

    Below 30° PP data say little about Zs and density, which then mostly follow the trends: rock that breaks
    them, such as gas sand, may be misread. The linear model fails at strong contrasts and near critical angles.

    Examples
    --------
    >>> from avobench.analysis import score
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import Prestack
    >>> case = model_case({"realisations": 1})
    >>> scores = score(Prestack().invert(case.survey), case.reference)
    >>> round(float(scores["error_ratio"].sel(property="zp", window="long").mean()), 1)
    0.2
    """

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
            gather, the `modelling_error`, `angle_correlation` and `chi_squared`, and the measured `pp_snr`, and
            `pp_misfit` in units of the errors. Fitted trends are given as `trend_k` and so on.

        Raises
        ------
        UnsuitableError
            If more than one prior is chosen, or lateral continuity is asked of a single CDP.
        """
        estimate = invert_simultaneously(survey, self, {"pp": 1.0})
        estimate = with_warnings(estimate, shear_warnings(survey), unfitted=is_unfitted(estimate))
        return with_rock_flags(estimate, survey)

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
        return trend_calibration(survey, self, ("pp",))
