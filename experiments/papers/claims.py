"""The verdict on each of a paper's claims, from measurements."""

from itertools import pairwise

import numpy as np
import pandas as pd

from ...analysis.statistics import Mean
from ...geodata.arrays import Floats
from ...geodata.errors import InputError
from .definition import Claim, resolve
from .evidence import Evidence, UntestableError

HOLDS, DIFFERS = "holds", "differs"
INCOMPARABLE, UNTESTABLE = "cannot be compared", "cannot be tested here"


def claims_table(evidence: Evidence, claims: list[Claim]) -> pd.DataFrame:
    """Return each claim with the paper's figure, our measurement and the verdict."""
    rows = [(claim.claim, _paper(claim), *_measured_verdict(evidence, claim)) for claim in claims]
    return pd.DataFrame.from_records(rows, columns=["claim", "paper", "measured", "verdict"])


def judge(claim: Claim, samples: list[Floats]) -> bool:
    """Return whether every condition of a claim is met by its measures' samples.

    - `near` and `within`: each mean's confidence interval comes within that distance of the value.
    - `within` alone: the means are all within that distance of each other.
    - `above`, `below`: each mean's whole confidence interval is on that side.
    - `falling_by`: each measure exceeds the next by more than this, with 95% confidence. The samples
      are paired where they are equally many, since backends share their noise draws.
    """
    means = [Mean.of(values) for values in samples]
    met: list[bool] = []
    if claim.within is not None and claim.near is not None:
        met += [abs(mean.value - claim.near) - mean.margin <= claim.within for mean in means]
    elif claim.within is not None:
        met.append(max(means).value - min(means).value <= claim.within)
    if claim.above is not None:
        met += [mean.value - mean.margin > claim.above for mean in means]
    if claim.below is not None:
        met += [mean.value + mean.margin < claim.below for mean in means]
    if claim.falling_by is not None:
        differences = (_difference(a, b) for a, b in pairwise(samples))
        met += [mean.value - mean.margin > claim.falling_by for mean in differences]
    if not met:
        raise InputError(f"The claim {claim.claim!r} has no test. Give within, above, below or falling_by.")
    return all(met)


def _paper(claim: Claim) -> str:
    return f"{claim.paper.rstrip('.')}. The threshold is ours." if claim.our_threshold else claim.paper


def _difference(first: Floats, second: Floats) -> Mean:
    if first.size == second.size:
        return Mean.of(first - second)
    a, b = Mean.of(first), Mean.of(second)
    return Mean(a.value - b.value, float(np.hypot(a.margin, b.margin)))


def _measured_verdict(evidence: Evidence, claim: Claim) -> tuple[str, str]:
    if claim.untestable is not None:
        return claim.untestable, UNTESTABLE
    samples: dict[str, Floats] = {}
    for label, piece in claim.measures.items():
        measure, arguments = resolve(piece)
        try:
            samples[label] = np.asarray(measure(evidence, **arguments), dtype=float).ravel()
        except UntestableError as reason:
            return str(reason), UNTESTABLE
        if samples[label].size == 0 or np.isnan(samples[label]).any():
            return f"{label} has no value in this run", UNTESTABLE
    measured = "; ".join(f"{label} {Mean.of(values)}" for label, values in samples.items())
    if claim.incomparable is not None:
        return f"{measured}. {claim.incomparable}".removeprefix(". "), INCOMPARABLE
    if judge(claim, list(samples.values())):
        return measured, HOLDS
    # A cause was established on the experiment's own settings, and may not explain a run with others.
    return f"{measured}. {claim.cause}" if claim.cause and evidence.is_unchanged else measured, DIFFERS
