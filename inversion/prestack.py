"""Simultaneous inversion of PP gathers."""

import xarray as xr

from ..geodata.settings import settings
from ..geodata.survey import Survey
from .batch import Batch, Solution
from .batching import invert_angle_gathers
from .simultaneous import Simultaneous
from .windows import in_windows


@settings
class Prestack(Simultaneous):
    """Invert PP angle gathers for ln Zp, ΔLs and ΔLd at once (Hampson's method; Anderson, section 2.3).

    Each trace is the wavelet convolved with Fatti's linear reflectivity. The rock trends tie the three
    unknowns together, which keeps Vp/Vs stable in noise. Below 30° the data say little about density,
    which then mostly follows those trends.
    """

    def invert(self, survey: Survey) -> xr.Dataset:
        """Return the properties, and the SNR that was measured on each gather."""
        return invert_angle_gathers(self.with_prior(survey), ("pp",), self._invert)

    def _invert(self, batch: Batch) -> Solution:
        return in_windows(batch, lambda window: self.solve(window, [1.0]))
