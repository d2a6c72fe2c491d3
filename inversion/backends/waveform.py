"""Coupled inversion that also models multiples, conversions and transmission loss."""

from typing import ClassVar

import xarray as xr

from ...geodata.settings import Share, settings
from ...geodata.survey import Survey
from ..nonlinear.nuisances import CoupledSettings
from ..nonlinear.survey_fit import invert_coupled, shared_calibration


@settings
class Waveform(CoupledSettings):
    """`Coupled`, with the internal multiples, conversions and transmission loss of its own estimate.

    The data of each mode are modelled as

        d = P(m) + s [F(m) − P(m)]

    where P gives the primaries of the model m, and F its whole plane-wave response by Kennett's recursion.
    Processing removes some multiples, so their share s is fitted too. The derivative of F comes from the
    waves that reach each interface, by reciprocity, and enters both the steps and the uncertainty.

    It fails where `Coupled` does. Beds too thin for the wavelet scatter too, and remain modelling error. Each
    window is modelled under the rock that was found above it, but multiples from the surface or from above the
    inverted times are not modelled. The first call compiles a kernel, which takes some seconds once.

    Parameters
    ----------
    multiples_share : float, optional
        s, from 0 to 1. By default it is fitted with the other nuisances.

    Examples
    --------
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import Waveform
    >>> case = model_case({"realisations": 1, "physics": "full_wave"})
    >>> Waveform().invert(case.survey)["multiples_share"].item() > 0.5
    True
    """

    multiples_share: Share | None = None
    models_multiples: ClassVar[bool] = True

    def invert(self, survey: Survey) -> xr.Dataset:
        """Invert every gather of a survey. Its CDPs share one calibration; its realisations do not.

        Parameters
        ----------
        survey : Survey
            The gathers, with their wavelets, background and rock trends.

        Returns
        -------
        xarray.Dataset
            The properties and their `<name>_std`, in SI, and the fitted `ps_time`, in s, on the leading
            dimensions and PP `time`. For each gather, the errors and misfits, `ps_weight`, `converged`,
            and the nuisances, such as `ps_gain` and `multiples_share`, each with its `<name>_std`.

        Raises
        ------
        UnsuitableError
            If the survey has no PS data.
        """
        return invert_coupled(survey, self, self.multiples_share)

    def calibrate(self, survey: Survey) -> dict[str, float]:
        """Return the calibration that best fits all the gathers of a survey.

        Parameters
        ----------
        survey : Survey
            A few gathers spread over a volume.

        Returns
        -------
        dict of str to float
            For `survey.calibration`, with which `invert` gives any part of the volume the same one.
        """
        return shared_calibration(survey, self, self.multiples_share)
