"""The `run` and `report` commands."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

import numpy as np
import xarray as xr

from ..analysis.report import Section, write_report
from ..analysis.study_sections import scores_section, trace_sections
from ..geodata.checks import check_type
from ..geodata.errors import InputError
from ..geodata.netcdf import read_tree
from .field.report import report_field
from .papers.run_experiment import redraw_experiment, run_experiment
from .running.folder import CONFIG, FIELD_RECORD, output_folder, read_record, section_of
from .running.sweep import Launcher, Sweep, run_sweep, write_results
from .settings.given_wells import with_given_wells
from .settings.study import Study, StudyLike, as_keys
from .settings.unused_keys import MODELLING, warn_of_unused_keys


def run(
    settings: StudyLike = None,
    *,
    sweep: Mapping[str, Sequence[object]] | None = None,
    out: str | Path | None = None,
    launcher: Launcher | None = None,
) -> xr.Dataset:
    """Model gathers from a well, invert them with each backend, score the estimates and write a report.

    A backend or job that fails does not stop the others: look at `status` in the result. Jobs that the
    same call has already finished in `out` are not run again. Results of other settings in that folder move
    to `previous/N`.

    Parameters
    ----------
    settings : Study, dict or Well, optional
        A study; or keys that change the standard one, dotted or nested, as in docs/configuration.md; or a
        well, which is short for `{"well": well}`. The contents of a stored `config.yaml` will do.
    sweep : dict of lists, optional
        The values of each key to sweep. Every combination is a job. Swept `Well`s are labelled by name.
    out : str or Path, optional
        The folder to write. By default, a new one under `outputs/`.
    launcher : callable, optional
        For the command line, which passes Hydra's. From Python, use the key `compute.workers`.

    Returns
    -------
    xarray.Dataset
        `correlation`, `rmse`, `error_ratio` and `coverage` by each swept key, `backend`, `property`,
        `window` and `realisation`, with `status` and the other variables in docs/outputs.md. The attribute
        `folder` says where it was written.

    Raises
    ------
    InputError
        Before anything is written, if a key or the sweep is wrong, or if no job's well can be modelled.

    Examples
    --------
    >>> from avobench.experiments import run
    >>> results = run({"backends": ["prestack"], "realisations": 1, "noise.snr": 8}, out="study")
    >>> results["status"].item()
    'ok'
    >>> results["correlation"].sel(property="zp", window="long").item() > 0.9
    True
    """
    folder = output_folder(out, "run")
    keys = {} if isinstance(settings, Study) else as_keys(settings)
    sweep = _checked_sweep(section_of(keys, "sweep")) | _checked_sweep(sweep or {})
    keys.pop("sweep", None)
    if (name := keys.pop("experiment", None)) is not None:
        return run_experiment(str(name), keys, sweep, folder, launcher)
    jobs = Sweep.of(settings if isinstance(settings, Study) else keys, sweep)
    warn_of_unused_keys(map(jobs.study, jobs.choices()), MODELLING)
    run_sweep(jobs, folder, launcher=launcher)
    return report(folder)


def _checked_sweep(sweep: Mapping[str, Sequence[object]]) -> dict[str, Sequence[object]]:
    check_type("sweep", sweep, Mapping, "Write, say, {'noise.snr': [2, 4]}.")
    for key, values in sweep.items():
        if isinstance(values, str) or not np.iterable(values):
            raise InputError(f"sweep: {key} needs a list of values, not a {type(values).__name__}.")
    if "experiment" in sweep:
        raise InputError("experiment cannot be swept. Run each on its own.")
    return with_given_wells({key: list(values) for key, values in sweep.items()})


def report(folder: str | Path) -> xr.Dataset:
    """Collect a folder's finished jobs, and write its tables, figures and report again. Nothing is inverted.

    Parameters
    ----------
    folder : str or Path
        What `run`, `tie` or `invert` wrote, in this or an earlier release.

    Returns
    -------
    xarray.Dataset
        The scores, as that call returned them. Jobs that have not finished have the status `not run`. A
        folder of `tie` has no scores.

    Raises
    ------
    InputError
        If the folder holds no record of those commands, or an inversion that has not finished.

    Examples
    --------
    >>> from avobench.experiments import report, run
    >>> first = run({"backends": ["background"], "realisations": 1}, out="study")
    >>> report("study")["rmse"].equals(first["rmse"])
    True
    """
    check_type("folder", folder, str | PathLike, "Results hold theirs in attrs['folder'].")
    folder = Path(folder).expanduser()
    if (folder / FIELD_RECORD).exists() and not (folder / CONFIG).exists():
        if not (folder / "wells.nc").exists():
            raise InputError(f"{folder} holds an unfinished inversion. Repeat its command to finish it.")
        return (report_field(folder) or xr.Dataset()).assign_attrs(folder=str(folder))
    record = read_record(folder)
    if "experiment" in record:
        return redraw_experiment(record, folder)
    results = write_results(folder)
    sections = [scores_section(results)]
    title = "avobench"
    for path in sorted((folder / "traces").glob("*.nc")):
        if (job := read_tree(path)).children:
            sections += trace_sections(job, results)
            if not {"well", "well.name", "well.path"} & set(results.dims):
                title += f": {job.attrs['well']}"
                results.attrs |= {key: job.attrs[key] for key in ("well", "well_notes")}
            break
    sections.append(Section("Configuration", verbatim=(folder / CONFIG).read_text(encoding="utf-8")))
    write_report(folder, title, sections)
    return results
