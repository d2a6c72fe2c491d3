"""What another program made of an exported survey, read from NetCDF, a table or SEG-Y.

An answer fails its job if it is missing, too short, misshapen or for another survey; if its level is over 2.5 times
from the background's; or if it has nulls or zeros within the survey's times. One with another time step is
resampled, with a warning.
"""

import re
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
from .tables.table_file import read_table
from .tables.unit_names import DENSITIES, IMPEDANCES, LATEST, TIMES, VELOCITIES, Unit, find_unit
from .units import UNITS, axis, labelled

_NAMES = {
    "time": "time twt t pptime twtime twowaytime",
    "zp": "zp ip ai pimpedance pwaveimpedance acousticimpedance",
    "zs": "zs is si simpedance swaveimpedance shearimpedance",
    "rho": "rho rhob density dn",
    "vp": "vp pvelocity pwave pwavevelocity",
    "vs": "vs svelocity swave swavevelocity",
    "vp_vs": "vpvs vpvsratio",
    "lambda_rho": "lambdarho",
    "lambda_mu": "lambdamu",
    "ps_time": "pstime",
}
_BY_SPELLING = {word: name for name, words in _NAMES.items() for word in words.split()}
_BY_SPELLING |= {f"{word}std": f"{name}_std" for word, name in _BY_SPELLING.items() if name in PROPERTIES}
_UNITS = {"zp": IMPEDANCES, "zs": IMPEDANCES, "vp": VELOCITIES, "vs": VELOCITIES, "rho": DENSITIES}
_UNITS |= {"time": TIMES, "ps_time": TIMES, "lambda_rho": (Unit("GPa*g/cc", 1e12, "gpag/cc gpag/cm3"),)}
_SEGY = (".sgy", ".segy")
SUFFIXES = (".nc", ".csv", *_SEGY)
_POSITIVE = ("zp", "zs", "rho", "vp", "vs", "vp_vs")
_OTHER_UNIT = 2.5  # times the background's median, or its inverse. A foot is 3.3 times less than a metre.
_USUAL_STD = (2e-4, 1.0)  # as shares of the property
_FILL = 1e30  # NetCDF's default for unwritten values, and other programs' nulls, lie beyond this
# A curve's name, its values, its times if it has its own, and any unit that the file states.
_Curve = tuple[str, Floats, Floats | None, str]


def answer_files(folder: Path, name: str) -> list[Path]:
    """Return the one file `name`.nc, .csv or .sgy, or else the SEG-Y files `name`_zp.sgy and so on."""
    paths = sorted(path for path in folder.glob(f"{name}[._]*") if path.suffix.lower() in SUFFIXES)
    if len(whole := [path for path in paths if path.stem == name]) > 1:
        raise InputError(f"{whole[0]} and {whole[1].name} answer the same survey. Keep one.")
    return whole or [path for path in paths if path.suffix.lower() in _SEGY]


def read_answer(paths: list[Path], name: str, survey: Survey) -> xr.Dataset:
    """Return an answer's curves in SI, each on the times of its own file. `name` is the ID of the survey."""
    source, suffix = str(paths[0]), paths[0].suffix.lower()
    read = _segy_curves if suffix in _SEGY else _netcdf_curves if suffix == ".nc" else _table_curves
    curves = [one for path in paths for one in read(path, name)]
    values = _by_quantity(source, curves)
    unread = {label: curve for label, curve, *_ in curves if not _quantity(label) and curve.size > 1}
    own = [one[2] for one in curves if one[2] is not None]
    if values and "time" not in values and not own:
        _refuse_another_axis(source, unread)
    time = values.pop("time", own[0] if own else survey.time)
    for key, curve in values.items():
        if curve.shape != time.shape or any(not np.array_equal(one, own[0]) for one in own):
            raise InputError(
                f"{source}: {key} has the shape {curve.shape}, for {time.size} times. Give one curve on them."
            )
    values = _completed(values)
    naming = "Name its curves zp, zs and rho; or vp, vs and rho; or vp_vs."
    if not values.keys() & {*PROPERTIES}:
        raise InputError(f"{source} holds no property. {naming}")
    _check_sizes(source, values, survey)
    kept = {
        k: labelled(k.removesuffix("_std"), "time", v) for k, v in values.items() if k not in ("vp", "vs")
    }
    answer = _without_padding(xr.Dataset(kept, axis("time", time)), survey)
    if unread and not {"zp", "zs", "rho"} <= values.keys():
        answer.attrs["warning"] = f"an answer's {', '.join(unread)} went unscored. {naming}"
    return answer


def _without_padding(answer: xr.Dataset, survey: Survey) -> xr.Dataset:
    """Return an answer without any nulls before and after the survey's times, which would ring if resampled."""
    time, is_null = answer["time"].values, np.any([np.isnan(one.values) for one in answer.values()], axis=0)
    before, after = (
        np.flatnonzero(is_null & side) for side in (time < survey.time[0], time > survey.time[-1])
    )
    return answer.isel(time=slice(before.max(initial=-1) + 1, after.min(initial=time.size)))


def _quantity(label: str) -> str:
    return _BY_SPELLING.get("".join(filter(str.isalpha, label.lower())), "")


def _by_quantity(source: str, curves: list[_Curve]) -> dict[str, Floats]:
    """Return the curves whose names are known, in SI and with NaN for nulls."""
    known = [(key, one) for one in curves if (key := _quantity(one[0]))]
    stated = {key: one[3] for key, one in known}
    found: dict[str, tuple[str, Floats]] = {}
    for key, (label, curve, _, unit) in known:
        curve = _in_si(source, key, curve, unit or stated.get(key.removesuffix("_std"), ""))
        curve = np.where((np.abs(curve) > _FILL) | ((curve <= 0) & (key in _POSITIVE)), np.nan, curve)
        curve = curve / 1000 if key.endswith("time") and (curve > LATEST).any() else curve
        first, same = found.setdefault(key, (label, curve))
        if same.shape != curve.shape or not np.allclose(same, curve, rtol=1e-4, equal_nan=True):
            raise InputError(f"{source}: {first} and {label} both stand for {key}, and differ. Keep one.")
    return {key: curve for key, (_, curve) in found.items()}


def _refuse_another_axis(source: str, unread: dict[str, Floats]) -> None:
    """Refuse an answer with no times if it has an axis other than a count, since its samples may lie anywhere."""
    for label, curve in unread.items():
        steps = np.diff(curve.ravel())
        if (steps > 0).all() and not (curve.flat[0] in (0, 1) and (steps == 1).all()):
            raise InputError(f"{source} has no time, but a rising {label}. Give its PP times, named time.")


def _completed(values: dict[str, Floats]) -> dict[str, Floats]:
    """Return the curves with the impedances, density or Vp/Vs that follow from them."""
    values = dict(values)
    for impedance, velocity in (("zp", "vp"), ("zs", "vs")):
        if {impedance, velocity} <= values.keys():
            values.setdefault("rho", values[impedance] / values[velocity])
    for impedance, velocity in (("zp", "vp"), ("zs", "vs")):
        if {velocity, "rho"} <= values.keys():
            values.setdefault(impedance, values[velocity] * values["rho"])
    if {"vp", "vs"} <= values.keys() and "zp" not in values:
        values.setdefault("vp_vs", values["vp"] / values["vs"])
    if {"zp", "vp_vs"} <= values.keys():
        values.setdefault("zs", values["zp"] / values["vp_vs"])
    return values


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
    for name in (name for name in _POSITIVE if f"{name}_std" in values and name in usual):
        share = float(np.median(np.nan_to_num(values[f"{name}_std"])) / np.median(usual[name]))
        if share and not _USUAL_STD[0] < share < _USUAL_STD[1]:
            raise InputError(
                f"{source}: {name}_std is {share:.3g} times {name}, so it is probably in the wrong units. "
                f"Give it in {UNITS[name]}, or state its units."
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
        # A unit may hold brackets of its own, as in `P-Impedance ((m/s)*(g/cc))`.
        nested = re.fullmatch(r"(.+?)\s*\((.*\).*)\)", column.label)
        name, unit = nested.groups() if nested else (column.name, column.unit)
        yield name, table.numbers(column), None, unit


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
