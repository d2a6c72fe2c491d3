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
    """Least squares for ΔI/I and ΔJ/J at each depth from PP alone, with Gardner's density, then BLIMP.

    ΔJ/J rests on the gradient with offset, so noise soon spoils it.

    Attributes
    ----------
    pp_density_term
        Whether Gardner's density enters the PP equation. The paper's equation 3 leaves it out.
    """

    pp_density_term: bool = True

    def invert(self, survey: Survey) -> xr.Dataset:
        """Return the properties, with the reflectivities and stacking weights in depth."""
        return invert_samples(survey, System(("pp",), _IMPEDANCES, (GARDNER * self.pp_density_term,)), self)


@settings
class StackPS(SampleSettings):
    """The same from PS alone. It sees ΔI/I only through Gardner's density, so it is nearly singular."""

    def invert(self, survey: Survey) -> xr.Dataset:
        """Return the properties, with the reflectivities and stacking weights in depth."""
        return invert_samples(survey, System(("ps",), _IMPEDANCES, (GARDNER,)), self)


@settings
class StackJoint(JointSampleSettings):
    """The same from both modes: PP rules ΔI/I, and PS rules ΔJ/J. `pp_density_term` is as in `StackPP`."""

    pp_density_term: bool = True

    def invert(self, survey: Survey) -> xr.Dataset:
        """Return the properties, with the reflectivities and stacking weights in depth."""
        gardner = (GARDNER * self.pp_density_term, GARDNER)
        return invert_samples(survey, System(("pp", "ps"), _IMPEDANCES, gardner), self)
