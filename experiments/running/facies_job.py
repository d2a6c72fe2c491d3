"""The facies of one backend in one job: trained on its own estimates, and scored."""

from collections.abc import Callable, Sequence
from copy import deepcopy

import numpy as np
import xarray as xr

from ...analysis.facies import (
    PERCENTILES,
    PROBABILITY,
    Classes,
    Examples,
    facies_scores,
    features_of,
    net_thicknesses,
    sample_thicknesses,
)
from ...geodata.arrays import Floats
from ...geodata.checks import warn
from ...geodata.errors import UnsuitableError
from ...geodata.survey import Survey
from ...inversion.protocol import checked_estimate
from ..cases.case import Case

_SAMPLES = 200


def with_facies(
    backend: object, shared: object, estimate: xr.Dataset, case: Case, others: Sequence[Case]
) -> tuple[xr.Dataset, xr.Dataset]:
    """Return an estimate with the probability of each facies, and their scores by realisation.

    The classes are fitted to what the backend makes of the `others` or, without any, to each draw of the estimate.
    `shared` is the backend as the workers run it.
    """
    assert case.facies is not None
    truth, background, invert = case.facies, case.survey.background, getattr(shared, "invert")  # noqa: B009
    features, labels, target = _features(estimate, case), truth["label"].values, truth.attrs["target"]
    if others:
        classes = [Classes.fit([_examples(invert, other) for other in others])] * len(features)
    else:
        classes = [Classes.fit([Examples(draw[None], labels)]) for draw in features]
    names = classes[0].names
    if lacking := sorted(set(labels.tolist()) - {"", *names.tolist()}):
        warn(
            f"No well of facies.wells has {', '.join(lacking)}, which {case.well.name} has and is never given."
        )
    values = np.stack([one.probabilities(draw) for one, draw in zip(classes, features, strict=True)])
    estimate = estimate.assign({PROBABILITY: (("realisation", "facies", "time"), values, {"units": "1"})})
    estimate = estimate.assign_coords(facies=names)
    scores = facies_scores(estimate, background, truth, bool(others))
    if not callable(sample := getattr(backend, "sample", None)) or target not in names or names.size < 2:
        return estimate, scores
    thicknesses = np.broadcast_to(sample_thicknesses(estimate, background), features.shape[:2]) * (
        labels != ""
    )
    found = []
    for draw, own in enumerate(classes):  # one at a time, so that memory does not grow with the draws
        survey = deepcopy(case.survey.select({"realisation": draw}))
        try:
            samples = sample(survey, _SAMPLES, seed=0)
        except UnsuitableError:
            return estimate, scores
        assert isinstance(samples, xr.Dataset), "sample must return an xarray.Dataset"
        odds = own.log_odds(_features(samples, case), target)
        nets = net_thicknesses(values[draw, names == target][0], odds, thicknesses[draw])
        found.append(np.percentile(nets, PERCENTILES))
    columns = zip(PERCENTILES, np.transpose(found), strict=True)
    return estimate, scores.assign({f"net_thickness_p{key}": ("realisation", one) for key, one in columns})


def _features(estimate: xr.Dataset, case: Case) -> Floats:
    return features_of(estimate, case.survey.background, case.reference.high_cut)


def _examples(invert: Callable[[Survey], object], case: Case) -> Examples:
    assert case.facies is not None
    estimate = checked_estimate(invert(deepcopy(case.survey)), case.survey)
    return Examples(_features(estimate, case), case.facies["label"].values)
