"""Weighted stacking for P and S impedance (Mahmoudian and Margrave, 2003)."""

import xarray as xr

from ...geodata.settings import settings
from ...geodata.survey import Survey
from ..by_depth.settings import JointSampleSettings, SampleSettings
from ..by_depth.solve import System, invert_samples

GARDNER = 0.2  # Δρ/ρ over ΔI/I, when ρ ∝ Vp^¼
_IMPEDANCES = (0, 1)


@settings
class StackPP(SampleSettings):
    """Weighted stacking of PP gathers for P and S impedance.

    At each depth, least squares over the traces solves the linear reflectivity Rpp = A ΔI/I + B ΔJ/J
    for the fractional changes of P impedance I and S impedance J, with Gardner's Δρ/ρ = ΔI/5I. That is a
    weighted stack of the traces. BLIMP integrates the changes, and restores the background's low frequencies
    (Mahmoudian and Margrave, 2003).

    ΔJ/J rests on the gradient with offset, so noise soon spoils it.

    Parameters
    ----------
    pp_density_term : bool, default True
        Whether Gardner's density enters the PP equation. The paper's equation 3 leaves it out.

    Examples
    --------
    >>> from avobench.analysis import score
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import StackPP
    >>> case = model_case({"realisations": 1})
    >>> scores = score(StackPP().invert(case.survey), case.reference)
    >>> round(float(scores["error_ratio"].sel(property="zp", window="long").mean()), 1)
    0.2
    """

    pp_density_term: bool = True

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
        return invert_samples(survey, System(("pp",), _IMPEDANCES, (GARDNER * self.pp_density_term,)), self)


@settings
class StackPS(SampleSettings):
    """Weighted stacking of PS gathers for P and S impedance.

    At each depth, least squares over the traces solves the linear reflectivity Rps = C ΔI/I + D ΔJ/J
    for the fractional changes of P impedance I and S impedance J, with Gardner's Δρ/ρ = ΔI/5I. That is a
    weighted stack of the traces. BLIMP integrates the changes, and restores the background's low frequencies
    (Mahmoudian and Margrave, 2003).

    PS depends on I only through density, so the system is nearly singular, and the estimate has a `warning`.

    Examples
    --------
    >>> from avobench.analysis import score
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import StackPS
    >>> case = model_case({"realisations": 1, "noise.snr": 100})
    >>> scores = score(StackPS().invert(case.survey), case.reference)
    >>> round(float(scores["error_ratio"].sel(property="zs", window="long").mean()), 1)
    0.3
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
            The properties, in SI, on the leading dimensions and PP `time`. On `depth`, the fractional
            changes `delta_<name>`, the stacking weights, `condition_number` and `resolution`.

        Raises
        ------
        UnsuitableError
            If the survey lacks a mode, or the chosen depths or velocities do not fit it.
        """
        return invert_samples(survey, System(("ps",), _IMPEDANCES, (GARDNER,)), self)


@settings
class StackJoint(JointSampleSettings):
    """Weighted stacking of PP and PS gathers together for P and S impedance.

    At each depth, least squares over the traces solves the linear reflectivity of both modes
    for the fractional changes of P impedance I and S impedance J, with Gardner's Δρ/ρ = ΔI/5I. That is a
    weighted stack of the traces. BLIMP integrates the changes, and restores the background's low frequencies
    (Mahmoudian and Margrave, 2003).

    PP mostly determines ΔI/I, and PS ΔJ/J. An error in the time map misaligns them; see `scan_shifts`.

    Parameters
    ----------
    pp_density_term : bool, default True
        Whether Gardner's density enters the PP equation. The paper's equation 3 leaves it out.

    Examples
    --------
    >>> from avobench.analysis import score
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import StackJoint
    >>> case = model_case({"realisations": 1})
    >>> scores = score(StackJoint().invert(case.survey), case.reference)
    >>> round(float(scores["error_ratio"].sel(property="zs", window="long").mean()), 1)
    0.3
    """

    pp_density_term: bool = True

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
        gardner = (GARDNER * self.pp_density_term, GARDNER)
        system = System(("pp", "ps"), _IMPEDANCES, gardner, 0, self.bandwidth == "common", self.scan)
        return invert_samples(survey, system, self)
