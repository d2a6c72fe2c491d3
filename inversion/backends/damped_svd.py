"""Three-parameter AVO inversion by damped SVD (Mahmoudian and Margrave's VSP study)."""

import xarray as xr

from ...geodata.settings import NotNegative, settings
from ...geodata.survey import Survey
from ..by_depth.settings import JointSampleSettings, SampleSettings
from ..by_depth.solve import System, invert_samples


@settings
class SvdPP(SampleSettings):
    """Solve for ΔI/I, ΔJ/J and Δρ/ρ at each depth from PP alone, then BLIMP.

    Attributes
    ----------
    damping
        A share of the largest singular value. More gives less noise and less resolution.
    """

    damping: NotNegative = 0.03

    def invert(self, survey: Survey) -> xr.Dataset:
        """Return the properties, with the reflectivities, condition number and resolution in depth."""
        return invert_samples(survey, System(("pp",), (0, 1, 2), (0,), self.damping), self)


@settings
class SvdPS(SampleSettings):
    """The same from PS alone, which holds no ΔI/I. `damping` is as in `SvdPP`."""

    damping: NotNegative = 0.03

    def invert(self, survey: Survey) -> xr.Dataset:
        """Return Zs and density only, with their reflectivities, condition number and resolution in depth."""
        estimate = invert_samples(survey, System(("ps",), (1, 2), (0,), self.damping), self)
        estimate = estimate.drop_vars(["zp", "vp_vs", "lambda_rho", "lambda_mu"])
        return estimate.assign_attrs(warning="PS alone gives only Zs and density")


@settings
class SvdJoint(JointSampleSettings):
    """The same from both modes. `damping` is as in `SvdPP`."""

    damping: NotNegative = 0.03

    def invert(self, survey: Survey) -> xr.Dataset:
        """Return the properties, with the reflectivities, condition number and resolution in depth."""
        return invert_samples(survey, System(("pp", "ps"), (0, 1, 2), (0, 0), self.damping), self)
