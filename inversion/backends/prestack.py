"""Simultaneous inversion of PP gathers."""

import xarray as xr

from ...geodata.settings import settings
from ...geodata.survey import Survey
from ..linear.simultaneous import Simultaneous


@settings
class Prestack(Simultaneous):
    """Invert PP angle gathers for ln Zp, ΔLs and ΔLd at once (Hampson's method; Anderson, section 2.3).

    Each trace is the wavelet convolved with Fatti's linear reflectivity. The rock trends tie the three
    unknowns together, which keeps Vp/Vs stable in noise. Below 30° the data say little about density,
    which then mostly follows those trends.
    """

    def invert(self, survey: Survey) -> xr.Dataset:
        """Return the properties, and the SNR that was measured on each gather."""
        return self.invert_modes(survey, {"pp": 1.0})
