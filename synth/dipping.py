"""A made-up 3-D earth: the beds of the `anderson` well, dipping, with a gas channel and a deviated well.

Places are in m from the central CDP: `along` the inlines, and `across` them.
"""

from dataclasses import replace

import numpy as np

from ..geodata.arrays import Floats, regular_axis, running_integral
from ..geodata.errors import InputError
from ..geodata.well import Well, make_logs
from .line import FEWEST_CDPS, MARKERS, RECIPE, REX, ROCKS, TOPS, DeviatedWell, Line
from .made_up_wells import GAS_SAND, MADE_UP_NOTES
from .strata import LOG_STEP, fine_layering, graded_overburden, laminate

_INLINES, _MOST_CROSSLINES = 9, 555  # as many CDPs as the longest 2-D line
_FIRST_INLINE, _FIRST_CROSSLINE = 101, 2001
_BIN = 25.0  # m
_CENTRE = (452_000.0, 5_812_000.0)  # m
_INLINE_AZIMUTH, _DIP_AZIMUTH, _DIP = 70.0, 40.0, 11.0  # degrees
_OBLIQUITY = np.radians(_INLINE_AZIMUTH - _DIP_AZIMUTH)

# The beds fold between straight flanks, so that they stay within the same depths on a survey of any length.
_FLANK, _STRAIGHTNESS = 600.0, 0.98  # m from crest to trough; 1 would make the hinges sharp
_FOLD_SCALE = np.tan(np.radians(_DIP)) * _FLANK / np.pi / _STRAIGHTNESS
_RELIEF = 2 * _FOLD_SCALE * np.arcsin(_STRAIGHTNESS)
# The traces end with the fastest column, on a crest. The last 50 m keep the deepest marker on them in a trough.
_DEPTH = regular_axis(TOPS[0], RECIPE.base + _RELIEF + 50, LOG_STEP)
_CREST_DEPTH = regular_axis(_DEPTH[0] - _RELIEF - 1, _DEPTH[-1], LOG_STEP)
_OVERBURDEN = graded_overburden(TOPS[0], RECIPE.surface, RECIPE.beds[0].rock)
_LAYERING_REACH = 500.0  # m

_CHANNEL_WIDTH, _CHANNEL_THICKNESS = 100.0, 12.0  # m
_MEANDER_SWING, _MEANDER_LENGTH = 50.0, 700.0  # m

_WELLHEAD = (-100.0, -60.0)  # m along and across, from where the well meets the channel
_BUILD, _INCLINATION = (300.0, 450.0), 17.0  # m of measured depth, and the degrees reached
_FIRST_LOGGED, _STATION_STEP, _LEVEL_STEP = 490.0, 30.0, 50.0  # m


def dipping_survey(crosslines: int = 81, seed: int = 0) -> Line:
    """Return nine inlines over dipping beds, with a gas channel that meanders under the Rex coal.

    Well A is vertical and misses the channel. B is deviated down-dip and meets it. C is vertical, in the
    channel, and blind. More crosslines show more of the same earth. The seed draws its fine layering.
    """
    if not FEWEST_CDPS <= crosslines <= _MOST_CROSSLINES:
        raise InputError(
            f"line.cdps={crosslines} counts the crosslines of line=dipping, which has {_INLINES} inlines. "
            f"Give {FEWEST_CDPS} to {_MOST_CROSSLINES}."
        )
    random = np.random.default_rng(seed)
    layering = np.array([fine_layering(random, _CREST_DEPTH.size) for _ in range(3)])
    row, place = np.divmod(np.arange(_INLINES * crosslines), crosslines)
    along, across = _BIN * (place - crosslines // 2), _BIN * (row - _INLINES // 2)
    off_axis = np.abs(across - _channel_axis(along))
    first, last = (np.flatnonzero(place == round(share * (crosslines - 1))) for share in (0.15, 0.85))
    inner = first[1:-1]
    return Line(
        np.arange(1, row.size + 1),
        *_coordinates(along, across),
        columns=tuple(_column(*at, layering) for at in zip(along, across, strict=True)),
        horizons={name: top + _structure(along, across) for name, top in MARKERS.items()},
        wells={"A": int(inner[off_axis[inner].argmax()]), "C": int(last[off_axis[last].argmin()])},
        blind=("C",),
        channel_thickness=_channel_thickness(along, across),
        grid={"inline": _FIRST_INLINE + row, "crossline": _FIRST_CROSSLINE + place},
        deviated={"B": _deviated_well(layering)},
    )


def _coordinates(along: Floats, across: Floats) -> tuple[Floats, Floats]:
    """Return eastings and northings, to the centimetre that SEG-Y holds."""
    east, north = np.sin(np.radians(_INLINE_AZIMUTH)), np.cos(np.radians(_INLINE_AZIMUTH))
    x, y = _CENTRE[0] + along * east - across * north, _CENTRE[1] + along * north + across * east
    return x.round(2), y.round(2)


def _structure(along: Floats, across: Floats) -> Floats:
    """Return how far the beds lie below their depth on a crest, in m."""
    down_dip = along * np.cos(_OBLIQUITY) + across * np.sin(_OBLIQUITY)
    return _RELIEF / 2 + _FOLD_SCALE * np.arcsin(_STRAIGHTNESS * np.sin(np.pi * down_dip / _FLANK))


def _channel_axis(along: Floats) -> Floats:
    return _MEANDER_SWING * np.sin(2 * np.pi * along / _MEANDER_LENGTH)


def _channel_thickness(along: Floats, across: Floats) -> Floats:
    to_bank = (across - _channel_axis(along)) / (_CHANNEL_WIDTH / 2)
    return _CHANNEL_THICKNESS * np.maximum(1 - to_bank**4, 0)


def _well(along: Floats, across: Floats, vertical: Floats, measured: Floats, layering: Floats) -> Well:
    """Return the logs at the points of a path. Half of the layering's variance is regional, and half local."""
    on_crest = vertical - _structure(along, across)
    rocks = ROCKS[np.searchsorted(TOPS[1:], on_crest, side="right")]
    rocks[(on_crest >= TOPS[REX]) & (on_crest < TOPS[REX] + _channel_thickness(along, across))] = GAS_SAND
    regional, one, other = (
        np.array([np.interp(on_crest, _CREST_DEPTH, series) for series in part]) for part in layering
    )
    turn = (along - across) / _LAYERING_REACH
    blended = (regional + np.cos(turn) * one + np.sin(turn) * other) / np.sqrt(2)
    target = float(np.interp(RECIPE.target, on_crest, measured))
    return Well("dipping", make_logs(measured, *laminate(rocks, blended)), MADE_UP_NOTES, target=target)


def _column(along: float, across: float, layering: Floats) -> Well:
    well = _well(np.array(along), np.array(across), _DEPTH, _DEPTH, layering)
    return replace(well, overburden=_OVERBURDEN)


def _deviated_well(layering: Floats) -> DeviatedWell:
    """Return a well that builds its angle on a circular arc above the logs, and then runs straight."""
    measured = regular_axis(0, 2 * _DEPTH[-1], LOG_STEP)
    tilt = np.radians(np.interp(measured, _BUILD, (0, _INCLINATION)))
    vertical, reach = (running_integral(part(tilt), measured) for part in (np.cos, np.sin))
    along, across = _WELLHEAD[0] + reach * np.cos(_OBLIQUITY), _WELLHEAD[1] + reach * np.sin(_OBLIQUITY)
    logged = np.flatnonzero((measured > _FIRST_LOGGED - LOG_STEP / 2) & (vertical <= _DEPTH[-1]))
    stations = np.r_[0 : logged[-1] : round(_STATION_STEP / LOG_STEP), logged[-1]]
    x, y = _coordinates(along[0], across[0])
    return DeviatedWell(
        _well(along[logged], across[logged], vertical[logged], measured[logged], layering),
        (float(x), float(y)),
        np.array([measured[stations], np.degrees(tilt[stations]), np.full(stations.size, _DIP_AZIMUTH)]),
        tuple(
            (float(measured[at]), float(vertical[at]), _column(along[at], across[at], layering))
            for at in logged[:: round(_LEVEL_STEP / LOG_STEP)]
        ),
    )
