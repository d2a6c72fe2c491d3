"""The least-squares fit of a few AVO terms to the traces at each time."""

import numpy as np

from ...geodata.arrays import Floats, Mask


def stacked_terms(weights: Floats, traces: Floats, live: Mask) -> tuple[Floats, Floats]:
    """Return the (term, gather, time) sizes of (term, angle, time) weights, and their (time, term) noise gain.

    Both are NaN at times whose `live` angles cannot tell the terms apart.
    """
    matrices = (weights * live).T  # time, angle, term
    stacking = np.linalg.pinv(matrices)
    stacking[np.linalg.matrix_rank(matrices) < len(weights)] = np.nan
    return np.einsum("tpa,gat->pgt", stacking, np.where(live, traces, 0)), np.sum(stacking**2, axis=2)
