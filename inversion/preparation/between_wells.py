"""The background and the time maps between wells, following horizons."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, Integers, blocks, regular_axis, running_integral, step_of
from ...geodata.units import axis, labelled
from .background import smooth_background

_PROPERTIES = ("zp", "zs", "rho")
_MAPS = ("depth", "ps_time")
# Beyond the end of its log a well's weight falls: to a half at this much more time, in s, than the nearest log's.
_FADE = 0.02
_PATH_SMOOTHING = 0.1  # s: long enough to hide a deviated well's steps from bin to bin


@dataclass(frozen=True, eq=False)
class _WellCurves:
    """One well's smooth ln Zp, ln Zs and ln ρ, and its depth and PS time as first values and slopes."""

    index: int
    time: Floats
    logarithms: Floats
    first: Floats
    slope_time: Floats
    slopes: Floats

    @classmethod
    def of(cls, logs: xr.Dataset, index: int, cut: tuple[float, float]) -> Self:
        smooth = smooth_background(logs, cut)
        time = logs["time"].values
        step = step_of(time)
        properties = np.array([smooth[name].values for name in _PROPERTIES])
        maps = np.array([smooth["depth"].values, logs["ps_time"].values])
        ends = _map_slopes(properties[:, [0, -1]])
        # The filter's ringing beside a huge contrast could turn the smooth depth back.
        inside = np.maximum(np.diff(maps) / step, 1e-3 * ends[:, :1])
        slopes = np.column_stack([ends[:, 0], inside, ends[:, 1]])
        slope_time = np.append(time - step / 2, time[-1] + step / 2)
        return cls(int(index), time, np.log(properties), maps[:, 0], slope_time, slopes)


@dataclass(frozen=True, eq=False)
class Spreading:
    """Wells' backgrounds, stretched between horizons and blended by inverse squared distance.

    Above the first horizon and below the last, a well is shifted and not stretched. It is the slopes
    of depth and PS time that are stretched and blended, so a bed that thickens keeps its velocities.

    Attributes
    ----------
    places
        The coordinates of every location (locations, axes).
    horizons
        Their PP times, in s (locations, horizons).
    grid
        The PP times at which wells are blended. They span every log, wherever it is moved to.
    """

    sources: tuple[_WellCurves, ...]
    places: Floats
    horizons: Floats
    grid: Floats

    @classmethod
    def of(
        cls,
        logs: Sequence[xr.Dataset],
        indices: Sequence[int],
        locations: xr.Dataset,
        horizons: xr.DataArray | None,
        cut: tuple[float, float],
    ) -> Self:
        """Prepare wells in regular PP time, at their positions in `locations`, high-cut at `cut` Hz."""
        sources = tuple(_WellCurves.of(well, index, cut) for well, index in zip(logs, indices, strict=True))
        places = _places(locations)
        picks = (
            np.empty((len(places), 0)) if horizons is None else horizons.transpose("cdp", "horizon").values
        )
        start = min(well.time[0] + (picks - picks[well.index]).min(initial=0) for well in sources)
        stop = max(well.time[-1] + (picks - picks[well.index]).max(initial=0) for well in sources)
        step = min(step_of(well.time) for well in sources)
        return cls(sources, places, picks, regular_axis(start - step, stop + step, step))

    def at(self, indices: Integers, time: Floats) -> xr.Dataset:
        """Return `zp`, `zs`, `rho`, `depth` and `ps_time` on (cdp, time), at positions in the locations.

        One well without horizons gives one background for all, on `time` alone. Beyond the logs the
        properties keep their end values, and depth and PS time go on at the matching velocities.
        """
        if len(self.sources) == 1 and not self.horizons.size:
            dims, values = ("time",), self._sample(np.array([self.sources[0].index]), time)[:, 0]
        else:
            dims, values = ("cdp", "time"), np.empty((5, len(indices), time.size))
            for block in blocks(len(indices)):
                values[:, block] = self._sample(np.asarray(indices[block]), time)
        variables = zip((*_PROPERTIES, *_MAPS), values, strict=True)
        return xr.Dataset(
            {name: labelled(name, dims, value) for name, value in variables}, axis("time", time)
        )

    def _sample(self, indices: Integers, time: Floats) -> Floats:
        """Return the properties and maps (5, locations, time)."""
        logarithms, slopes = self._blend(indices)
        held = np.clip(time, self.grid[0], self.grid[-1])
        properties = np.exp(self._between_samples(logarithms, held[None]))
        maps = self._between_samples(self._integrate(indices, slopes), held[None])
        return np.concatenate([properties, maps + _map_slopes(properties) * (time - held)])

    def _blend(self, indices: Integers) -> tuple[Floats, Floats]:
        """Return the properties' logarithms on the grid, and the maps' slopes just after each sample."""
        here, half_step = self.horizons[indices], step_of(self.grid) / 2
        times = [_stretch(self.grid[None], here, self.horizons[[well.index]]) for well in self.sources]
        gaps = np.array(
            [np.abs(t - np.clip(t, *well.time[[0, -1]])) for t, well in zip(times, self.sources, strict=True)]
        )
        weights = self._distance_weights(indices)[..., None] / (1 + ((gaps - gaps.min(axis=0)) / _FADE) ** 2)
        weights /= weights.sum(axis=0)
        total = np.zeros((5, indices.size, self.grid.size))
        for well, time, weight in zip(self.sources, times, weights, strict=True):
            curves = [np.interp(time, well.time, curve) for curve in well.logarithms]
            curves += [np.interp(time + half_step, well.slope_time, curve) for curve in well.slopes]
            total += weight * np.array(curves)
        return total[:3], total[3:]

    def _integrate(self, indices: Integers, slopes: Floats) -> Floats:
        """Integrate the slopes to depth and PS time, tied to the top of each log at that top's velocities."""
        maps = (np.cumsum(slopes, axis=-1) - slopes) * step_of(self.grid)
        offset = np.zeros((2, indices.size, 1))
        for well, weight in zip(self.sources, self._distance_weights(indices), strict=True):
            top = _stretch(well.time[None, :1], self.horizons[[well.index]], self.horizons[indices])
            known = well.first[:, None, None] + well.slopes[:, :1, None] * (top - well.time[0])
            offset += weight[:, None] * (known - self._between_samples(maps, top))
        return maps + offset

    def _distance_weights(self, indices: Integers) -> Floats:
        """Return inverse-squared-distance weights (wells, locations). At a well, its own weight is 1."""
        wells = self.places[[well.index for well in self.sources]]
        squared = ((wells[:, None] - self.places[indices]) ** 2).sum(axis=-1)
        weights = np.where((squared == 0).any(axis=0), squared == 0, 1 / np.where(squared > 0, squared, 1))
        return weights / weights.sum(axis=0)

    def _between_samples(self, values: Floats, time: Floats) -> Floats:
        """Interpolate (curves, locations, grid) to times (locations or 1, samples)."""
        position = (time - self.grid[0]) / step_of(self.grid)
        before = np.clip(position.astype(int), 0, self.grid.size - 2)
        rows = np.arange(values.shape[1])[:, None]
        first, second = values[:, rows, before], values[:, rows, before + 1]
        return first + (position - before) * (second - first)


def upright(logs: xr.Dataset, crossed: Floats, horizons: Floats) -> xr.Dataset:
    """Return a deviated well's logs in PP time as a vertical well would have found the same beds.

    `crossed` holds the (sample, horizon) times under each sample of the logs, and `horizons` those at the
    vertical well, which crosses the path. Each bed keeps its velocities, so depth and PS time stretch too.
    """
    from scipy.ndimage import uniform_filter1d

    time = logs["time"].values
    step, there = step_of(time), np.broadcast_to(horizons, crossed.shape)
    shift = _stretch(time[:, None], crossed, there)[:, 0] - time
    crossing = int(np.median(np.flatnonzero(np.abs(shift) == np.abs(shift).min())))
    rate = 1 + uniform_filter1d(np.gradient(shift, step), round(_PATH_SMOOTHING / step))

    def stretched(values: Floats) -> Floats:
        total = running_integral(np.gradient(values, step) * np.maximum(rate, 0.1), time)
        return total - total[crossing] + values[crossing]

    moved = stretched(time)
    regular = regular_axis(moved[0], moved[-1], step)
    curves = {str(name): stretched(c.values) if name in _MAPS else c.values for name, c in logs.items()}
    return xr.Dataset(
        {name: labelled(name, "time", np.interp(regular, moved, c)) for name, c in curves.items()},
        axis("time", regular),
    )


def _map_slopes(properties: Floats) -> Floats:
    """Return the rates at which depth and PS time grow with PP time."""
    zp, zs, rho = properties
    return np.array([zp / rho / 2, (1 + zp / zs) / 2])


def _stretch(time: Floats, here: Floats, there: Floats) -> Floats:
    """Return the times at which the same beds lie elsewhere, from the horizons (locations, horizons) of both."""
    if not here.size:
        return time
    shifts = there - here
    moved = time + shifts[:, :1]
    for top, thickness, change in zip(here.T, np.diff(here).T, np.diff(shifts).T, strict=False):
        share = (time - top[:, None]) / np.maximum(thickness, 1e-12)[:, None]
        moved += change[:, None] * np.clip(share, 0, 1)
    return moved


def _places(locations: xr.Dataset) -> Floats:
    """Return x and y if they vary, else the grid's numbers, else those of the CDPs."""
    for names in (("x", "y"), ("inline", "crossline")):
        if all(name in locations.variables for name in names):
            places = np.column_stack([locations[name].values for name in names]).astype(float)
            if np.isfinite(places).all() and np.ptp(places, axis=0).any():
                return places
    return locations["cdp"].values.astype(float)[:, None]
