"""`run` and `report`."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import xarray as xr

from ..analysis.report import Section, write_report
from ..analysis.study_sections import scores_section, trace_sections
from ..geodata.errors import InputError
from ..geodata.netcdf import read_tree
from .field.report import report_field
from .papers.run_experiment import redraw_experiment, run_experiment
from .running.folder import CONFIG, FIELD_RECORD, output_folder, split_record
from .running.sweep import Launcher, Sweep, read_record, run_sweep, write_results
from .settings.study import Study
from .settings.unused_keys import MODELLING, warn_of_idle_keys


def run(
    settings: Study | Mapping[str, object] | None = None,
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
    if isinstance(settings, Mapping):
        settings, sweep = split_record(settings, sweep or {})
    for key, values in (sweep or {}).items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"sweep: {key} needs a list of values, such as [{values!r}].")
    if "experiment" in (sweep or {}):
        raise InputError("experiment cannot be swept. Run each on its own.")
    if isinstance(settings, dict) and (name := settings.pop("experiment", None)) is not None:
        return run_experiment(str(name), settings, sweep or {}, folder, launcher)
    jobs = Sweep.of(settings, sweep or {})
    warn_of_idle_keys(map(jobs.study, jobs.choices()), MODELLING)
    run_sweep(jobs, folder, launcher=launcher)
    return report(folder)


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
