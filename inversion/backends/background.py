"""The control backend."""

import xarray as xr

from ...geodata.estimate import make_estimate
from ...geodata.settings import settings
from ...geodata.survey import Survey


@settings
class Background:
    """Return the smooth background and ignore the gathers: the score that every inversion has to beat."""

    def invert(self, survey: Survey) -> xr.Dataset:
        """Return the background for every gather."""
        return make_estimate(survey, survey.log_background)
