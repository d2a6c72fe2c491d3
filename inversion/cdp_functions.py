"""Functions that are picked at a few CDPs and interpolated between them."""

from typing import Annotated

import numpy as np
from pydantic import Field

from ..geodata.arrays import Floats
from ..geodata.settings import NotNegative, Number, Positive

VelocityPicks = Annotated[tuple[tuple[Number, NotNegative, Positive], ...], Field(min_length=1)]
AmplitudePicks = Annotated[tuple[tuple[Number, NotNegative, NotNegative], ...], Field(min_length=1)]
HorizonPicks = Annotated[tuple[tuple[Number, Number], ...], Field(min_length=1)]


def function_at(picks: VelocityPicks | AmplitudePicks, cdp: float, positions: Floats) -> Floats:
    """Interpolate (CDP, position, value) picks along each CDP's function, then between the CDPs.

    Beyond the picks the nearest value holds.
    """
    table = np.array(sorted(picks))
    cdps = np.unique(table[:, 0])
    functions = [np.interp(positions, *table[table[:, 0] == picked, 1:].T) for picked in cdps]
    return np.array([np.interp(cdp, cdps, share) for share in np.eye(cdps.size)]) @ np.array(functions)


def horizon_at(picks: HorizonPicks, cdps: Floats | float) -> Floats:
    """Interpolate (CDP, depth) picks."""
    return np.asarray(np.interp(cdps, *np.array(sorted(picks)).T))
