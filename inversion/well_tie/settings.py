"""The keys of a well tie."""

from typing import Annotated, Literal

from pydantic import Field

from ...geodata.settings import Interval, NotNegative, Number, settings


@settings
class TieSettings:
    """How wells are tied to the traces.

    Parameters
    ----------
    method
        How a wavelet is estimated. `statistical` takes the smooth amplitude spectrum that gives the synthetic the
        data's spectrum, at the best constant phase and scale. `zero_phase` holds the phase at zero. `least_squares`
        then changes the statistical wavelet freely, with the damping that maximises the marginal likelihood.
    length_ms
        An estimated wavelet's length, in ms. By default it is sixteen periods of the data's mean frequency, and at
        most the tied interval.
    max_shift_ms
        The largest shift of a well, in ms. By default it is 40 where a key or a checkshot gives the well's time.
        Where the time is a guess it is 30% of the time of the logs' top, and at least 300. For PS, that is widened
        to any mean Vp/Vs of 1.4 to 8 above the logs, since a soft seabed can delay PS by many hundreds of ms.
    angle_ranges
        Ranges, in degrees, that get one wavelet each, as in `[[5,20],[20,35]]`. Other angles take the nearest. By
        default there are up to three, if the fit needs them; a list of wavelets shares the angles evenly, from near
        to far.
    align_stacks
        Whether to remove the time shifts between stacks, or angles, and tie the wells again. The nearest angles
        stay where they are. The shifts are reported either way, and a stack that is left shifted may tie so badly
        that it gets no weight.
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
