"""The usual practice with converted waves: register first, and then invert."""

from dataclasses import replace

import xarray as xr

from ...geodata.settings import settings
from ...geodata.survey import Survey
from ..preparation.warp import warp
from ..protocol import checked_survey
from .joint import Joint


@settings
class JointWarped(Joint):
    """`Joint`, through the time map that `warp` finds from the data.

    It fails where the warp does: if the survey's map is more than 45 ms wrong, or PP predicts PS poorly. The warp
    moves PS to make up for a wrong phase, and nothing corrects a wrong gain.

    Examples
    --------
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import JointWarped
    >>> survey = model_case({"realisations": 1, "registration.shift_ms": 12}).survey
    >>> round(1000 * float((JointWarped().invert(survey)["ps_time"] - survey.time_map).median()))
    -12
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
            What `Joint` gives, and the warp's `ps_time`, in s.

        Raises
        ------
        UnsuitableError
            If the survey has no PS data, or the settings conflict.
        """
        ps_time = warp(checked_survey(survey))["ps_time"]
        return super().invert(replace(survey, time_map=ps_time)).assign(ps_time=ps_time)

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
        return super().calibrate(replace(survey, time_map=warp(checked_survey(survey))["ps_time"]))
