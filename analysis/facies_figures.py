"""The probability of a facies beside the well's labels, and how far such probabilities can be relied on."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from .facies import PROBABILITY
from .report import Plate
from .style import MARKERS, sheet, with_legend

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A well's labels, and each backend's estimate there.
Scored = tuple[xr.Dataset, Mapping[str, xr.Dataset]]
_BINS, _FEWEST_IN_A_BIN, _MOST_TRACKS = 8, 10, 8


def facies_plates(wells: Sequence[Scored], palette: Mapping[str, str]) -> list[Plate]:
    """Return the first well's tracks and the reliability over all, for the estimates that have probabilities."""
    wells = [(truth, {k: one for k, one in found.items() if PROBABILITY in one}) for truth, found in wells]
    if not (wells := [well for well in wells if well[1]]):
        return []
    target = wells[0][0].attrs["target"]
    reliable = "How often a facies was there, against its probability, over all the facies. On the diagonal they agree."
    return [
        Plate(
            "facies",
            f"The probability of {target}, over the beds of it.",
            partial(_tracks, *wells[0], palette),
        ),
        Plate("reliability", reliable, partial(_reliability, wells, palette)),
    ]


def _tracks(truth: xr.Dataset, estimates: Mapping[str, xr.Dataset], palette: Mapping[str, str]) -> "Figure":
    names, target = list(estimates)[-_MOST_TRACKS:], truth.attrs["target"]
    time, labels = 1000 * truth["time"].values, truth["label"].values
    figure, axes = sheet(1, len(names), (max(4, 1 + 1.5 * len(names)), 6))
    for panel, name in zip(axes, names, strict=True):
        probability = estimates[name][PROBABILITY].reindex(facies=[target]).fillna(0)
        panel.fill_betweenx(
            time, 0, labels == target, step="mid", color="0.85", lw=0, label=f"{target} in the well"
        )
        panel.plot(probability.values.reshape(-1, time.size)[0], time, color=palette[name], lw=1.1)
        panel.set(title=name, xlabel="Probability", xlim=(-0.03, 1.03), xticks=[0, 0.5, 1])
    axes[0].set(ylabel="PP time (ms)", ylim=time[labels != ""][[-1, 0]])
    return with_legend(figure)


def _reliability(wells: Sequence[Scored], palette: Mapping[str, str]) -> "Figure":
    figure, (panel,) = sheet(1, 1, (5, 5.4))
    panel.plot([0, 1], [0, 1], color="0.6", lw=0.8, ls=":", label="reliable")
    for number, name in enumerate(wells[0][1]):
        pairs = []
        for truth, estimates in wells:
            given, labels = estimates[name][PROBABILITY], truth["label"].values
            is_so = np.broadcast_to(given["facies"].values[:, None] == labels, given.shape)
            pairs.append(np.stack([given.values, is_so])[..., labels != ""].reshape(2, -1))
        given, happened = np.hstack(pairs)
        bins = np.minimum(given * _BINS, _BINS - 1).astype(int)
        counts = np.bincount(bins)
        means = [
            (np.bincount(bins, one) / counts.clip(1))[counts >= _FEWEST_IN_A_BIN] for one in (given, happened)
        ]
        panel.plot(*means, marker=MARKERS[number % len(MARKERS)], mfc="none", color=palette[name], label=name)
    panel.set(xlabel="Probability given", ylabel="Share of samples with that facies", aspect=1)
    return with_legend(figure, 4)
