"""`run` and `report`."""

from collections.abc import Mapping, Sequence, Set
from pathlib import Path

import numpy as np
import xarray as xr

from ..analysis.report import Section, write_report
from ..analysis.study_sections import scores_section, trace_sections
from ..geodata.errors import InputError
from ..geodata.netcdf import read_tree
from .field.report import report_field
from .papers.run_experiment import redraw_experiment, run_experiment
from .running.folder import CONFIG, FIELD_RECORD, output_folder
from .running.sweep import Launcher, Sweep, read_record, run_sweep, write_results
from .settings.given_wells import with_given_wells
from .settings.study import Study, StudyLike, as_keys
from .settings.unused_keys import MODELLING, warn_of_idle_keys


def run(
    settings: StudyLike = None,
    *,
    sweep: Mapping[str, Sequence[object]] | None = None,
    out: str | Path | None = None,
    launcher: Launcher | None = None,
) -> xr.Dataset:
    """Model, invert, score and report, and return the scores.

    Parameters
    ----------
    settings
        A study, or dotted keys that change the standard one, as on the command line.
    sweep
        The values of each key to sweep. Every combination is a job.
    out
        The folder to write. Jobs that the same call has already finished there are not done again.
    launcher
        For the command line, which passes Hydra's. From Python, use `compute.workers`.
    """
    folder = output_folder(out, "run")
    if not isinstance(settings, Study):
        settings = as_keys(settings)
    stored = settings.pop("sweep", None) if isinstance(settings, dict) else None
    sweep = _checked_sweep(stored) | _checked_sweep(sweep)
    if isinstance(settings, dict) and (name := settings.pop("experiment", None)) is not None:
        return run_experiment(str(name), settings, sweep, folder, launcher)
    jobs = Sweep.of(settings, sweep)
    warn_of_idle_keys(map(jobs.study, jobs.choices()), MODELLING)
    run_sweep(jobs, folder, launcher=launcher)
    return report(folder)


def _checked_sweep(sweep: object) -> dict[str, list[object]]:
    if sweep is None:
        return {}
    if not isinstance(sweep, Mapping):
        raise InputError("sweep must be a dictionary of lists, such as {'noise.snr': [2, 4]}.")
    for key, values in sweep.items():
        # A set has no order, so its jobs could not be resumed.
        if isinstance(values, str | Mapping | Set) or not np.iterable(values):
            raise InputError(f"sweep: {key} needs a list of values, not a {type(values).__name__}.")
    if "experiment" in sweep:
        raise InputError("experiment cannot be swept. Run each on its own.")
    return with_given_wells({key: list(values) for key, values in sweep.items()})


def report(folder: str | Path) -> xr.Dataset:
    """Collect a folder's finished jobs, write its tables, figures and report, and return the scores."""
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
