"""The files that go with the gathers of a generated line or 3-D survey: wells, horizons, models and keys."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from ...geodata.arrays import Floats
from ...geodata.files import write_csv, write_text
from ...geodata.gather import MODES, Gather, Mode
from ...geodata.horizons.file import write_horizon
from ...geodata.segy.gather_writer import check_writable, write_gather
from ...geodata.units import axis
from ...geodata.well import Well
from ...geodata.wells.las_writer import write_las
from ...inversion.preparation.background import smooth_background
from ...synth.angle_gathers import recording_times
from ...synth.earth import Earth, make_earth
from ...synth.line import DeviatedWell, Line
from ...synth.noise import named_stream
from ...synth.time_maps import random_error
from ...synth.well_times import ps_times_from_surface, time_at
from ..settings.study import Study
from .folder import as_yaml
from .products import MODEL_FILES, SURVEY

_SIGNAL_KEYS = ("wavelet", "frequencies", "phase_deg", "polarity")
_LEVEL_STEP, _TIME_ERROR_LENGTH = 0.01, 0.1  # s
MODEL_TITLES = {
    "zp": "SMOOTH P IMPEDANCE, KG/(M2 S)",
    "zs": "SMOOTH S IMPEDANCE, KG/(M2 S)",
    "rho": "SMOOTH DENSITY, KG/M3",
    "ps_time": "PS TIME, MS",
}


def line_products(study: Study, line: Line) -> tuple[str, ...]:
    """Return the files that `write_line_files` writes."""
    return (
        SURVEY,
        *(_well_file(name) for name in (*line.wells, *line.deviated)),
        *(_table_file(name, key) for name in line.deviated for key in ("deviation", "checkshot")),
        *(_table_file(name, "checkshot") for name in _mistimed(study, line)),
        *(_horizon_file(top, mode) for top in line.horizons for mode in MODES),
        *MODEL_FILES.values(),
    )


def true_models(
    study: Study, line: Line, earths: list[Earth], logs: list[xr.Dataset], pp: Gather
) -> dict[str, Gather]:
    """Return the smoothed `logs` and the PS time in ms, as one trace a CDP on all the times of the PP traces.

    Above and below the logs the properties are held constant.
    """
    time = pp.samples
    if pp.domain == "depth":
        time = max((recording_times(e, "pp", study.acquisition.sample_ms / 1000) for e in earths), key=len)
    smooth = [smooth_background(log, study.background.high_cut) for log in logs]
    values: dict[str, list[Floats]] = {
        name: [np.interp(time, log["time"].values, log[name].values) for log in smooth]
        for name in ("zp", "zs", "rho")
    }
    values["ps_time"] = [1000 * ps_times_from_surface(earth, time) for earth in earths]
    coords = axis("angle", np.zeros(1)) | axis("time", time)
    models = {}
    for name, traces in values.items():
        stack = xr.DataArray(np.array(traces)[:, None], coords, ("cdp", "angle", "time"))
        models[name] = Gather(stack.assign_coords(line.locations), pp.wavelets[0])
        check_writable(models[name])
    return models


def write_line_files(
    study: Study, line: Line, earths: list[Earth], models: dict[str, Gather], folder: Path
) -> None:
    """Write the wells, the horizons in both times, the models, and `survey.yaml`, which reads all but these."""
    survey: dict[str, object] = {"wells": _write_wells(study, line, earths, folder)}
    for mode, key in zip(MODES, ("horizons", "ps_horizons"), strict=True):
        paths = [folder / _horizon_file(top, mode) for top in line.horizons]
        for path, depths in zip(paths, line.horizons.values(), strict=True):
            times = [time_at(earth, depth, mode) for earth, depth in zip(earths, depths, strict=True)]
            write_horizon(path, line.cdps, np.array(times))
        signal = {name: getattr(study.mode(mode), name) for name in _SIGNAL_KEYS}
        survey |= {mode: {"path": folder / f"{mode}.sgy", "axis": study.axis_of(mode)} | signal, key: paths}
    for name, model in models.items():
        description = [f"AVOBENCH TRUE MODEL: {MODEL_TITLES[name]}", "ONE TRACE A CDP, IN PP TIME."]
        write_gather(folder / MODEL_FILES[name], model, description)
    write_text(folder / SURVEY, as_yaml(survey))


def _write_wells(study: Study, line: Line, earths: list[Earth], folder: Path) -> dict[str, dict[str, object]]:
    """Write each well's files, and return its keys."""

    def write(name: str, well: Well, place: dict[str, object], earth: Earth, top: float) -> dict[str, object]:
        write_las(path := folder / _well_file(name), replace(well, name=name))
        return {
            "path": path,
            **place,
            "top_time_ms": 1000 * time_at(earth, top, "pp"),
            "top_ps_time_ms": 1000 * time_at(earth, top, "ps"),
            "backus_length": study.well.backus_length,
            "target": well.target,
            "blind": name in line.blind,
        }

    keys = {}
    for name, index in line.wells.items():
        place = {key: numbers[index] for key, numbers in (line.grid or {"cdp": line.cdps}).items()}
        keys[name] = write(name, line.columns[index], place, earths[index], earths[index].curve("depth")[0])
        if name in _mistimed(study, line):
            keys[name] |= _write_wrong_times(study, name, earths[index], folder)
    for name, deviated in line.deviated.items():
        crossed = [make_earth(column, study.well.backus_length) for *_, column in deviated.levels]
        place = _write_path(name, deviated, crossed, folder)
        keys[name] = write(name, deviated.well, place, crossed[0], deviated.levels[0][1])
    return dict(sorted(keys.items()))


def _mistimed(study: Study, line: Line) -> list[str]:
    """Return the wells whose times are wrong: all the vertical ones but the first, from which wavelets can come."""
    return list(line.wells)[1:] if study.line.time_error_ms else []


def _write_wrong_times(study: Study, name: str, earth: Earth, folder: Path) -> dict[str, object]:
    """Write a vertical well's time-depth table with a smooth error, and return the keys that read it.

    The error's mean is zero, since a tie would find and remove any other.
    """
    depth, time, ps_time = (earth.curve(key) for key in ("depth", "time", "ps_time"))
    levels = np.linspace(time[0], time[-1], round(np.ptp(time) / _LEVEL_STEP) + 1)
    error = random_error(levels, 1, _TIME_ERROR_LENGTH, named_stream(study.seed, "random_map", name, 0))
    error_ms = study.line.time_error_ms * (error - error.mean()) / error.std()
    table = pd.DataFrame({"MD (m)": np.interp(levels, time, depth), "TWT (ms)": 1000 * levels + error_ms})
    write_csv(path := folder / _table_file(name, "checkshot"), table)
    return {
        "checkshot": path,
        "top_time_ms": float(1000 * time[0] + error_ms[0]),
        "top_ps_time_ms": float(1000 * ps_time[0] + error_ms[0] * np.ptp(ps_time) / np.ptp(time)),
    }


def _write_path(name: str, well: DeviatedWell, crossed: list[Earth], folder: Path) -> dict[str, object]:
    """Write a deviated well's survey and checkshot, and return the keys that place it.

    Across dipping beds the sonic does not sum to the vertical time of the traces. The checkshot holds that.
    """
    shots = [
        (measured, 1000 * time_at(earth, vertical, "pp"))
        for (measured, vertical, _), earth in zip(well.levels, crossed, strict=True)
    ]
    tables = {
        "deviation": pd.DataFrame.from_records(well.stations.T, columns=["MD (m)", "INC (deg)", "AZI (deg)"]),
        "checkshot": pd.DataFrame.from_records(shots, columns=["MD (m)", "TWT (ms)"]),
    }
    for key, table in tables.items():
        write_csv(folder / _table_file(name, key), table)
    return {"x": well.head[0], "y": well.head[1], **{key: folder / _table_file(name, key) for key in tables}}


def _well_file(name: str) -> str:
    return f"wells/{name}.las"


def _table_file(well: str, key: str) -> str:
    return f"wells/{well}_{key}.csv"


def _horizon_file(top: str, mode: Mode) -> str:
    return f"horizons/{top.lower().replace(' ', '_')}_{mode}.txt"
