"""The control backend."""

from typing import ClassVar

import xarray as xr

from ...geodata.estimate import make_estimate
from ...geodata.settings import settings
from ...geodata.survey import Survey
from ..protocol import ANY_CHUNK, checked_survey


@settings
class Background:
    """The control: return the smooth background, and ignore the gathers.

    Every inversion has to beat its score, which is high wherever the log has a strong trend. Its error
    ratio is 1 by definition.

    Examples
    --------
    >>> from avobench.analysis import score
    >>> from avobench.experiments import model_case
    >>> from avobench.inversion import Background
    >>> case = model_case({"realisations": 1})
    >>> scores = score(Background().invert(case.survey), case.reference)
    >>> round(float(scores["error_ratio"].sel(property="vp_vs", window="long").mean()), 1)
    1.0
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
            The background's properties, in SI, on the leading dimensions and PP `time`.
        """
        return make_estimate(checked_survey(survey), survey.log_background)
