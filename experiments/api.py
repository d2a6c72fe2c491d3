"""The `run` and `report` commands."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

import xarray as xr

from ..analysis.report import Section, write_report
from ..analysis.study_sections import scores_section, trace_sections
from ..geodata.checks import check_type, warn
from ..geodata.errors import InputError
from ..geodata.netcdf import read_tree
from .running.folder import locked_folder, read_record
from .running.products import CONFIG, FIELD_RECORD, recorded_products
from .running.results import moved_noise, write_results
from .running.search import report_search, run_search
from .running.sweep import Launcher, Sweep, checked_sweep, run_sweep
from .settings.dotted_keys import flatten, is_option
from .settings.groups import is_set, option_keys, with_options, without_keys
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
        well, which is short for `{"well": well}`. The contents of a stored `config.yaml` will do. A config
        group takes an option's name, as in `{"noise": "heavy"}`. With `search` and `objective`, Optuna tunes
        some keys, as in docs/tuning.md, and the results gain the dimension `trial`.
    sweep : dict of lists, optional
        The values of each key to sweep. Every combination is a job. A swept `Well` is labelled by name.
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
    keys = {} if isinstance(settings, Study) else as_keys(settings)
    sweep = checked_sweep(keys.pop("sweep", None)) | checked_sweep(sweep)
    # A record holds every key. In other settings, a key that is given wins over a swept option's.
    if not (isinstance(settings, Mapping) and "provenance" in settings):
        given = flatten({key: value for key, value in keys.items() if key not in sweep}).keys()
        sweep = {key: without_keys(key, values, given) for key, values in sweep.items()}
    if not all(
        is_option(one) and "experiment" not in option_keys("", one) for one in sweep.get("experiment", ())
    ):
        raise InputError("experiment cannot be swept. Run each on its own.")
    name = keys.pop("experiment", None)
    is_search = any(key.partition(".")[0] in ("search", "objective") for key in keys)
    if is_search and name is not None:
        raise InputError("An experiment cannot be searched. Drop experiment, or search and objective.")
    with locked_folder(out, "run") as folder:
        if name is not None:
            from .papers.run_experiment import run_experiment

            return run_experiment(str(name), *experiment_keys(keys, sweep), folder, launcher)
        if is_search:
            run_search(keys, sweep, folder, launcher)
        else:
            jobs = Sweep.of(settings if isinstance(settings, Study) else keys, sweep)
            warn_of_unused_keys(jobs.studies(), MODELLING)
            run_sweep(jobs, folder, launcher=launcher)
        results = report(folder)
        for warning in [] if is_search else moved_noise(results):
            warn(warning)
        return results


def experiment_keys(
    keys: Mapping[str, object], sweep: Mapping[str, Sequence[object]]
) -> tuple[dict[str, object], dict[str, Sequence[object]]]:
    """Return the user's keys and sweep, spelled out so that they win over an experiment's own keys."""
    sets: dict[str, Sequence[object]] = {key: [value] for key, value in keys.items() if is_set(key, value)}
    return with_options({key: value for key, value in keys.items() if key not in sets}), sets | dict(sweep)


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
    if not (folder := Path(folder).expanduser()).is_dir():
        raise InputError(f"{folder} holds no {CONFIG} of a run. Name the folder that `avobench run` wrote.")
    with locked_folder(folder):
        return _report(folder)


def _report(folder: Path) -> xr.Dataset:
    if recorded_products(folder / FIELD_RECORD) and not recorded_products(folder / CONFIG):
        if not (folder / "wells.nc").exists():
            raise InputError(f"{folder} holds an unfinished inversion. Repeat its command to finish it.")
        from .field.report import report_field

        return (report_field(folder) or xr.Dataset()).assign_attrs(folder=str(folder))
    record = read_record(folder)
    if "experiment" in record:
        from .papers.run_experiment import redraw_experiment

        return redraw_experiment(record, folder)
    if "search" in record:
        return report_search(record, folder)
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
