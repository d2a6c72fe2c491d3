"""From any backend's estimate to the probability of each facies, its skill, and a net thickness."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from scipy.special import logsumexp, softmax

from ..geodata.arrays import Floats, Integers, step_of
from .reference import band_limited_variables

Names = NDArray[np.str_]
PROBABILITY = "facies_probability"
PERCENTILES = (10, 50, 90)
# What the results hold for each backend and draw, with its units.
FACIES_SCORES = {
    "facies_skill": "1",
    "facies_blind": "1",
    "net_thickness": "m",
    "net_thickness_true": "m",
} | {f"net_thickness_p{percent}": "m" for percent in PERCENTILES}
_POWERS = np.array([0, 0.1, 0.2, 0.35, 0.5, 0.7, 1])
_FOLDS, _BLOCKS = 5, 20
_DEGREES_OF_FREEDOM = 8
_POOLED_SHARE = 0.03  # of all the samples: the weight of the classes' common covariance in each one's


def features_of(estimate: xr.Dataset, background: xr.Dataset, high_cut: tuple[float, float]) -> Floats:
    """Return (…, time, 2, property) logarithms of the high-cut Zp, Vp/Vs and density: whole, and less the background.

    An estimate that has none of them gives its first property.
    """
    found, smooth = (band_limited_variables(one, high_cut) for one in (estimate, background))
    names = [name for name in ("zp", "vp_vs", "rho") if name in found] or list(found)[:1]
    logs, base = (
        np.log(np.abs(np.stack([curves[name].values for name in names], axis=-1), dtype=float) + 1e-30)
        for curves in (found, smooth)
    )
    return np.stack([logs, logs - base], axis=-2)


class Examples(NamedTuple):
    """One well's (draw, time, 2, property) features, and its label at each time, which is empty where it has none."""

    features: Floats
    labels: Names


@dataclass(frozen=True, eq=False)
class Classes:
    """Facies as Student's t distributions of one `kind` of features, with the likelihood raised to a `power`.

    A power below 1 draws the probabilities toward the `proportions`, and makes up for what the classes overfit.
    """

    names: Names
    proportions: Floats
    means: Floats
    covariances: Floats
    kind: int
    power: float = 1.0

    @classmethod
    def fit(cls, wells: Sequence[Examples]) -> "Classes":
        """Return the classes whose kind and power best predict wells that are left out, or parts of a single one."""
        parts = []
        for number, (features, labels) in enumerate(wells):
            known = np.flatnonzero(labels != "")
            blocks = np.arange(known.size) * _BLOCKS // known.size
            folds = np.full(known.size, number) if len(wells) > 1 else blocks % _FOLDS
            parts += [(draw[known], labels[known], folds) for draw in features]
        features, labels, folds = map(np.concatenate, zip(*parts, strict=True))
        names, codes = np.unique(labels, return_inverse=True)
        errors = np.zeros((2, _POWERS.size))
        for kind, fold in product(range(2), np.unique(folds)):
            if (kept := folds != fold).any():
                trial = cls._of(names, features[kept], codes[kept], kind)
                predicted = trial._weighed(_POWERS[:, None, None] * trial._log_likelihoods(features[~kept]))
                errors[kind] += np.sum((predicted - np.eye(names.size)[codes[~kept]]) ** 2, axis=(1, 2))
        kind, best = np.unravel_index(errors.argmin(), errors.shape)
        return cls._of(names, features, codes, int(kind), float(_POWERS[best]))

    @classmethod
    def _of(cls, names: Names, features: Floats, codes: Integers, kind: int, power: float = 1.0) -> "Classes":
        values, members = features[:, kind], np.eye(names.size)[codes]
        counts, weight = members.sum(axis=0), _POOLED_SHARE * len(values)
        means = members.T @ values / counts.clip(1)[:, None]
        scatter = np.einsum("nk,ni,nj->kij", members, values - means[codes], values - means[codes])
        pooled = scatter.sum(axis=0) / len(values) + 1e-8 * np.eye(values.shape[1])
        covariances = (scatter + weight * pooled) / (counts + weight)[:, None, None]
        return cls(names, counts / len(values), means, covariances, kind, power)

    def probabilities(self, features: Floats) -> Floats:
        """Return the (…, facies, time) probabilities."""
        return self._weighed(self.power * self._log_likelihoods(features)).swapaxes(-1, -2)

    def log_odds(self, features: Floats, name: str) -> Floats:
        """Return how much the (…, time) features favour one facies over the rest, whatever the power."""
        logs, is_it = self._log_likelihoods(features) + np.log(self.proportions), self.names == name
        return np.asarray(logsumexp(logs[..., is_it], axis=-1)) - np.asarray(
            logsumexp(logs[..., ~is_it], axis=-1)
        )

    def _log_likelihoods(self, features: Floats) -> Floats:
        from scipy.stats import multivariate_t

        values, scale = features[..., self.kind, :], 1 - 2 / _DEGREES_OF_FREEDOM
        logs = [
            multivariate_t.logpdf(
                values.reshape(-1, mean.size), mean, scale * covariance, _DEGREES_OF_FREEDOM
            )
            for mean, covariance in zip(self.means, self.covariances, strict=True)
        ]
        return np.transpose(logs).reshape(*values.shape[:-1], -1)

    def _weighed(self, log_likelihoods: Floats) -> Floats:
        return softmax(log_likelihoods + np.log(self.proportions + 1e-300), axis=-1)


def skill(probabilities: Floats, names: Names, labels: Names) -> Floats:
    """Return 1 less the Brier score of (…, facies, time) probabilities over that of the labels' own proportions.

    A facies that has no probability counts as ruled out. With a single facies there is no skill, and it is NaN.
    """
    known = labels != ""
    is_so = names[:, None] == labels[known]
    brier = np.sum((probabilities[..., known] - is_so) ** 2, axis=-2) + ~is_so.any(axis=0)
    proportions = np.unique(labels[known], return_counts=True)[1] / known.sum()
    return 1 - brier.mean(axis=-1) / (1 - proportions @ proportions or np.nan)


def sample_thicknesses(estimate: xr.Dataset, background: xr.Dataset) -> Floats:
    """Return the (…, time) thickness of each sample, in m, by the estimate's Vp or else the background's."""
    rock = estimate if "zp" in estimate and "rho" in estimate else background
    return rock["zp"].values / rock["rho"].values * step_of(estimate["time"].values) / 2


def net_thicknesses(probability: Floats, odds: Floats, thicknesses: Floats) -> Floats:
    """Return a facies' net thickness in each sample of the posterior, given their (sample, time) `odds` for it.

    At each time the facies goes to those samples that favour it most, as many as its `probability` says. The
    probabilities thus stay calibrated, and the samples supply the correlation between times.
    """
    ranks = (odds.argsort(axis=0).argsort(axis=0) + 0.5) / len(odds)
    return (ranks > 1 - probability) @ thicknesses


def facies_scores(
    estimate: xr.Dataset, background: xr.Dataset, truth: xr.Dataset, is_blind: bool
) -> xr.Dataset:
    """Return the scores of an estimate's probabilities. `truth` has a `label` and a `thickness` at each time."""
    probability, labels, target = estimate[PROBABILITY], truth["label"].values, truth.attrs["target"]
    names, dims = probability["facies"].values.astype(str), probability.dims[:-2]
    of_target = probability.values[..., names == target, :].sum(axis=-2)
    found = {
        "facies_skill": skill(probability.values, names, labels),
        "facies_blind": float(is_blind),
        "net_thickness": np.sum(of_target * sample_thicknesses(estimate, background), -1, where=labels != ""),
        "net_thickness_true": truth["thickness"].values[labels == target].sum(),
    }
    return xr.Dataset(
        {name: (dims, np.broadcast_to(one, of_target.shape[:-1])) for name, one in found.items()}
    )
