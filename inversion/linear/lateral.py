"""A prior of continuity along horizons, which keeps lateral edges.

Each CDP is solved with its neighbours, after they are shifted to its times. It keeps what its own data determine
well, and borrows the rest.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, Integers, extrapolate, step_of
from ...geodata.errors import UnsuitableError
from ...geodata.gather import Mode
from ...geodata.survey import Survey
from ...synth.filters import apply_response, cosine_frequencies
from ...synth.resampling import resample
from ..batches.angle_bins import as_angle_gathers
from ..batches.batch import Batch, Recording
from ..batches.from_survey import batches
from . import thresholds
from .equations import NormalEquations


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    """A batch of one CDP's gather and then its neighbours', flattened to its times, with their distances in CDPs."""

    index: int
    batch: Batch
    distances: Floats


def grid_steps(coords: xr.Dataset | xr.Coordinates, count: int) -> Integers:
    """Return each CDP's (row, column): its rank in inline and crossline, or else along the line."""
    if "inline" in coords:
        ranks = [np.unique(coords[name].values, return_inverse=True)[1] for name in ("inline", "crossline")]
        return np.stack(ranks, axis=1)
    return np.stack([np.zeros(count, dtype=int), np.arange(count)], axis=1)


def neighbourhoods(survey: Survey, modes: tuple[Mode, ...], radius: int) -> Iterator[Neighbourhood]:
    """Yield each gather with the live ones within `radius` steps. A halo CDP gets no neighbours."""
    if "cdp" not in survey.leading:
        raise UnsuitableError("lateral continuity needs a line or a volume")
    singles = {}
    for members, batch in batches(survey, modes):
        by_angle = as_angle_gathers(batch)
        singles |= {int(index): by_angle.single(place) for place, index in enumerate(members)}
    count = survey.leading["cdp"]
    steps = grid_steps(survey.pp.traces.coords, count) if survey.grid is None else survey.grid.values
    is_halo = np.zeros(count, dtype=bool) if survey.halo is None else survey.halo.values
    horizons = (
        np.zeros((count, 1)) if survey.horizons is None else survey.horizons.transpose("cdp", ...).values
    )
    numbers = np.arange(len(singles)).reshape(*survey.leading.values())
    for line in np.moveaxis(numbers, list(survey.leading).index("cdp"), -1).reshape(-1, count):
        for cdp, index in enumerate(line):
            centre, near = singles[index], np.flatnonzero(np.abs(steps - steps[cdp]).max(axis=1) <= radius)
            others = [
                n for n in near if n != cdp and not is_halo[cdp] and singles[line[n]].recordings[0].live.any()
            ]
            dips = [np.interp(centre.time, horizons[cdp], horizons[n] - horizons[cdp]) for n in others]
            recordings = tuple(
                _with_neighbours(centre, place, [singles[line[n]] for n in others], dips)
                for place in range(len(modes))
            )
            places = steps[[cdp, *others]]
            yield Neighbourhood(
                int(index),
                replace(centre, recordings=recordings),
                np.linalg.norm(places[:, None] - places, axis=2),
            )


def solve_lateral(equations: NormalEquations, correlation: Floats) -> tuple[Floats, Floats]:
    """Return the first gather's unknowns, given all of them, and the Cholesky factor of their precision.

    The prior is the usual one times the `correlation` between gathers, which share the first one's operator.
    In the Hessian's eigenvectors that is kriging, one direction at a time: what the data determine well is
    left alone, and what they do not is borrowed from the neighbours.
    """
    information, directions = np.linalg.eigh(equations.hessian)
    information = np.maximum(information - 1, 0)
    eigenvalues, mixtures = np.linalg.eigh(correlation)
    gradients = mixtures.T @ (equations.data @ equations.matrix @ directions)
    gains = (correlation[0] @ mixtures)[:, None] / (eigenvalues[:, None] * information + 1)
    variance = np.maximum(1 - (correlation[0] @ mixtures) @ gains * information, 1e-12)
    return directions @ np.sum(gains * gradients, axis=0), np.linalg.cholesky(
        directions / variance @ directions.T
    )


def _with_neighbours(centre: Batch, place: int, neighbours: list[Batch], dips: list[Floats]) -> Recording:
    """Return a recording followed by its neighbours', with its own samples in place of theirs at edges and gaps."""
    from scipy.ndimage import gaussian_filter1d

    own = centre.recordings[place]
    if not neighbours or not own.live.any():
        return replace(own, traces=np.repeat(own.traces, 1 + len(neighbours), axis=0))
    differences = np.zeros((len(neighbours), *own.traces.shape[1:]))
    for number, (other, dip) in enumerate(zip(neighbours, dips, strict=True)):
        neighbour = other.recordings[place]
        times = extrapolate(
            own.time, centre.own_time(own.mode, centre.time), other.own_time(own.mode, centre.time + dip)
        )
        shared = min(own.positions.size, neighbour.positions.size)
        differences[number, :shared] = np.nan_to_num(
            resample(neighbour.traces[0, :shared], neighbour.time, times) - own.traces[0, :shared]
        )
    period = 1 / own.wavelets[0].band(0.5)[1] / step_of(own.time)
    power = gaussian_filter1d(differences.mean(axis=1) ** 2, period / 2)
    median_power = np.median(power[:, own.live.any(axis=0)], axis=1)
    median_power = (
        np.min(median_power, where=median_power > 0, initial=median_power.max()) + np.finfo(float).tiny
    )
    edge_share = 1 - 1 / (1 + np.minimum(power / median_power / thresholds.EDGE_POWER_RATIO, 1e6) ** 4)
    # Cutting an edge out spreads energy beyond the wavelet's band, where whitening would amplify it.
    frequency, amplitude = own.wavelets[0].spectrum()
    band = np.interp(
        cosine_frequencies(own.time.size, step_of(own.time)), frequency, 2 * amplitude / amplitude.max()
    )
    differences -= apply_response(differences * edge_share[:, None], np.minimum(band, 1))
    return replace(own, traces=np.concatenate([own.traces, own.traces + differences]))
