"""The `export` command: a study's surveys as files that any program can answer."""

import hashlib
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from ...geodata.arrays import extrapolate
from ...geodata.checks import warn
from ...geodata.files import write_csv, write_text
from ...geodata.gather import MODES, Gather
from ...geodata.netcdf import write_groups
from ...geodata.segy.gather_writer import write_gather
from ...geodata.survey import Survey
from ...geodata.survey_file import survey_groups
from ...geodata.units import axis
from ..cases.case import Case, check_study, model_case
from ..console import track
from ..settings.dotted_keys import as_typed, plain
from ..settings.study import Study
from ..settings.unused_keys import MODELLING, warn_of_unused_keys
from .checksums import input_checksums, versions
from .folder import from_yaml, prepare_folder
from .job import stored_log
from .line_files import MODEL_TITLES
from .products import CONFIG, EXPORT_PRODUCTS, EXPORT_RECORD, FIELD_RECORD, SYNTH_RECORD, WELL_RECORD
from .sweep import Sweep, refuse_if_nothing_runs, refuse_many_cdps

_ONE_DATE = 1_000_000_000  # s: the dates of the files would give away the order of the jobs


def write_surveys(sweeps: Mapping[str, Sweep], folder: Path, truth: bool, segy: bool) -> pd.DataFrame:
    """Write each draw of the named sweeps' jobs into a locked folder, and return the manifest."""
    jobs = [(case, choice, one.study(choice)) for case, one in sweeps.items() for choice in one.choices()]
    studies = [replace(study, backends={"background": None}) for *_, study in jobs]
    for study in studies:
        check_study(study)
        refuse_many_cdps(study)
    refuse_if_nothing_runs(studies)
    warn_of_unused_keys(studies, MODELLING)
    if not truth:
        _warn_if_not_blind(studies, folder)
    # The settings would name the wells and the faults, so the record holds only their checksum.
    settings = json.dumps(plain([studies, input_checksums(studies)]), default=bytes.hex)
    provenance = {"versions": versions(), "settings": hashlib.sha256(settings.encode()).hexdigest()}
    prepare_folder(
        folder, {"truth": truth, "segy": segy, "provenance": provenance}, EXPORT_PRODUCTS, EXPORT_RECORD
    )

    rows: dict[str, dict[str, object]] = {}
    for name, choice, study in track(jobs, len(jobs), "Surveys"):
        case = model_case(study)
        keys = " ".join(f"{key}={as_typed(value)}" for key, value in choice.items())
        for draw, survey, is_twin in _draws(case):
            if truth and is_twin:
                continue
            groups = survey_groups(survey) | ({"truth": _labels(case, keys)} if truth else {})
            own = str(groups["/"].attrs["survey_id"])
            paths = [folder / "surveys" / f"{own}.nc"]
            write_groups(paths[0], groups)
            paths += _write_segy(survey, folder / "segy" / own) if segy else []
            labels: dict[str, object] = (
                {"well": case.well.name, "case": name, "keys": keys, "realisation": draw} if truth else {}
            )
            for path in paths:
                file = path.relative_to(folder).as_posix()
                rows[file] = {
                    "id": own,
                    "file": file,
                    "sha256": hashlib.sha256(path.read_bytes()).hexdigest(),
                } | labels
    manifest = pd.DataFrame(
        [rows[file] for file in sorted(rows, key=lambda file: (file.startswith("segy"), file))]
    )
    write_csv(folder / "manifest.csv", manifest)
    for path in (*folder.glob("surveys/*"), *folder.glob("segy/**/*")):
        os.utime(path, (_ONE_DATE, _ONE_DATE))
    return manifest


def _draws(case: Case) -> Iterator[tuple[int, Survey, bool]]:
    """Yield each draw's number and survey, and whether it is of a brine twin, which detection also inverts."""
    for survey in (case.survey, *(case.twin.varied or [case.twin.survey] if case.twin else [])):
        for draw, one in enumerate(survey.each_gather()):
            yield draw, one, survey is not case.survey


def _labels(case: Case, keys: str) -> xr.Dataset:
    """Return the log as it is scored, with its true PS times and how the survey was made."""
    log = stored_log(case.reference).assign(ps_time=("time", case.reference.ps_time))
    return log.assign_attrs(well=case.well.name, keys=keys, drawn=json.dumps(case.drawn))


def _holds_the_truth(folder: Path) -> bool:
    """Return whether a folder holds any result but a blind export."""
    names = (CONFIG, FIELD_RECORD, SYNTH_RECORD, WELL_RECORD, EXPORT_RECORD)
    records = (from_yaml(place / name) for place in (folder, *folder.glob("previous/*")) for name in names)
    return any(isinstance(one, dict) and "provenance" in one and one.get("truth", True) for one in records)


def _warn_if_not_blind(studies: Sequence[Study], folder: Path) -> None:
    leaks = {
        "the slope of the log's time map is the true Vp/Vs (set registration=smooth)": any(
            study.registration.source in ("log", "warp") for study in studies
        ),
        "the time map is picked at the true reflectors (set registration=smooth)": any(
            study.registration.source == "horizon" for study in studies
        ),
        "the lengths of the traces give the true mean Vp/Vs (set well.surround_ms=300)": any(
            not study.well.surround_ms for study in studies
        ),
        "the rock trends are the log's own (set trends=generic)": any(
            study.trends == "well" for study in studies
        ),
        f"{folder} also keeps an earlier run or training set (choose another out)": _holds_the_truth(folder),
    }
    if found := [leak for leak, is_open in leaks.items() if is_open]:
        warn(f"These surveys are not blind: {', and '.join(found)}.")


def _write_segy(survey: Survey, folder: Path) -> list[Path]:
    """Write the gathers, their wavelets, the background and the time map, and return the files."""
    for mode, gather in zip(MODES, (survey.pp, survey.require_ps()), strict=True):
        description = [f"AVOBENCH {mode.upper()} GATHER IN {mode.upper()} TIME. POLARITY: AKI AND RICHARDS"]
        write_gather(folder / f"{mode}.sgy", gather, description)
        for number, wavelet in enumerate(wavelets := dict.fromkeys(gather.wavelets), 1):
            rows = "".join(
                f"{at:.9g}\t{value:.9g}\n" for at, value in zip(wavelet.time, wavelet.amplitude, strict=True)
            )
            write_text(
                folder / f"{mode}_wavelet{f'_{number}' * (len(wavelets) > 1)}.txt",
                f"time (s)\tamplitude\n{rows}",
            )
    # On the PP traces' times, which start at a whole millisecond, as SEG-Y's headers need.
    time, curves = survey.pp.samples, survey.background.assign(ps_time=1000 * survey.time_map)
    for name, title in MODEL_TITLES.items():
        values = (extrapolate if name == "ps_time" else np.interp)(time, survey.time, curves[name].values)
        trace = xr.DataArray(values[None], axis("angle", np.zeros(1)) | axis("time", time), ("angle", "time"))
        write_gather(
            folder / f"{name}.sgy", Gather(trace, survey.pp.wavelets[0]), [f"AVOBENCH BACKGROUND: {title}"]
        )
    return sorted(folder.iterdir())
