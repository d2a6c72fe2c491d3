"""Training a backend that has `fit(cases)`, on wells other than the scored one."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...geodata.arrays import Floats
from ...geodata.errors import InputError
from ...geodata.well import Well
from ...geodata.wells.downloads import PUBLIC_WELLS
from ...inversion.protocol import Backend
from ...synth.fluids import Substitution
from ...synth.made_up_wells import MADE_UP_WELLS
from ..preparing.facies import named_like
from ..preparing.other_wells import name_in_suite, other_well
from ..preparing.well import load_well
from ..settings.data_keys import FaciesKeys, WellSettings
from ..settings.study import Study
from .case import Case, model_case

_NEVER_TRAIN = ("blocky", "pikes_peak_coals")  # one has no fine layering, and the other is nearly a copy
_SAME_LOG = 0.95  # the correlation of two wells' beds
_BEDS = (2.0, 10.0)  # m: thicknesses that leave out resampling, and the trends that all wells share
_STEP, _LEAST_SHARED = 0.25, 15.0  # m
_FACIES_DRAWS = 4  # of the noise, over all the wells that train the classes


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


def facies_cases(study: Study, scored: Case) -> list[Case]:
    """Return a case for each of `facies.wells` but the scored one."""
    named = dict.fromkeys(other_well(study, name) for name in study.facies.wells or ())
    if not (wells := [well for well in named if not _is_same_well(well, study.well)]):
        if named:
            raise InputError("facies.wells names only the scored well. Add other wells, or unset it.")
        return []
    assert scored.facies is not None
    draws, keys = -(-_FACIES_DRAWS // len(wells)), named_like(study.facies, scored.facies)
    return _cases(replace(study, realisations=draws, facies=keys), wells)


def training_cases(study: Study, wells: Sequence[WellSettings]) -> list[Case]:
    """Return a case for each well, modelled like the scored one but with its own noise."""
    return _cases(replace(study, facies=FaciesKeys()), wells)


def _cases(study: Study, wells: Sequence[WellSettings]) -> list[Case]:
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
        return first.select == second.select or None in (first.select, second.select)
    one, other = (load_well(replace(chosen, pseudo=None)) for chosen in (first, second))
    if {one.name, other.name} == {"pikes_peak", "pikes_peak_coals"}:
        return True
    if name_in_suite(first) is not None and name_in_suite(first) == name_in_suite(second):
        return True
    tops, bases = zip(*(well.logs["depth"].values[[0, -1]] for well in (one, other)), strict=True)
    is_apart = min(bases) - max(tops) < _LEAST_SHARED
    return (is_apart and one.name == other.name != "well") or likeness(one, other) > _SAME_LOG


def likeness(one: Well, other: Well) -> float:
    """Return the highest correlation of two wells' beds in Vp, as they lie or from any other datum."""
    from scipy.signal import correlate, correlation_lags

    first, second = _beds(one), _beds(other)
    shared = correlate(np.ones(first.size), np.ones(second.size)) * _STEP
    offset = other.logs["depth"].values[0] - one.logs["depth"].values[0]
    as_they_lie = np.abs(correlation_lags(first.size, second.size) * _STEP - offset) <= _STEP
    # Among so many shifts, a short piece would match by chance.
    tried = (shared >= _LEAST_SHARED) & (as_they_lie | (shared >= shared.max() / 2))
    powers = correlate(first**2, np.ones(second.size)) * correlate(np.ones(first.size), second**2)
    tried &= powers > 1e-9 * powers.max()
    return float(np.max(correlate(first, second)[tried] / np.sqrt(powers[tried]), initial=0))


def _beds(well: Well) -> Floats:
    from scipy.ndimage import gaussian_filter1d

    depth = well.logs["depth"].values
    ln_vp = np.interp(np.arange(depth[0], depth[-1], _STEP), depth, np.log(well.logs["vp"].values))
    fine, coarse = (gaussian_filter1d(ln_vp, thickness / 2 / _STEP) for thickness in _BEDS)
    return fine - coarse
