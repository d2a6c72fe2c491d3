"""Training a backend that has `fit(cases)`, on wells other than the scored one."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...analysis.metrics import correlation
from ...geodata.errors import InputError
from ...geodata.wells.downloads import PUBLIC_WELLS
from ...inversion.protocol import Backend
from ...synth.fluids import Substitution
from ...synth.made_up_wells import MADE_UP_WELLS
from ..preparing.other_wells import name_in_suite, other_well
from ..preparing.well import load_well
from ..settings.study import Study, WellSettings
from .case import Case, model_case

_NEVER_TRAIN = ("blocky", "pikes_peak_coals")  # one has no fine layering, and the other is nearly a copy
_SAME_LOG = 0.98  # the correlation of two wells' changes of Vp with depth
_FEWEST_SHARED_SAMPLES = 30


def is_trained(backend: object) -> bool:
    """Return whether a backend has `fit`."""
    return callable(getattr(backend, "fit", None))


def training_wells(study: Study, swept: Sequence[WellSettings]) -> list[WellSettings]:
    """Return the wells that train a job's backends. None is the scored one, under any name or interval.

    They are `train.wells`, or else the other swept wells, or else the rest of the suite or the made-up wells.
    """
    if not any(map(is_trained, study.backends.values())):
        return []
    named = PUBLIC_WELLS if study.well.path is None and study.well.name in PUBLIC_WELLS else MADE_UP_WELLS
    chosen = [swept, [other_well(study, name) for name in named if name not in _NEVER_TRAIN]]
    if study.train.wells is not None:
        chosen = [[other_well(study, name) for name in study.train.wells]]
    for wells in chosen:
        if others := [well for well in dict.fromkeys(wells) if not _is_same_well(well, study.well)]:
            return [
                replace(well, pseudo=n or well.pseudo)
                for well in others
                for n in range(study.train.pseudo_wells + 1)
            ]
    raise InputError("train.wells names only the scored well, which never trains a backend. Add other wells.")


def training_cases(study: Study, wells: Sequence[WellSettings]) -> list[Case]:
    """Return a case for each well, modelled like the scored one but with its own noise."""
    # The keys that hold the scored well's depths and times fit no other.
    general = replace(
        study,
        fluid=Substitution(),
        score=replace(study.score, windows={}),
        registration=replace(study.registration, picks_ms=None, horizon_depths=None),
        conditioning=replace(study.conditioning, rms_depths=None),
    )
    cases = []
    for number, well in enumerate(wells, 1):
        try:
            cases.append(model_case(replace(general, well=well, seed=study.seed + (number << 64))))
        except InputError as error:
            name = well.path if isinstance(well.path, str) else well.name
            raise InputError(f"The training well {name} cannot be modelled: {error}") from None
    return cases


def fitted(backend: object, cases: Sequence[Case]) -> object:
    """Return a copy of a backend after `fit`, or what that returns. Nothing learned outlasts the job."""
    copy = deepcopy(backend)
    found = getattr(copy, "fit")(deepcopy(list(cases)))  # noqa: B009
    return found if isinstance(found, Backend) else copy


def _is_same_well(first: WellSettings, second: WellSettings) -> bool:
    """Return whether two wells share a name, a file or any of their logs."""
    files = [Path(one.path).expanduser().resolve() for one in (first, second) if isinstance(one.path, str)]
    if len(files) == 2 and files[0] == files[1]:
        return first.select == second.select
    one, other = (load_well(replace(chosen, pseudo=None)) for chosen in (first, second))
    if {one.name, other.name} == {"pikes_peak", "pikes_peak_coals"}:
        return True
    if name_in_suite(first) is not None and name_in_suite(first) == name_in_suite(second):
        return True
    depth, others = one.logs["depth"].values, other.logs["depth"].values
    if (shared := (depth >= others[0]) & (depth <= others[-1])).sum() < _FEWEST_SHARED_SAMPLES:
        return one.name == other.name != "well"
    curves = one.logs["vp"].values[shared], np.interp(depth[shared], others, other.logs["vp"].values)
    lag = max(1, int(shared.sum()) // 50)  # so that the trends, which all wells share, do not count
    return bool(correlation(*(curve[lag:] - curve[:-lag] for curve in curves)) > _SAME_LOG)
