"""The `run`, `export` and `report` commands."""

import json
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

import pandas as pd
import xarray as xr

from ..analysis.findings import opening_section
from ..analysis.report import Section, write_report
from ..analysis.study_sections import score_sections, trace_sections
from ..analysis.tables import swept_keys
from ..geodata.checks import check_type, warn
from ..geodata.errors import InputError
from ..geodata.files import write_csv
from ..geodata.netcdf import read_tree
from .running.folder import locked_folder, read_record, section_of
from .running.products import CONFIG, FIELD_RECORD, recorded_products
from .running.results import moved_noise, write_results
from .running.search import report_search, run_search
from .running.surveys import write_surveys
from .running.sweep import Launcher, Sweep, checked_sweep, run_sweep
from .settings.dotted_keys import flatten, is_option
from .settings.groups import is_set, option_keys, with_options, without_keys
from .settings.search import take_section
from .settings.shown import Shown
from .settings.study import Study, StudyLike, as_keys
from .settings.unused_keys import MODELLING, warn_of_unused_keys


def run(
    settings: StudyLike = None,
    *,
    sweep: Mapping[str, Sequence[object]] | None = None,
    design: Mapping[str, object] | None = None,
    points: int | None = None,
    out: str | Path | None = None,
    launcher: Launcher | None = None,
) -> xr.Dataset:
    """Model gathers from a well, invert them with each backend, score the estimates and write a report.

    A backend or job that fails does not stop the others: look at `status` in the result. Results of other
    settings in `out` move to `previous/N`. No draw is inverted again that a backend has finished there with the
    same settings, so a sweep or a design can be extended.

    Parameters
    ----------
    settings : Study, dict or Well, optional
        A study; or keys that change the standard one, dotted or nested, as in docs/keys.md; or a
        well, which is short for `{"well": well}`. The contents of a stored `config.yaml` will do. A config
        group takes an option's name, as in `{"noise": "heavy"}`. With `search` and `objective`, Optuna tunes
        some keys, as in docs/studies.md, and the results gain the dimension `trial`.
    sweep : dict of lists, optional
        The values of each key to sweep. Every combination is a job. A swept `Well` is labelled by name.
    design : dict, optional
        Keys to vary together, in a space-filling design. Each has `(low, high)`, `(low, high, "log")` or a list
        of choices. The results gain the dimension `point`, with each key as a coordinate on it.
    points : int, optional
        The size of the design. By default, the power of two that gives each key at least 16.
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
    keys, swept = _keys_and_sweep(settings, sweep, design, points)
    shown = Shown.of(take_section(keys, "report"), "report.")
    name = keys.pop("experiment", None)
    is_search = any(key.partition(".")[0] in ("search", "objective") for key in keys)
    if is_search and name is not None:
        raise InputError("An experiment cannot be searched. Drop experiment, or search and objective.")
    if is_search and "design" in keys:
        raise InputError("A design cannot be searched. Drop design, or search and objective.")
    with locked_folder(out, "run") as folder:
        if name is not None:
            from .papers.run_experiment import run_experiment

            return run_experiment(str(name), *experiment_keys(keys, swept), folder, launcher)
        if is_search:
            run_search(keys, swept, folder, launcher)
        else:
            jobs = _sweep_of(settings, keys, swept)
            shown.check(jobs.study(jobs.choice(0)))
            warn_of_unused_keys(jobs.studies(), MODELLING)
            run_sweep(jobs, folder, launcher=launcher)
        results = _report(folder, shown)
        for warning in [] if is_search else moved_noise(results):
            warn(warning)
        return results


def _keys_and_sweep(
    settings: StudyLike, sweep: object, design: Mapping[str, object] | None, points: int | None
) -> tuple[dict[str, object], dict[str, list[object]]]:
    """Return the keys, with any design among them, and all that is swept."""
    keys = {} if isinstance(settings, Study) else as_keys(settings)
    keys |= {name: value for name, value in (("design", design), ("points", points)) if value is not None}
    swept = checked_sweep(keys.pop("sweep", None)) | checked_sweep(sweep)
    # A record holds every key. In other settings, a key that is given wins over a swept option's.
    if not (isinstance(settings, Mapping) and "provenance" in settings):
        given = flatten({key: value for key, value in keys.items() if key not in swept}).keys()
        swept = {key: without_keys(key, values, given) for key, values in swept.items()}
    if not all(
        is_option(one) and "experiment" not in option_keys("", one) for one in swept.get("experiment", ())
    ):
        raise InputError("experiment cannot be swept. Run each on its own.")
    return keys, swept


def _sweep_of(
    settings: StudyLike, keys: Mapping[str, object], sweep: Mapping[str, Sequence[object]]
) -> Sweep:
    return Sweep.of(keys, sweep, settings if isinstance(settings, Study) else None)


def export(
    settings: StudyLike = None,
    *,
    sweep: Mapping[str, Sequence[object]] | None = None,
    design: Mapping[str, object] | None = None,
    points: int | None = None,
    out: str | Path | None = None,
    truth: bool = False,
    segy: bool = False,
) -> pd.DataFrame:
    """Write the surveys of a study or an experiment, for a method in any language to answer.

    Each draw is a file `surveys/ID.nc`, which `avobench.geodata.load_survey` reads. Neither its name nor its content
    says which well or faults made it. To score the answers, `run` the same settings with `answers.NAME=DIR`.

    Parameters
    ----------
    settings, sweep, design, points
        As for `run`. Of an experiment, the cases that repeat another with more knowledge are left out.
    out : str or Path, optional
        The folder to write. By default, a new one under `outputs/`.
    truth : bool
        Whether to add each survey's high-cut log, as the group `truth` of its file, for training. Sweeping
        `well.pseudo` gives any number of wells like a real one.
    segy : bool
        Whether to write each survey as SEG-Y too, in `segy/ID/`.

    Returns
    -------
    pandas.DataFrame
        What `manifest.csv` holds: each file's survey `id`, its path and its `sha256`. With `truth`, also its `well`,
        swept `keys` and `realisation`. `attrs["folder"]` is the folder written.

    Raises
    ------
    InputError
        If a key is wrong, or a job cannot be modelled.

    Warns
    -----
    InputWarning
        If the settings let a survey give away its log, as the standard case's do.

    Examples
    --------
    >>> from avobench.experiments import export
    >>> manifest = export({"realisations": 2}, sweep={"well.pseudo": range(3)}, out="training", truth=True)
    >>> len(manifest), manifest["well"].nunique()
    (6, 3)
    """
    keys, swept = _keys_and_sweep(settings, sweep, design, points)
    flags = {"truth": keys.pop("truth", truth), "segy": keys.pop("segy", segy)}
    for key, flag in flags.items():
        check_type(key, flag, bool, "Write true or false.")
    take_section(keys, "report")
    if (name := keys.pop("experiment", None)) is None:
        sweeps = {"": _sweep_of(settings, keys, swept)}
    else:
        from .papers.run_experiment import blind_sweeps

        sweeps = blind_sweeps(str(name), *experiment_keys(keys, swept))
    with locked_folder(out, "export") as folder:
        manifest = write_surveys(sweeps, folder, bool(flags["truth"]), bool(flags["segy"]))
    manifest.attrs["folder"] = str(folder)
    return manifest


def experiment_keys(
    keys: Mapping[str, object], sweep: Mapping[str, Sequence[object]]
) -> tuple[dict[str, object], dict[str, Sequence[object]]]:
    """Return the user's keys and sweep, spelled out so that they win over an experiment's own keys."""
    sets: dict[str, Sequence[object]] = {key: [value] for key, value in keys.items() if is_set(key, value)}
    return with_options({key: value for key, value in keys.items() if key not in sets}), sets | dict(sweep)


def report(
    folder: str | Path,
    *,
    score: str = "error_ratio",
    property: str = "vp_vs",
    window: str = "long",
    against: str | None = None,
) -> xr.Dataset:
    """Collect a folder's finished jobs, and write its tables, figures and report again. Nothing is inverted.

    Parameters
    ----------
    folder : str or Path
        What `run`, `tie` or `invert` wrote, in this or an earlier release.
    score, property, window : str
        What the report of a sweep or a design leads with. `run` takes these as the keys `report.score` and so on.
    against : str, optional
        The backend that gains are measured from. By default, the best that uses PP alone.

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
        return _report(folder, Shown(score=score, property=property, window=window, against=against))


def _report(folder: Path, shown: Shown) -> xr.Dataset:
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
    view, against = shown.within(results)
    sections = score_sections(results, view, against)
    is_swept = any(results.sizes[key] > 1 for key in swept_keys(results))
    if is_swept:
        results.attrs["findings"] = json.dumps(sections[0].paragraphs if len(sections) > 1 else [])
    if "point" in results.dims and sections[0].title == "Sensitivity" and sections[0].table is not None:
        write_csv(folder / "sensitivity.csv", sections[0].table)
    title = "avobench"
    for path in sorted((folder / "traces").glob("*.nc")):
        if "well" in (job := read_tree(path)).attrs:
            sections += trace_sections(job, results) if job.children else []
            if not {"well", "well.name", "well.path", "well.pseudo"} & set(results.coords):
                title += f": {job.attrs['well']}"
                results.attrs |= {key: job.attrs[key] for key in ("well", "well_notes")}
            break
    sections.append(Section("Configuration", verbatim=(folder / CONFIG).read_text(encoding="utf-8")))
    sections.insert(0, opening_section(results, section_of(record, "noise")))
    write_report(folder, title, sections, ("png", "pdf") if is_swept else ("png",))
    return results
