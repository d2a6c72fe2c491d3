"""Joint inversion that needs no registration: PS time is the model's own traveltime."""

import xarray as xr

from ...geodata.settings import settings
from ...geodata.survey import Survey
from ..nonlinear.nuisances import CoupledSettings
from ..nonlinear.survey_fit import invert_coupled, shared_calibration


@settings
class Coupled(CoupledSettings):
    """Joint inversion that needs no registration: PP and PS are each fitted in their own time.

    Amplitudes are exact Zoeppritz coefficients, and a reflector's PS time is the model's own,

        τ(t) = τ₀ + ∫ (1 + Vp/Vs) / 2 dt

    with one free delay τ₀, so PS traveltime constrains the lowest frequencies of Vp/Vs. The survey's time
    map only centres a scan for the start, and Gauss-Newton steps then find the posterior's peak. The gain,
    polarity, phase, bandwidth and splitting of PS, the background's bias and any uncertain rock trends are
    fitted together, and their uncertainty enters the intervals.

    It fails if the map is wrong by more than `max_shift_ms`. Then, and whenever no calibration makes PS agree
    with PP, the PS weight is lowered and the estimate has a `warning`. Multiples count as modelling error:
    `Waveform` models them. Reflections must be below the critical angle, and the PP wavelet is taken as right.

    Examples
    --------
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import Coupled
    >>> case = model_case({"realisations": 1, "registration.shift_ms": 12, "faults.ps_reversed": True})
    >>> Coupled().invert(case.survey)["ps_polarity"].item()
    -1.0
    """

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
            dimensions and PP `time`. For each gather, the errors and misfits, `ps_weight`, `converged`, and
            the nuisances, such as `ps_gain`, `ps_phase_deg` and `trend_k`, each with its `<name>_std`.

        Raises
        ------
        UnsuitableError
            If the survey has no PS data.
        """
        return invert_coupled(survey, self, 0.0)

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
        return shared_calibration(survey, self, 0.0)
