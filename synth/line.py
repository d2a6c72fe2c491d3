"""A made-up earth as a column of rock at each CDP, and a 2-D one after Anderson (2010, section 1.4)."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import xarray as xr

from ..geodata.arrays import Floats, Integers, regular_axis
from ..geodata.errors import InputError
from ..geodata.well import Well, make_logs
from .earth import Earth
from .made_up_wells import COAL, GAS_SAND, MADE_UP_NOTES, MADE_UP_WELLS, MANNVILLE_SHALE
from .strata import LOG_STEP, Rock, fine_layering, graded_overburden, laminate


class _Channel(NamedTuple):
    """The place of its axis and its greatest thickness, in m, and the share of shale plug at each bank."""

    x: float
    thickness: float
    plugging: tuple[float, float]


FEWEST_CDPS = 15
_LENGTH = 4000.0  # m
_WELLS = {"A": 400.0, "B": 1200.0, "C": 2000.0, "D": 2800.0, "E": 3600.0}  # m along the line
_CHANNELS = (
    _Channel(400, 8, (0, 0)),
    _Channel(800, 4, (0.4, 0.7)),
    _Channel(2000, 10, (0, 0.4)),
    _Channel(2800, 7, (1, 0.9)),
    _Channel(3200, 6, (0.1, 0)),
)
_CHANNEL_WIDTH = 250.0  # m
_BANK_HEIGHT = 3.0  # m
_PLUGGED_SAND = Rock(3050, 2.0, 2350, 0.04)
# Shale compacts more than sand, so the beds above a channel arch by this share of its thickness.
_DRAPE = 0.25
_DRAPE_REACH = 60.0  # m

RECIPE = MADE_UP_WELLS["anderson"]
TOPS = np.array([bed.top for bed in RECIPE.beds])
ROCKS = np.array([MANNVILLE_SHALE if bed.rock == GAS_SAND else bed.rock for bed in RECIPE.beds])
REX = [bed.rock for bed in RECIPE.beds].index(GAS_SAND)
MARKERS = {"Fish Scales": 604, "Viking": 655, "Rex coal": 797, "Carbonate": 942}  # tops in the recipe


@dataclass(frozen=True)
class DeviatedWell:
    """A well that crosses from one column of rock to the next.

    Attributes
    ----------
    well
        The logs along its path, on measured depth.
    head
        The x and y of the wellhead, in m.
    stations
        Measured depth in m, and inclination and azimuth in degrees (3, stations).
    levels
        From the top of the logs down: a measured depth, its vertical depth, and the column of rock there.
    """

    well: Well
    head: tuple[float, float]
    stations: Floats
    levels: tuple[tuple[float, float, Well], ...]


@dataclass(frozen=True)
class Line:
    """A 2-D or 3-D earth, as a column of rock at each CDP.

    Attributes
    ----------
    cdps, x, y
        The CDP numbers, from 1, and their coordinates in m.
    columns
        The earth at each CDP. All share their depths and their overburden.
    horizons
        The depth of each regional marker at each CDP, in m, shallowest first.
    wells
        Each vertical well's index into `cdps`.
    blind
        The wells that are kept for scoring.
    channel_thickness
        In m, and zero outside the channels.
    grid
        In 3-D, the `inline` and `crossline` numbers of the CDPs.
    deviated
        The other wells.
    """

    cdps: Integers
    x: Floats
    y: Floats
    columns: tuple[Well, ...]
    horizons: dict[str, Floats]
    wells: dict[str, int]
    blind: tuple[str, ...]
    channel_thickness: Floats
    grid: dict[str, Integers] = field(default_factory=dict)
    deviated: dict[str, DeviatedWell] = field(default_factory=dict)

    @property
    def locations(self) -> xr.Coordinates:
        """The coordinates and any grid numbers, on `cdp`."""
        places = {"x": self.x, "y": self.y, **self.grid}
        return xr.Coordinates({"cdp": self.cdps} | {name: ("cdp", values) for name, values in places.items()})


def anderson_line(cdps: int = 81, seed: int = 0) -> Line:
    """Return 4 km of the beds of the `anderson` well, gently folded, with channels under the Rex coal.

    The seed draws the beds' changes of thickness and their fine layering. The fold, the channels and
    the wells stay where they are; wells and the axes of channels lie on the nearest CDP.
    """
    if cdps < FEWEST_CDPS:
        raise InputError(
            f"A line of {cdps} CDPs cannot hold its channels and wells: give {FEWEST_CDPS} or more."
        )
    random = np.random.default_rng(seed)
    x = np.linspace(0, _LENGTH, cdps)
    thickness, plugging = _channels(x)
    tops = _bed_tops(x, thickness, random)
    depth = regular_axis(TOPS[0], RECIPE.base, LOG_STEP)
    layering = _lateral_layering(x, depth.size, random)
    overburden = graded_overburden(TOPS[0], RECIPE.surface, RECIPE.beds[0].rock)
    wells = {name: _nearest(x, place) for name, place in _WELLS.items()}
    names = {index: name for name, index in wells.items()}
    columns = tuple(
        Well(
            names.get(at, f"CDP {at + 1}"),
            make_logs(depth, *_column(depth, tops[at], layering[at], thickness[at], plugging[at])),
            notes=MADE_UP_NOTES,
            target=float(tops[at, REX] + RECIPE.target - TOPS[REX]),
            overburden=overburden,
        )
        for at in range(cdps)
    )
    horizons = {name: tops[:, TOPS.tolist().index(top)] for name, top in MARKERS.items()}
    return Line(np.arange(1, cdps + 1), x, 0 * x, columns, horizons, wells, ("B", "C", "D"), thickness)


def true_sections(line: Line, earths: list[Earth], logs: list[xr.Dataset]) -> xr.Dataset:
    """Return the earths' `logs` in PP time by CDP, on the times that they share, and the channel's thickness."""
    sections = xr.concat(logs, "cdp", join="inner")
    return sections.assign_coords(line.locations if line.grid else {"cdp": line.cdps}).assign(
        channel_thickness=("cdp", line.channel_thickness, {"units": "m"}),
        target_time=("cdp", [earth.target_time for earth in earths], {"units": "s"}),
    )


def _nearest(x: Floats, place: float) -> int:
    return int(np.argmin(np.abs(x - place)))


def _channels(x: Floats) -> tuple[Floats, Floats]:
    """Return the thickness of channel sand, in m, and its share of shale plug."""
    thickness, plugging = np.zeros((2, x.size))
    for channel in _CHANNELS:
        across = (x - x[_nearest(x, channel.x)]) / (_CHANNEL_WIDTH / 2)
        inside = np.abs(across) <= 1
        thickness[inside] = channel.thickness - (channel.thickness - _BANK_HEIGHT) * across[inside] ** 4
        plugging[inside] = np.interp(across[inside], (-1, 1), channel.plugging)
    return thickness, plugging


def _lateral_weights(x: Floats, reach: float) -> Floats:
    """Return weights (CDPs, nodes) that turn white noise into unit variance, correlated over `reach` m."""
    nodes = np.arange(-reach, _LENGTH + 1.5 * reach, reach / 2)
    weights = np.exp(-2 * ((x[:, None] - nodes) / reach) ** 2)
    return weights / np.linalg.norm(weights, axis=1, keepdims=True)


def _bed_tops(x: Floats, channel_thickness: Floats, random: np.random.Generator) -> Floats:
    """Return the depth of each bed (CDPs, beds). The first bed takes up the structure."""
    weights = _lateral_weights(x, 1000.0)
    swell = np.tanh(weights @ random.standard_normal((weights.shape[1], TOPS.size - 1)))
    is_coal = np.array([bed.rock == COAL for bed in RECIPE.beds[:-1]])
    thickness = np.diff(TOPS) * (1 + np.where(is_coal, 0.3, 0.15) * swell)
    structure = 12 * (x / _LENGTH - 0.5) + 7 * np.cos(2 * np.pi * (x - 500) / 2800)
    drape = _DRAPE * np.where(TOPS[REX] >= TOPS, np.exp((TOPS - TOPS[REX]) / _DRAPE_REACH), 0)
    below = (
        TOPS[0] + np.cumsum(thickness, axis=1) + structure[:, None] - np.outer(channel_thickness, drape[1:])
    )
    return np.column_stack([np.full(x.size, TOPS[0]), below])


def _lateral_layering(x: Floats, count: int, random: np.random.Generator) -> Floats:
    """Return `fine_layering` (CDPs, 3, count): half of its variance is regional, and half local."""
    weights = _lateral_weights(x, 600.0)
    regional, *local = (fine_layering(random, count) for _ in range(weights.shape[1] + 1))
    return (regional + np.tensordot(weights, np.array(local), 1)) / np.sqrt(2)


def _column(
    depth: Floats, tops: Floats, layering: Floats, thickness: float, plugging: float
) -> tuple[Floats, Floats, Floats]:
    """Return Vp, Vs and density at one CDP, with the layering stretched to follow the beds."""
    rocks = ROCKS[np.searchsorted(tops, depth, side="right") - 1]
    in_channel = (depth >= tops[REX]) & (depth < tops[REX] + thickness)
    rocks[in_channel] = (1 - plugging) * np.array(GAS_SAND) + plugging * np.array(_PLUGGED_SAND)
    in_recipe = np.interp(depth, [*tops, depth[-1]], [*TOPS, depth[-1]])
    return laminate(rocks, np.array([np.interp(in_recipe, depth, series) for series in layering]))
