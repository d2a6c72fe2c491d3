"""From `trends` and `background.well` to what is taken from wells other than the scored one."""

import hashlib
from pathlib import Path

import xarray as xr

from ...geodata.errors import InputError, suggest
from ...geodata.survey import RockTrends
from ...geodata.wells.downloads import PUBLIC_WELLS
from ...inversion.preparation.background import (
    ANOTHER_WELL,
    rock_trends,
)
from ...inversion.preparation.generic_trends import generic_trends
from ..settings.catalogue import WELLS
from ..settings.data_keys import WellSettings
from ..settings.given_wells import GivenWell
from ..settings.study import Study
from .well import load_well, true_earth


def chosen_trends(study: Study, own: RockTrends) -> RockTrends:
    """Return the trends that the keys choose, given those of the study's own wells."""
    if study.trends == "well":
        return own
    if study.trends == "generic":
        return generic_trends(study.background.high_cut, without=name_in_suite(study.well))
    other = other_well(study, study.trends)
    if not true_earth(load_well(other, f"trends={study.trends}"), other).has_statistics:
        raise InputError(
            f"trends={study.trends} has too few layers to give rock trends. Name a log, or generic."
        )
    return rock_trends([other_log(study, "trends", study.trends)], study.background.high_cut, ANOTHER_WELL)


def check_priors(study: Study) -> None:
    """Refuse another well that is neither a named one nor a file."""
    for key, value, words in (
        ("trends", study.trends, ["well", "generic"]),
        ("background.well", study.background.well, []),
        *(("train.wells", name, []) for name in study.train.wells or ()),
        *(("facies.wells", name, []) for name in study.facies.wells or ()),
    ):
        if (
            isinstance(value, str)
            and value not in (*words, *WELLS)
            and not Path(value).expanduser().is_file()
        ):
            raise InputError(
                f"{key}={value} is neither a named well nor a file. {suggest(value, [*words, *WELLS])}"
            )


def other_well(study: Study, name: str | GivenWell) -> WellSettings:
    """Return the keys of a named well or a file, averaged and buried like the study's own."""
    path, own = None if name in WELLS else name, study.well
    return WellSettings(
        name=str(name), path=path, backus_length=own.backus_length, surround_ms=own.surround_ms
    )


def other_log(study: Study, key: str, name: str) -> xr.Dataset:
    """Return a named well's standard interval, or a file's longest one, averaged and in PP time."""
    check_priors(study)
    chosen = other_well(study, name)
    return true_earth(load_well(chosen, f"{key}={name}"), chosen).in_time(study.acquisition.sample_ms / 1000)


def name_in_suite(well: WellSettings) -> str | None:
    """Return a well's name or, for a copy of a file of the suite, that well's."""
    if not isinstance(well.path, str):
        return well.name if well.path is None else None
    with Path(well.path).expanduser().open("rb") as file:
        checksum = hashlib.file_digest(file, "sha256").hexdigest()
    return next((name for name, public in PUBLIC_WELLS.items() if public.sha256 == checksum), None)
