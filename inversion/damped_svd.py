"""The small linear system of each depth sample, solved by damped singular value decomposition."""

from dataclasses import dataclass

import numpy as np

from ..geodata.arrays import Floats

_SINGULAR = 1e-10


@dataclass(frozen=True, eq=False)
class SampleInverse:
    """The generalised inverse at every sample.

    Attributes
    ----------
    weights
        (sample, unknown, trace): an unknown is the sum of the traces times these.
    condition_number
        The largest singular value over the smallest; infinite where too few traces are live.
    resolution
        (sample, estimated, true): how much of each true unknown enters each estimate.
    """

    weights: Floats
    condition_number: Floats
    resolution: Floats


def damped_inverse(design: Floats, damping: float) -> SampleInverse:
    """Return V Λ (Λ² + ε²)⁻¹ Uᵀ for each (sample, trace, unknown) matrix, with ε = damping × its largest Λ.

    With no damping this is least squares. A row of zeros is a missing trace.
    """
    left, singular, right = np.linalg.svd(design, full_matrices=False)
    largest = singular[:, :1]
    kept = singular > _SINGULAR * largest
    gain = np.where(kept, singular, 0) / np.where(kept, singular**2 + (damping * largest) ** 2, 1)
    weights = (right.mT * gain[:, None]) @ left.mT
    determined = kept.sum(axis=1) == design.shape[2]
    condition = np.where(determined, largest[:, 0] / np.where(determined, singular[:, -1], 1), np.inf)
    return SampleInverse(weights, condition, weights @ design)
