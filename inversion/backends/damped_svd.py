"""Three-parameter AVO inversion by damped SVD (Mahmoudian and Margrave's VSP study)."""

import xarray as xr

from ...geodata.settings import NotNegative, settings
from ...geodata.survey import Survey
from ..batches.cautions import with_warnings
from ..by_depth.settings import JointSampleSettings, SampleSettings
from ..by_depth.solve import System, invert_samples


@settings
class SvdPP(SampleSettings):
    """Three-parameter inversion of PP gathers by damped singular value decomposition.

    At each depth the linear reflectivities of the traces, G = U Λ Vᵀ, are inverted as V Λ (Λ² + ε²)⁻¹ Uᵀ for
    the fractional changes of P impedance, S impedance and density. BLIMP integrates them, and restores the
    background's low frequencies (Mahmoudian and Margrave's study of a walkaway VSP).

    At ordinary angles the damping removes most of the density, as `resolution` shows.

    Parameters
    ----------
    damping : float, default 0.03
        ε, as a share of the largest singular value. More gives less noise and less resolution.

    Examples
    --------
    >>> from avobench.analysis import score
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import SvdPP
    >>> case = model_case({"realisations": 1})
    >>> scores = score(SvdPP().invert(case.survey), case.reference)
    >>> round(float(scores["error_ratio"].sel(property="zp", window="long").mean()), 1)
    0.2
    """

    damping: NotNegative = 0.03

    def invert(self, survey: Survey) -> xr.Dataset:
        """Invert every gather of a survey.

        Parameters
        ----------
        survey : Survey
            The gathers, with their wavelets, background and rock trends.

        Returns
        -------
        xarray.Dataset
            The properties, in SI, on the leading dimensions and PP `time`. On `depth`, the fractional
            changes `delta_<name>`, the stacking weights, `condition_number` and `resolution`.

        Raises
        ------
        UnsuitableError
            If the survey lacks a mode, or the chosen depths or velocities do not fit it.
        """
        return invert_samples(survey, System(("pp",), (0, 1, 2), (0,), self.damping), self)


@settings
class SvdPS(SampleSettings):
    """Inversion of PS gathers by damped singular value decomposition.

    At each depth the linear reflectivities of the traces, G = U Λ Vᵀ, are inverted as V Λ (Λ² + ε²)⁻¹ Uᵀ for
    the fractional changes of S impedance and density. BLIMP integrates them, and restores the
    background's low frequencies (Mahmoudian and Margrave's study of a walkaway VSP).

    PS data do not depend on P impedance, so the estimate has no Zp and no Vp/Vs.

    Parameters
    ----------
    damping : float, default 0.03
        ε, as a share of the largest singular value. More gives less noise and less resolution.

    Examples
    --------
    >>> from avobench.analysis import score
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import SvdPS
    >>> case = model_case({"realisations": 1})
    >>> scores = score(SvdPS().invert(case.survey), case.reference)
    >>> round(float(scores["error_ratio"].sel(property="zs", window="long").mean()), 1)
    0.4
    """

    damping: NotNegative = 0.03

    def invert(self, survey: Survey) -> xr.Dataset:
        """Invert every gather of a survey.

        Parameters
        ----------
        survey : Survey
            The gathers, with their wavelets, background and rock trends.

        Returns
        -------
        xarray.Dataset
            Zs and density, in SI, on the leading dimensions and PP `time`. On `depth`, the fractional
            changes `delta_<name>`, the stacking weights, `condition_number` and `resolution`.

        Raises
        ------
        UnsuitableError
            If the survey lacks a mode, or the chosen depths or velocities do not fit it.
        """
        estimate = invert_samples(survey, System(("ps",), (1, 2), (0,), self.damping), self)
        estimate = estimate.drop_vars(["zp", "vp_vs", "lambda_rho", "lambda_mu"])
        return with_warnings(estimate, ["PS alone gives only Zs and density"])


@settings
class SvdJoint(JointSampleSettings):
    """Three-parameter inversion of PP and PS gathers by damped singular value decomposition.

    At each depth the linear reflectivities of the traces, G = U Λ Vᵀ, are inverted as V Λ (Λ² + ε²)⁻¹ Uᵀ for
    the fractional changes of P impedance, S impedance and density. BLIMP integrates them, and restores the
    background's low frequencies (Mahmoudian and Margrave's study of a walkaway VSP).

    PS lowers the condition number, but only if the time map is right; see `scan_shifts`.

    Parameters
    ----------
    damping : float, default 0.03
        ε, as a share of the largest singular value. More gives less noise and less resolution.

    Examples
    --------
    >>> from avobench.analysis import score
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import SvdJoint
    >>> case = model_case({"realisations": 1})
    >>> scores = score(SvdJoint().invert(case.survey), case.reference)
    >>> round(float(scores["error_ratio"].sel(property="zs", window="long").mean()), 1)
    0.3
    """

    damping: NotNegative = 0.03

    def invert(self, survey: Survey) -> xr.Dataset:
        """Invert every gather of a survey.

        Parameters
        ----------
        survey : Survey
            The gathers, with their wavelets, background and rock trends.

        Returns
        -------
        xarray.Dataset
            The properties, in SI, on the leading dimensions and PP `time`. On `depth`, the fractional
            changes `delta_<name>`, the stacking weights, `condition_number` and `resolution`.

        Raises
        ------
        UnsuitableError
            If the survey lacks a mode, or the chosen depths or velocities do not fit it.
        """
        system = System(("pp", "ps"), (0, 1, 2), (0, 0), self.damping, self.bandwidth == "common", self.scan)
        return invert_samples(survey, system, self)
