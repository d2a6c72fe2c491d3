"""The keys of a well tie."""

from typing import Annotated, Literal

from pydantic import Field

from ...geodata.settings import Interval, NotNegative, Number, settings


@settings
class TieSettings:
    """How wells are tied to the traces.

    Attributes
    ----------
    method
        How a wavelet is estimated: `statistical` has a constant phase, `zero_phase` none, and `least_squares` any.
    length_ms
        An estimated wavelet's length. By default, sixteen periods of the data's mean frequency.
    max_shift_ms
        The largest shift of a well. By default 40, or far more where the well's time is a guess: for PS,
        that of any plausible Vp/Vs above the logs.
    angle_ranges
        Ranges, in degrees, that get one wavelet each. By default, up to three, if the fit needs them.
    align_stacks
        Whether to remove the time shifts between stacks, or angles, that the tie finds.
    """

    method: Literal["statistical", "zero_phase", "least_squares"] = "statistical"
    length_ms: Annotated[Number, Field(ge=10, le=2000)] | None = None
    max_shift_ms: NotNegative | None = None
    angle_ranges: Annotated[tuple[Interval, ...], Field(min_length=1)] | None = None
    align_stacks: bool = False

    @property
    def any_phase(self) -> bool:
        """Whether an estimated wavelet's phase is fitted."""
        return self.method != "zero_phase"
