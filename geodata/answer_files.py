"""What another program made of an exported survey, read from NetCDF, a table or SEG-Y."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import xarray as xr

from .arrays import Floats
from .errors import InputError
from .estimate import PROPERTIES, elastic_properties
from .segy.file import open_file
from .segy.headers import find_sampling, scan_headers
from .segy.layout import SegyLayout
from .segy.samples import read_traces
from .survey import Survey
from .tables.table import letters
from .tables.table_file import read_table
from .tables.unit_names import DENSITIES, IMPEDANCES, TIMES, VELOCITIES, find_unit
from .units import UNITS, axis, labelled

_NAMES = {
    "time": "time twt t",
    "zp": "zp ip ai",
    "zs": "zs is si",
    "rho": "rho rhob density",
    "vp_vs": "vpvs",
}
_NAMES |= {"vp": "vp", "vs": "vs", "lambda_rho": "lambdarho", "lambda_mu": "lambdamu", "ps_time": "pstime"}
_BY_SPELLING = {word: name for name, words in _NAMES.items() for word in words.split()}
_BY_SPELLING |= {f"{word}std": f"{name}_std" for word, name in _BY_SPELLING.items() if name in PROPERTIES}
_UNITS = {"zp": IMPEDANCES, "zs": IMPEDANCES, "vp": VELOCITIES, "vs": VELOCITIES, "rho": DENSITIES}
_UNITS |= {"time": TIMES, "ps_time": TIMES}
_SEGY = (".sgy", ".segy")
SUFFIXES = (".nc", ".csv", *_SEGY)
_OTHER_UNIT = 2.5  # times the background's median, or its inverse. A foot is 3.3 times less than a metre.
_LEAST_MS = 40.0  # a time beyond this is in ms
# A curve's name, its values, its times if it has its own, and any unit that the file states.
_Curve = tuple[str, Floats, Floats | None, str]


def answer_files(folder: Path, name: str) -> list[Path]:
    """Return the one file `name`.nc, .csv or .sgy, or else the SEG-Y files `name`_zp.sgy and so on."""
    whole = [path for suffix in SUFFIXES if (path := folder / f"{name}{suffix}").is_file()]
    if len(whole) > 1:
        raise InputError(f"{whole[0]} and {whole[1].name} answer the same survey. Keep one.")
    return whole or sorted(path for suffix in _SEGY for path in folder.glob(f"{name}_*{suffix}"))


def read_answer(paths: list[Path], name: str, survey: Survey) -> xr.Dataset:
    """Return an answer's curves in SI, each on the times of its own file. `name` is the ID of the survey."""
    read = {".nc": _netcdf_curves, ".csv": _table_curves}.get(paths[0].suffix, _segy_curves)
    curves = {_BY_SPELLING.get(_spelling(one[0]), ""): one for path in paths for one in read(path, name)}
    curves.pop("", None)
    source, values = (
        str(paths[0]),
        {key: _in_si(str(paths[0]), key, one[1], one[3]) for key, one in curves.items()},
    )
    own = [one[2] for one in curves.values() if one[2] is not None]
    time = values.pop("time", own[0] if own else survey.time)
    time = time / 1000 if np.nanmax(time, initial=0) > _LEAST_MS else time
    for key, curve in values.items():
        if curve.shape != time.shape or any(not np.array_equal(one, own[0]) for one in own):
            raise InputError(
                f"{source}: {key} has the shape {curve.shape}, for {time.size} times. Give one curve on them."
            )
    for key in ("zp", "zs"):
        if key not in values and {f"v{key[1]}", "rho"} <= values.keys():
            values[key] = values[f"v{key[1]}"] * values["rho"]
    if "vp_vs" not in values and "zp" not in values and {"vp", "vs"} <= values.keys():
        values["vp_vs"] = values["vp"] / values["vs"]
    if not values.keys() & {*PROPERTIES}:
        raise InputError(
            f"{source} holds no property. Name its curves zp, zs and rho; or vp, vs and rho; or vp_vs."
        )
    _check_sizes(source, values, survey)
    kept = {
        k: labelled(k.removesuffix("_std"), "time", v) for k, v in values.items() if k not in ("vp", "vs")
    }
    return xr.Dataset(kept, axis("time", time))


def _spelling(name: str) -> str:
    return "".join(filter(str.isalpha, name.lower()))


def _in_si(source: str, name: str, values: Floats, spelling: str) -> Floats:
    """Return a curve converted from any unit that its file states."""
    quantity = name.removesuffix("_std")
    if quantity not in _UNITS or spelling in ("", "1", "unknown", UNITS[quantity]):
        return values
    if (unit := find_unit(spelling, _UNITS[quantity])) is None:
        raise InputError(
            f"{source}: {name} is in {spelling!r}, which is no unit of it. Give {UNITS[quantity]}."
        )
    return unit.to_si(values)


def _check_sizes(source: str, values: dict[str, Floats], survey: Survey) -> None:
    """Refuse a curve that is far from the background, as one in other units is."""
    usual = elastic_properties(*np.exp(survey.log_background)) | {"ps_time": survey.time_map.values}
    for name in [name for name in ("rho", *usual) if name in values and np.isfinite(values[name]).any()]:
        ratio = float(np.nanmedian(values[name]) / np.median(usual[name]))
        limit = _OTHER_UNIT**3 if name.startswith("lambda") else _OTHER_UNIT
        if not 1 / limit < ratio < limit:
            raise InputError(
                f"{source}: {name} is {ratio:.3g} times the background's, so it is probably in the wrong units. "
                f"Give it in {UNITS[name]}, with the background included, or state its units."
            )
    if {"zp", "zs"} <= values.keys() and np.nanmedian(values["zs"] / values["zp"]) > 1:
        raise InputError(f"{source}: zs is larger than zp. Swap them.")


def _netcdf_curves(path: Path, name: str) -> Iterator[_Curve]:
    try:
        answer = xr.load_dataset(path, engine="netcdf4", decode_timedelta=False, decode_times=False)
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read as NetCDF ({error}). Write it again.") from error
    if (other := answer.attrs.get("survey_id", name)) != name:
        raise InputError(f"{path} says that it answers the survey {other}, of another export. Answer {name}.")
    for key, one in answer.variables.items():
        if one.dtype.kind in "iuf":
            yield str(key), one.values.astype(float).squeeze(), None, str(one.attrs.get("units", ""))


def _table_curves(path: Path, _: str) -> Iterator[_Curve]:
    table = read_table(path, "answers")
    for column in table.numeric_columns():
        yield letters(column), table.numbers(column), None, column.unit


def _segy_curves(path: Path, name: str) -> Iterator[_Curve]:
    file, layout = open_file(str(path), "answers", SegyLayout()), SegyLayout()
    names = ["zp", "zs", "rho"] if path.stem == name else [path.stem.removeprefix(f"{name}_")]
    if file.count != len(names):
        raise InputError(
            f"{path} has {file.count} traces. Give one for each of {', '.join(names)}, in that order."
        )
    sampling = find_sampling([file], scan_headers([file], "answers", layout), "answers", layout)
    time = (sampling.start + sampling.step * np.arange(sampling.size)) / 1000
    for key, trace in zip(
        names, read_traces(file, file.records(np.arange(file.count)), sampling), strict=True
    ):
        yield key, trace.astype(float), time, "ms" * (key == "ps_time")
