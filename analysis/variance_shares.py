"""How much of a score's variance each key of a design explains.

The score is fitted by a sparse sum of polynomials in one key, to degree 8, or in two. Intervals come from fitting
again to resampled errors. A warning says that there are too few points if there are under ten for each key, or if
the fit leaves over a quarter of the variance unexplained. Interactions of three keys count as unexplained.
"""

from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
import pandas as pd
import xarray as xr
from numpy.polynomial.legendre import legvander

from ..geodata.arrays import Floats
from ..geodata.checks import warn
from ..geodata.errors import InputError, suggest
from .tables import design_keys
from .views import View

_DEGREE, _JOINT_DEGREE = 8, 6  # the highest of one key's polynomial, and the highest sum of two keys'
_MOST_TERMS = 60
_RESAMPLES = 100
_FEWEST_POINTS_A_KEY = 10
_MOST_UNEXPLAINED = 0.25


@dataclass(frozen=True)
class Expansion:
    """A score as a sum of orthonormal polynomials of one or two keys.

    Attributes
    ----------
    values, scores
        Each key's value, and the score, at each point that has one.
    terms, owners
        The (point, term) polynomials, and which keys each is of, as (term, key).
    coefficients, errors
        The fit, and each point's error when it is left out.
    """

    values: dict[str, np.ndarray]
    scores: Floats
    terms: Floats
    owners: np.ndarray
    coefficients: Floats
    errors: Floats

    @classmethod
    def of(cls, scores: xr.DataArray) -> "Expansion":
        """Fit one backend's scores, averaged over the draws and, in a design, over any swept keys."""
        keys = design_keys(scores) or [str(dim) for dim in scores.dims if dim not in ("realisation", "seed")]
        apart = ["point"] if "point" in scores.dims else keys
        mean = scores.mean([dim for dim in scores.dims if dim not in apart], skipna=False)
        known = np.isfinite(mean.values.ravel())
        if not keys or known.sum() < 3:
            raise InputError(
                f"sensitivity needs scores at many values of some keys, not {known.sum()}. Run a design."
            )
        values = {
            key: mean[key].broadcast_like(mean).transpose(*mean.dims).values.ravel()[known] for key in keys
        }
        bases = [_basis(column) for column in values.values()]
        terms = [(column, [at]) for at, basis in enumerate(bases) for column in basis.T]
        for (one, first), (other, second) in combinations(enumerate(bases), 2):
            degrees = product(range(first.shape[1]), range(second.shape[1]))
            terms += [
                (first[:, i] * second[:, j], [one, other]) for i, j in degrees if i + j + 2 <= _JOINT_DEGREE
            ]
        matrix = np.array([column for column, _ in terms]).reshape(-1, known.sum()).T
        owners = np.array([np.isin(range(len(keys)), own) for _, own in terms], bool).reshape(-1, len(keys))
        y = mean.values.ravel()[known]
        return cls(values, y, matrix, owners, *_sparse_fit(matrix, y))

    def shares(self, coefficients: Floats, errors: Floats) -> Floats:
        """Return each key's share of the variance alone, and with its interactions, as (2, key)."""
        power = coefficients**2 / (coefficients @ coefficients + np.mean(errors**2) or np.inf)
        return np.array([(power * (self.owners.sum(axis=1) == 1)) @ self.owners, power @ self.owners])

    def effect(self, key: str) -> Floats:
        """Return the mean score that the fit gives at each point's value of one key."""
        own = self.owners[:, list(self.values).index(key)] & (self.owners.sum(axis=1) == 1)
        return np.mean(self.scores - self.terms @ self.coefficients) + self.terms @ (self.coefficients * own)

    @property
    def unexplained(self) -> float:
        """The share of the variance that the fit does not predict."""
        left = np.mean(self.errors**2)
        return float(left / (self.coefficients @ self.coefficients + left or np.inf))

    @property
    def caveat(self) -> str:
        """Why the shares are doubtful, if they are."""
        count, wanted = self.scores.size, _FEWEST_POINTS_A_KEY * len(self.values)
        if count < wanted:
            return f"{count} points are too few to rank {len(self.values)} keys. Use {wanted} or more."
        if self.unexplained > _MOST_UNEXPLAINED:
            return (
                f"The fit leaves {self.unexplained:.0%} of the variance unexplained: {count} points are too few for so "
                "rough a score. Add points."
            )
        return ""

    def table(self) -> pd.DataFrame:
        """Return the shares, with intervals from fits to resampled errors."""
        random, fitted = np.random.default_rng(0), self.terms @ self.coefficients
        again = [
            _sparse_fit(self.terms, fitted + random.choice(self.errors, fitted.size))
            for _ in range(_RESAMPLES)
        ]
        share, total = self.shares(self.coefficients, self.errors)
        low, high = np.quantile([self.shares(*fit)[0] for fit in again], [0.025, 0.975], axis=0)
        # What the fit misses may be any key's.
        low, high = (
            np.minimum(low, share),
            (np.maximum(high, share) + self.unexplained / np.sqrt(fitted.size) * 2).clip(0, 1),
        )
        table = pd.DataFrame(
            {"key": list(self.values), "share": share, "low": low, "high": high, "total": total}
        )
        table = table.sort_values(["share", "total"], ascending=False, ignore_index=True)
        table.attrs = {"points": fitted.size, "unexplained": self.unexplained, "warning": self.caveat}
        return table


def _basis(values: np.ndarray) -> Floats:
    """Return (point, degree) functions of a key's rank, orthonormal over the points, or of its options."""
    levels, level = np.unique(values, return_inverse=True)
    if values.dtype.kind in "iuf":
        rank = (np.cumsum(counts := np.bincount(level)) - counts / 2)[level] / values.size
        functions = legvander(2 * rank - 1, min(_DEGREE, levels.size - 1))
    else:
        functions = np.c_[np.ones(values.size), level[:, None] == np.arange(1, levels.size)]
    return np.linalg.qr(functions).Q[:, 1:] * np.sqrt(values.size)


def _sparse_fit(terms: Floats, scores: Floats) -> tuple[Floats, Floats]:
    """Return the coefficients of the few terms that pay for their place, and the errors of leaving out each point.

    Terms are added greedily, and their number minimises the extended Bayesian information criterion.
    """
    count, size = terms.shape
    centred, y = terms - terms.mean(axis=0), scores - scores.mean()
    left, residual, chosen = centred.copy(), y.copy(), []
    floor = 1e-12 * (y @ y) + 1e-24 * (scores @ scores) + 1e-300
    costs = [count * np.log(y @ y + floor)]
    for _ in range(min(_MOST_TERMS, size, count // 3)):
        norms = np.einsum("ij,ij->j", left, left)
        chosen.append(
            best := int(np.argmax((residual @ left) ** 2 / np.where(norms > 1e-6 * count, norms, np.inf)))
        )
        direction = left[:, best] / np.sqrt(norms[best] or 1)
        residual -= direction * (direction @ residual)
        left -= np.outer(direction, direction @ left)
        costs.append(count * np.log(residual @ residual + floor) + len(chosen) * np.log(count * size))
    chosen = chosen[: np.argmin(costs)]
    coefficients, inverse = np.zeros(size), np.linalg.pinv(centred[:, chosen])
    coefficients[chosen] = inverse @ y
    leverage = 1 / count + np.einsum("ij,ji->i", centred[:, chosen], inverse)
    errors = (y - centred @ coefficients) / np.maximum(1 - leverage, 1e-3)
    return coefficients, errors * (errors @ errors > floor)


def scored_backends(results: xr.Dataset, view: View) -> list[str]:
    """Return the backends whose score varies between the jobs."""
    scores = view.of(results).transpose("backend", ...)
    rows = (row[np.isfinite(row)] for row in scores.values.reshape(scores.shape[0], -1))
    return [
        str(name)
        for name, row in zip(scores["backend"].values, rows, strict=True)
        if row.size > 2 and np.ptp(row) > 1e-6 * np.abs(row).max()
    ]


def sensitivity(
    results: xr.Dataset,
    backend: str | None = None,
    *,
    score: str = "error_ratio",
    property: str = "vp_vs",
    window: str = "long",
) -> pd.DataFrame:
    """Rank the keys of a design by the share of a score's variance that each explains.

    The shares are Sobol' indices. The score, averaged over the draws, is fitted by a sparse sum of orthonormal
    polynomials in the ranks of one key or of two. A key's share is the sum of its terms' squared coefficients, over
    the variance. Shares depend on the ranges of the design: a key matters more if its range is wider.

    Parameters
    ----------
    results : Dataset
        What `run` returned for a design or, less well, for a grid.
    backend : str, optional
        It may be left out if the score of only one varies.
    score, property, window : str
        What is explained.

    Returns
    -------
    DataFrame
        A row for each `key`, the most influential first. `share` is its first-order index, from 0 to 1, and `low`
        and `high` bound that at 95%, by resampling the fit's errors. `total` adds its interactions with each other
        key. `attrs` holds the `points` used, the share that is `unexplained`, and any `warning`.

    Raises
    ------
    InputError
        If a name is not in the results, or no key varies.

    Warns
    -----
    InputWarning
        If there are under ten points a key, if over a quarter of the variance is unexplained, or if points failed.

    Examples
    --------
    >>> from avobench.analysis import sensitivity
    >>> from avobench.experiments import run
    >>> keys = {"backends": ["prestack"], "realisations": 1, "acquisition.sample_ms": 4}
    >>> results = run(keys, design={"faults.ps_gain": (0.5, 2), "noise.snr": (1, 16, "log")}, points=20, out="study")
    >>> sensitivity(results)["key"].tolist()
    ['noise.snr', 'faults.ps_gain']
    """
    scores = (view := View(score, property, window)).checked(results)
    if "backend" in scores.dims:
        names = scores["backend"].values.tolist()
        varying = scored_backends(results, view) if backend is None and len(names) > 1 else names
        if (backend := varying[0] if backend is None and len(varying) == 1 else backend) not in names:
            raise InputError(
                f"backend={backend} is not a backend of these results. {suggest(str(backend), names)}"
            )
        scores = scores.sel(backend=backend, drop=True)
    table = Expansion.of(scores).table()
    if (missing := scores.sizes.get("point", 0) - table.attrs["points"]) > 0:
        warn(
            f"{missing} points have no score, and are left out. If they are the hard ones, the shares are biased."
        )
    if table.attrs["warning"]:
        warn(table.attrs["warning"])
    return table
