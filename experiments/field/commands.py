"""`tie` and `invert`."""

import json
import shutil
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd
import xarray as xr

from ...analysis.tables import tidy
from ...geodata.checks import warn
from ...geodata.errors import InputError
from ...geodata.files import write_csv
from ...geodata.netcdf import write_netcdf
from ...inversion.protocol import ChunkNeeds
from ..cases.training import is_trained
from ..console import say, track
from ..running.folder import locked_folder, prepare_folder, record_of
from ..running.products import FIELD_RECORD, INVERT_PRODUCTS, TIE_PRODUCTS
from ..running.workers import executor_for
from ..settings.catalogue import DEFAULT_BACKENDS
from ..settings.study import Study, as_study
from ..settings.unused_keys import FIELD, warn_of_unused_keys
from .chunks import chunk_indices, invert_chunk, refuse_unsuitable, with_calibration, with_depth_axis
from .contradictions import contradictions
from .facies import labelled_wells, with_classes
from .inputs import Inputs, open_and_tie
from .outputs import chunk_path, join_chunks, kept_in_order, restored
from .plan import make_plan
from .report import report_field
from .scores import score_wells
from .ties import tie_groups
from .wavelets import write_wavelets


def tie(settings: Study | Mapping[str, object], *, out: str | Path | None = None) -> pd.DataFrame:
    """Tie wells to SEG-Y gathers, and write the wavelets and a report.

    Each well's synthetic is shifted to match the gather at its location. A wavelet is scaled to the data or,
    with `pp.wavelet="estimate"`, estimated from them. A short log, or one with few reflections, can tie well at
    the wrong time: read the warnings and the report.

    Parameters
    ----------
    settings : Study or mapping
        Dotted keys, as on the command line. `pp.path`, `pp.axis` and a well are needed.
    out : str or Path, optional
        The folder to write. By default, a new one in `outputs`.

    Returns
    -------
    pandas.DataFrame
        A row for each well and mode: `shift_ms`, `phase_deg`, `scale`, `correlation`, and the largest shift
        between its stacks, `stack_shift_ms`. Any warnings are in
        `attrs["warnings"]`.

    Raises
    ------
    InputError
        If a key or a file is wrong.

    Examples
    --------
    >>> from avobench.experiments import tie, synth
    >>> _ = synth({"acquisition.sample_ms": 2}, out="gathers")
    >>> ties = tie({"pp.path": "gathers/pp.sgy", "pp.axis": "angle"}, out="tie")
    >>> ties["correlation"].round(1).tolist()
    [1.0]
    """
    study = as_study(settings)
    warn_of_unused_keys([study], FIELD)
    with locked_folder(out, "tie") as folder:
        inputs = open_and_tie(study)
        if not (ties := inputs.ties).names:
            raise InputError("tie needs a well that is not blind. Set well.path.")
        found = contradictions(inputs, {})
        prepare_folder(folder, record_of(study), TIE_PRODUCTS, FIELD_RECORD)
        _write_wells(folder, inputs, found, {})
        report_field(folder)
    table = ties.table()
    table.attrs["warnings"] = [*found, *ties.warnings]
    return table


def invert(settings: Study | Mapping[str, object], *, out: str | Path | None = None) -> xr.Dataset:
    """Invert SEG-Y gathers with one backend, and write volumes of Zp, Zs, density and Vp/Vs.

    The wells are tied as by `tie`, and their smoothed logs are spread along the horizons as the background,
    unless `background.zp`, `background.zs` and `background.rho` give your own. With those and a wavelet, no
    well is needed. `area` chooses a part of the survey, and `write` adds volumes.
    The volume is inverted a chunk of CDPs at a time, and chunks that the same call has already finished in
    `out` are not done again. Only a blind well's score is a fair test: the others supply the background.

    Parameters
    ----------
    settings : Study or mapping
        Dotted keys, as on the command line. `pp.path`, `pp.axis`, and a well or a background are needed. The
        backend is `prestack`, unless `backends` names another.
    out : str or Path, optional
        The folder to write. By default, a new one in `outputs`.

    Returns
    -------
    xarray.Dataset
        The scores by `well`, `backend`, `property` and `window`. `attrs["folder"]` is the folder written.
        With no wells, `well` is empty.

    Raises
    ------
    InputError
        If a key or a file is wrong, or the backend does not fit the data.

    Examples
    --------
    >>> from avobench.experiments import invert, synth
    >>> _ = synth({"acquisition.sample_ms": 2}, out="gathers")
    >>> scores = invert({"pp.path": "gathers/pp.sgy", "pp.axis": "angle"}, out="invert")
    >>> scores["backend"].values.tolist()
    ['background', 'prestack']
    """
    study = as_study(settings)
    warn_of_unused_keys([study], FIELD)
    with locked_folder(out, "invert") as folder:
        results = invert_volumes(study, folder)
        report_field(folder)
    return results.assign_attrs(folder=str(folder))


def invert_volumes(study: Study, folder: Path) -> xr.Dataset:
    """Do all of `invert` but its report, in a locked folder."""
    name, backend = _one_backend(study)
    study = replace(study, backends={name: backend})
    needs = ChunkNeeds.of(backend)
    if is_trained(backend):
        warn(f"{name} has fit(cases), which only avobench run calls. Here it is used as it was given.")
    inputs = open_and_tie(study, calibrates_ps=needs.calibrate is not None)
    plan = make_plan(study, inputs, needs.takes_offsets)
    chunks = chunk_indices(plan, needs)
    plan = with_depth_axis(plan, needs, chunks)
    refuse_unsuitable(plan, name, backend)
    for contradiction in plan.contradictions:
        warn(contradiction)
    labelled = labelled_wells(plan, inputs.wells)
    prepare_folder(folder, record_of(study), INVERT_PRODUCTS, FIELD_RECORD)

    if not restored(plan, name, folder):
        pending = [number for number in range(len(chunks)) if not chunk_path(folder, number).exists()]
        if len(pending) < len(chunks):
            say(f"{len(chunks) - len(pending)} of {len(chunks)} chunks are already in {folder}.")
        plan = with_calibration(plan, name, needs) if pending else plan
        plan = with_classes(plan, name, backend, labelled) if pending else plan
        with executor_for(study.compute) as executor:
            done = executor.map(
                partial(invert_chunk, plan, name, backend), [chunks[n] for n in pending], backend
            )
            numbered = ((pending[position], chunk) for position, chunk in track(done, len(pending), "Chunks"))
            join_chunks(plan, name, folder, kept_in_order(folder, len(chunks), numbered))
    shutil.rmtree(folder / "chunks", ignore_errors=True)

    with xr.open_dataset(folder / "volumes.nc", engine="netcdf4", decode_timedelta=False) as volumes:
        results, groups = score_wells(plan, inputs.wells, volumes, labelled)
    results.attrs["high_cut"] = list(study.score.high_cut)
    _write_wells(folder, inputs, plan.notes, groups)
    write_netcdf(folder / "results.nc", results)
    write_csv(folder / "results.csv", tidy(results))
    return results


def _one_backend(study: Study) -> tuple[str, object]:
    names = list(study.backends)
    if tuple(names) == DEFAULT_BACKENDS:
        standard = Study().backends
        for name in (name for name in names if name != "prestack" and study.backends[name] != standard[name]):
            raise InputError(
                f"backends.{name} has settings, but invert runs prestack. Add backends=[{name}]."
            )
        names = ["prestack"]
    names = [name for name in names if name != "background"] or names
    if len(names) > 1:
        raise InputError(f"backends=[{','.join(names)}]: invert takes one, such as backends=[{names[-1]}].")
    return names[0], study.backends[names[0]]


def _write_wells(folder: Path, inputs: Inputs, notes: list[str], groups: dict[str, xr.Dataset]) -> None:
    ties = inputs.ties
    write_csv(folder / "tie.csv", ties.table())
    keys = write_wavelets(folder, inputs.sources, ties.by_mode)
    notes = [*inputs.notes, *notes, f"To use the wavelets again: {keys}"]
    root = xr.Dataset(attrs={"input_notes": json.dumps(notes)})
    write_netcdf(folder / "wells.nc", xr.DataTree.from_dict({"/": root, **tie_groups(ties), **groups}))
