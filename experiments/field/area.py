"""The locations and times of a survey that are inverted."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, Integers, Mask
from ...geodata.errors import InputError
from ...geodata.horizons.file import read_horizons
from ...geodata.lattice import extent, name_of
from ...inversion.well_tie.shifts import FEWEST_SAMPLES
from ..settings.dotted_keys import as_typed
from ..settings.processing_keys import Area
from ..settings.study import Study


@dataclass(frozen=True, eq=False)
class Region:
    """What is inverted.

    Attributes
    ----------
    indices
        The rising positions of the chosen locations among all of the survey's.
    time, inverted
        The PP axis of the output, and the part of it that the backend is given.
    horizons, limits
        Those that bound the window, if any; and the (top or base, location) times, in s and with the margins,
        beyond which the output is the background.
    """

    indices: Integers
    time: Floats
    inverted: slice
    horizons: xr.DataArray | None = None
    limits: Floats | None = None

    @classmethod
    def of(cls, study: Study, locations: xr.Dataset, time: Floats) -> Self:
        """Return the part of a survey that the keys choose."""
        indices = chosen_locations(study.area, locations)
        start, stop = np.divide(study.conditioning.time_range_ms or (-np.inf, np.inf), 1000)
        key, horizons, limits = "conditioning.time_range_ms", None, None
        if study.area.top or study.area.base:
            key = "The window from area.top to area.base"
            horizons, limits = _window(study.area, locations, indices)
            start, stop = max(start, limits[0, indices].min()), min(stop, limits[1, indices].max())
        inverted = slice(*np.searchsorted(time, (start - 1e-9, stop + 1e-9)))
        if time[inverted].size < FEWEST_SAMPLES:
            raise InputError(
                f"{key} leaves too little of the data's {time[0] * 1000:.0f} to {time[-1] * 1000:.0f} ms. Widen it."
            )
        return cls(indices, time, inverted, horizons, limits)

    def holds(self, indices: Integers) -> Mask:
        """Return which (location, time) samples of the output are inverted."""
        inside = np.zeros((indices.size, self.time.size), bool)
        inside[np.isin(indices, self.indices), self.inverted] = True
        if self.limits is not None:
            top, base = self.limits[:, indices, None]
            inside &= (self.time >= top - 1e-9) & (self.time <= base + 1e-9)
        return inside


def chosen_locations(area: Area, locations: xr.Dataset) -> Integers:
    """Return the positions of the locations within every range that is given."""
    inside, given = np.ones(locations.sizes["cdp"], bool), []
    for name, limits in (("inline", area.inlines), ("crossline", area.crosslines), ("cdp", area.cdps)):
        if limits is None:
            continue
        given.append(f"area.{name}s={as_typed(limits)}")
        if name not in locations.variables:
            raise InputError(f"{given[-1]}: pp.path is a line ({extent(locations)}). Use area.cdps.")
        inside &= (locations[name].values >= min(limits)) & (locations[name].values <= max(limits))
    if not inside.any():
        numbers = locations["cdp"].values
        cdps = f"cdp {numbers.min()} to {numbers.max()}, " * ("inline" in locations.variables)
        raise InputError(
            f"{' '.join(given)} holds nothing of pp.path, which has {cdps}{extent(locations)}. Correct it."
        )
    return np.flatnonzero(inside)


def _window(area: Area, locations: xr.Dataset, indices: Integers) -> tuple[xr.DataArray, Floats]:
    """Return the horizons, and the window at every location. A file of several horizons gives its outermost."""
    horizons: list[xr.DataArray] = []
    limits = np.repeat([[-np.inf], [np.inf]], locations.sizes["cdp"], axis=1)
    for row, (key, path) in enumerate((("area.top", area.top), ("area.base", area.base))):
        if path is not None:
            horizons.append(read_horizons([path], locations, key).isel(horizon=[-row]))
            limits[row] = horizons[-1].values[0]
    if (crossed := limits[0, indices] > limits[1, indices] + 1e-6).any():
        place = name_of(locations, int(indices[crossed.argmax()]))
        raise InputError(
            f"area.top={area.top} lies below area.base={area.base} at {place}. Swap or mend them."
        )
    notes = [note for one in horizons for note in one.attrs["notes"]]
    return xr.concat(horizons, "horizon").assign_attrs(notes=notes), limits + np.array(
        [[-1], [1]]
    ) * area.margin_ms / 1000
