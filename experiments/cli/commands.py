"""Each command's work and what it prints. Every one imports only what it needs, and returns the exit code."""

import json
import re
import shlex
from collections.abc import Sequence
from itertools import compress
from pathlib import Path
from typing import cast

import pandas as pd
import xarray as xr

from ...analysis.findings import table_key
from ...analysis.style import SYMBOLS
from ...analysis.tables import mean_over_points, notes, remarks, rounded, summary
from ...analysis.views import View
from ...geodata.errors import InputError
from ...geodata.files import write_csv
from ..console import say, show, show_table
from ..running.folder import output_folder
from ..running.search import search_findings, trials_table
from ..running.stored_runs import compare_folders
from ..settings.shown import Shown
from .compose import Request

_MOST_ROWS = 80
# The columns of the scores that a narrow terminal can do without, the least needed first.
_SPARE = (
    "misfit",
    "multiples",
    "Vp/Vs r, short",
    "time, s",
    "map error, ms",
    "Zs error",
    "Vp/Vs r, long",
    "ρ error",
)
warned: set[str] = set()  # the warnings that this command has printed


def warn_once(line: str) -> None:
    """Print a warning, unless this command already has."""
    if line not in warned:
        say(line)
    warned.add(line)


def run(request: Request) -> int:
    """Model, invert, score and report."""
    from .. import api

    results = api.run(request.values, sweep=request.sweep, out=request.out, launcher=request.launcher)
    return _show_results(results)


def export(request: Request) -> int:
    """Write surveys."""
    from .. import api

    manifest = api.export(request.values, sweep=request.sweep, out=request.out)
    show(
        f"Wrote {manifest['id'].nunique()} surveys, which {Path(manifest.attrs['folder'], 'manifest.csv')} lists."
    )
    show("To score answers to them, give avobench run the same keys, and answers.NAME=FOLDER.")
    return 0


def report(folder: str, settings: Sequence[str]) -> int:
    """Collect and redraw a folder."""
    from .. import api

    return _show_results(api.report(folder, **vars(Shown.of(_typed_keys(settings)))))


def compare(words: Sequence[str]) -> int:
    """Print paired differences."""
    is_key = [bool(re.match(r"[a-z.]+=", word)) and not Path(word).exists() for word in words]
    keys = _typed_keys(list(compress(words, is_key)))
    out, names = keys.pop("out", None), [word for word, flag in zip(words, is_key, strict=True) if not flag]
    shown = Shown.of(keys)
    table = compare_folders(names, shown)
    labels = 1 + list(table.columns).index("backend") if "backend" in table else 1
    show_table(list(table.columns), rounded(table.head(_MOST_ROWS)).values.tolist(), keys=labels)
    if len(table) > _MOST_ROWS:
        show(f"These are the first {_MOST_ROWS} of {len(table)} rows. For all, add out=FILE.csv.")
    view = View(shown.score, shown.property, shown.window)
    show(f"{view}: {table.attrs['meaning']}, paired by well and draw. low and high bound a 95% interval.")
    if out is not None:
        write_csv(Path(str(out)).expanduser(), table)
    return 0


def _typed_keys(settings: Sequence[str]) -> dict[str, object]:
    for word in (word for word in settings if "=" not in word):
        raise InputError(f"{word!r} is no setting. Write key=value.")
    return {
        key.removeprefix("report."): value for key, _, value in (word.partition("=") for word in settings)
    }


def well(request: Request) -> int:
    """Show what was read and how."""
    from ..running import export

    folder = _folder_of_one_job(request, "well")
    loaded = export.well(request.values, out=folder)
    logs = loaded.logs.assign(vp_vs=loaded.logs["vp"] / loaded.logs["vs"])
    depth = logs["depth"].values
    show(f"{loaded.name}: {depth.size} samples from {depth[0]:.1f} to {depth[-1]:.1f} m")
    for note in loaded.notes:
        show(f"  {note}")
    rows = []
    for name, unit, digits in (("vp", "m/s", 0), ("vs", "m/s", 0), ("rho", "kg/m³", 0), ("vp_vs", "", 2)):
        quantiles = logs[name].quantile([0, 0.5, 1]).values
        rows.append((SYMBOLS[name], unit, *(f"{value:.{digits}f}" for value in quantiles)))
    show_table(("curve", "unit", "least", "median", "most"), rows)
    show(f"Wrote {folder / 'well.csv'} and {folder / 'well.png'}")
    return 0


def synth(request: Request) -> int:
    """Write gathers."""
    from ..running import export

    folder = _folder_of_one_job(request, "synth")
    tree = export.synth(request.values, out=folder)
    for mode in ("pp", "ps"):
        traces = tree.children[mode].to_dataset()["traces"]
        start, stop = traces["time"].values[[0, -1]] * 1000
        counts = " × ".join(f"{size} {dim}s" for dim, size in traces.sizes.items() if dim != "time")
        show(f"{folder / mode}.sgy: {counts}, {start:.0f} to {stop:.0f} ms")
    show(f"Also in {folder / 'gathers.nc'}")
    if "truth" in tree.children:
        show(f"To invert the line: avobench invert -cd {shlex.quote(str(folder))}", hang=None)
    return 0


def tie(request: Request) -> int:
    """Tie wells to field data."""
    from ..field import commands as field

    folder = _folder_of_one_job(request, "tie")
    table = field.tie(request.values, out=folder)
    show_table(list(table.columns), rounded(table).values.tolist(), keys=2)
    for warning in table.attrs["warnings"]:
        show(warning)
    show(f"Report: {(folder / 'report.html').absolute()}", hang=None)
    return 0


def invert(request: Request) -> int:
    """Invert field data."""
    from ..field import commands as field
    from ..field.chunks import BackendError

    folder = _folder_of_one_job(request, "invert")
    try:
        results = field.invert(request.values, out=folder)
    except BackendError as error:
        say(f"avobench: {error}")
        return 1
    for row in pd.read_csv(folder / "tie.csv", dtype={"well": str}).to_dict("records"):
        fit = f"r = {row['correlation']:.2f}, shift {row['shift_ms']:.1f} ms"
        show(f"{row['mode'].upper()} tie at {row['well']}: {fit}")
    return _show_results(results)


def _folder_of_one_job(request: Request, command: str) -> Path:
    if varied := [*request.sweep, *cast(dict, request.values.get("design", {}))]:
        raise InputError(f"avobench {command} does not sweep. Give {', '.join(varied)} one value.")
    if {"search", "objective"} & {key.partition(".")[0] for key in request.values}:
        raise InputError(f"avobench {command} does not search. Use avobench run.")
    if request.launcher:
        say(f"No effect here: hydra/launcher. That needs avobench run; {command} takes compute.workers.")
    return output_folder(request.out, command)


def _show_results(results: xr.Dataset) -> int:
    lines, failures = [], []
    if "claims" in results.attrs:
        claims, failures = json.loads(results.attrs["claims"]), json.loads(results.attrs["failures"])
        if claims["data"]:
            show_table(claims["columns"], claims["data"])
        lines = [*json.loads(results.attrs["findings"]), *failures]
    elif "objective" in results:
        table = trials_table(results)
        show_table(list(table.columns), rounded(table.head(_MOST_ROWS)).values.tolist())
        lines = [*search_findings(results), "Every trial is in trials.csv."]
        failures = [outcome for outcome in table["outcome"] if outcome != "ok"]
    elif results.sizes.get("well") == 0:
        lines = notes(results)
    elif "status" in results:
        well_notes = json.loads(results.attrs.get("well_notes", "[]"))
        if "well" in results.attrs:
            show("\n  ".join([f"Well: {results.attrs['well']}", *well_notes]))
        # A design's points are too many to read, so it shows their mean.
        is_design = "point" in results.dims
        table = summary(mean_over_points(results) if is_design else results)
        names = list(table.columns)
        shown = show_table(names, table.head(_MOST_ROWS).values.tolist(), _SPARE, names.index("backend") + 1)
        if len(table) > _MOST_ROWS:
            show(f"These are the first {_MOST_ROWS} of {len(table)} rows. The rest are in results.csv.")
        lines = [table_key(shown) + " The report has more columns." * (shown != names)]
        lines += [*(note for note in notes(results) if note not in well_notes), *remarks(results)]
        lines += [f"Scores are means over the {results.sizes['point']} points."] if is_design else []
        lines += json.loads(results.attrs.get("findings", "[]"))
        failures = [status for status in results["status"].values.flat if status.startswith("failed")]
    for line in (line for line in lines if line not in warned):
        show(line)
    show(f"Report: {Path(results.attrs['folder'], 'report.html').absolute()}", hang=None)
    return int(bool(failures))
