"""The verdict on each of a paper's claims, from measurements."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pandas as pd

from ...analysis.statistics import Mean
from ...analysis.views import View
from ...geodata.arrays import Floats
from ...geodata.errors import InputError
from ...geodata.gather import MODES
from .definition import Claim, Piece, resolve
from .evidence import Evidence, UntestableError

HOLDS, UNDECIDED, DIFFERS = "holds", "undecided", "differs"
INCOMPARABLE, UNTESTABLE = "cannot be compared", "cannot be tested here"


def claims_table(evidence: Evidence, claims: Sequence[Claim]) -> pd.DataFrame:
    """Return each reading of each claim with the paper's figure, our measurement and the verdict."""
    rows = [(wording(one), _paper(one), *_measured_verdict(evidence, one)) for one in each_reading(claims)]
    return pd.DataFrame.from_records(rows, columns=["claim", "paper", "measured", "verdict"])


def each_reading(claims: Sequence[Claim]) -> list[Claim]:
    """Return the claims, with one in place of each of their `readings`."""
    found = []
    for claim in claims:
        found += [] if claim.readings else [claim]
        for label, cases in claim.readings.items():
            measures = {
                name: piece | {"case": cases.get(str(piece["case"]), piece["case"])}
                if "case" in piece
                else piece
                for name, piece in claim.measures.items()
            }
            cause = claim.cause if isinstance(claim.cause, str) else claim.cause.get(label, "")
            found.append(
                replace(claim, claim=f"{claim.claim} ({label})", measures=measures, cause=cause, readings={})
            )
    return found


def wording(claim: Claim) -> str:
    """Return a claim as its table shows it."""
    return f"Ours: {claim.claim}" if claim.ours else claim.claim


def judge(claim: Claim, samples: Sequence[Floats], leads: Sequence[Mean] = ()) -> str:
    """Return whether a claim holds, differs or is undecided, from its measures' samples.

    Each condition puts a mean, or a difference of two, in a range. The claim holds if every 95% confidence
    interval lies inside its range, and differs if any lies outside. So more noise can only leave it undecided.

    - `near` and `within`: each mean is within that distance of the value.
    - `within` alone: each two means are within that distance of each other.
    - `above`, `below`: each mean is on that side.
    - `falling_by`: each measure exceeds the next by more than this.

    Any further `leads` must be positive.
    """
    means = [Mean.of(values) for values in samples]
    found: list[str] = []
    if claim.within is not None and claim.near is not None:
        found += [_within(mean, claim.near, claim.within) for mean in means]
    elif claim.within is not None:
        found += [_within(_difference(*pair), 0, claim.within) for pair in combinations(samples, 2)]
    if claim.above is not None:
        found += [_above(mean, claim.above) for mean in means]
    if claim.below is not None:
        found += [_above(Mean(-mean.value, mean.margin), -claim.below) for mean in means]
    if claim.falling_by is not None:
        found += [_above(_difference(*pair), claim.falling_by) for pair in pairwise(samples)]
    if not found:
        raise InputError(
            f"The claim {claim.claim!r} has no test. Give near and within, above or below; or, of two or more "
            "measures, within or falling_by."
        )
    found += [_above(lead, 0) for lead in leads]
    return next(verdict for verdict in (DIFFERS, UNDECIDED, HOLDS) if verdict in found)


def _above(mean: Mean, limit: float) -> str:
    if mean.value - mean.margin > limit:
        return HOLDS
    return UNDECIDED if mean.value + mean.margin > limit else DIFFERS


def _within(mean: Mean, centre: float, reach: float) -> str:
    distance = abs(mean.value - centre)
    if distance + mean.margin <= reach:
        return HOLDS
    return UNDECIDED if distance - mean.margin <= reach else DIFFERS


def _difference(first: Floats, second: Floats) -> Mean:
    """Return the difference of two means, paired where the samples are equally many: backends share their noise."""
    if first.size == second.size:
        return Mean.of(first - second)
    a, b = Mean.of(first), Mean.of(second)
    return Mean(a.value - b.value, float(np.hypot(a.margin, b.margin)))


def _paper(claim: Claim) -> str:
    return f"{claim.paper.rstrip('.')}. The threshold is ours." if claim.our_threshold else claim.paper


def _measure(evidence: Evidence, label: str, piece: Piece) -> Floats:
    measure, arguments = resolve(piece)
    values = np.asarray(measure(evidence, **arguments), dtype=float).ravel()
    if values.size == 0 or np.isnan(values).any():
        raise UntestableError(f"{label} has no value in this run")
    return values


def _leads_over_background(evidence: Evidence, claim: Claim, samples: dict[str, Floats]) -> dict[str, Mean]:
    """Return how much better than the background each score at blind wells is, but for the loser of an order."""
    leads = {}
    for place, (label, piece) in enumerate(claim.measures.items()):
        case, metric = str(piece.get("case")), str(piece.get("metric", "correlation"))
        if piece["use"] != "scores.score" or piece["backend"] == "background" or not evidence.is_line(case):
            continue
        if piece | {"backend": "background"} in claim.measures.values():
            continue
        rises = View(metric).is_better_higher(evidence.results(case))
        if claim.falling_by is None or place != (len(samples) - 1 if rises else 0):
            gain = samples[label] - _measure(evidence, "background", piece | {"backend": "background"})
            leads[label] = Mean.of(gain if rises else -gain)
    return leads


def _is_one_noisy_draw(evidence: Evidence, piece: Piece, values: Floats) -> bool:
    if values.size > 1 or (case := str(piece.get("case"))) not in evidence.experiment.cases:
        return False
    study = evidence.study(case)
    return study.realisations == 1 and any(study.noise.level(mode, 1) > 0 for mode in MODES)


def _measured_verdict(evidence: Evidence, claim: Claim) -> tuple[str, str]:
    if claim.untestable is not None:
        return claim.untestable, UNTESTABLE
    try:
        samples = {label: _measure(evidence, label, piece) for label, piece in claim.measures.items()}
        leads = _leads_over_background(evidence, claim, samples)
    except UntestableError as reason:
        return str(reason), UNTESTABLE
    parts = [f"{label} {Mean.of(values)}" for label, values in samples.items()]
    if claim.incomparable is not None:
        return f"{'; '.join(parts)}. {claim.incomparable}".removeprefix(". "), INCOMPARABLE
    verdict, remarks = judge(claim, list(samples.values()), list(leads.values())), [claim.caveat]
    # The means' own intervals may overlap where those of their paired differences decide.
    if claim.falling_by is not None and any(values.size > 1 for values in samples.values()):
        parts.append("lead " + ", then ".join(str(_difference(*pair)) for pair in pairwise(samples.values())))
    parts += [f"{label} over the background {lead}" for label, lead in leads.items()]
    if any(_is_one_noisy_draw(evidence, claim.measures[label], values) for label, values in samples.items()):
        verdict, remarks = UNDECIDED, ["One draw of the noise gives no interval.", *remarks]
    # A cause was established on the experiment's own settings, and may not explain a run with others.
    if verdict == DIFFERS and evidence.is_unchanged:
        remarks.insert(0, str(claim.cause))
    return f"{'; '.join(parts)}. {' '.join(filter(None, remarks))}".removesuffix(". "), verdict
