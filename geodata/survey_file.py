"""One gather's survey as a NetCDF file, and the name that its content gives it."""

import hashlib
import json
from dataclasses import asdict
from os import PathLike
from pathlib import Path

import numpy as np
import xarray as xr

from .arrays import Floats
from .checks import check_type
from .errors import InputError
from .gather import MODES, Gather
from .netcdf import read_tree
from .survey import RockTrends, Survey
from .units import axis
from .wavelet import Wavelet

# Coarse enough that another machine's rounding gives the same name, and fine enough for a change of 0.1%.
_RESOLUTION = 1e-5
_LOGARITHMS = ["ln_zp", "ln_zs", "ln_rho"]


def survey_id(survey: Survey) -> str:
    """Return 16 hexadecimal digits that follow from a survey's content, and say nothing of how it was made."""
    trends = survey.trends
    arrays = [
        *np.exp(survey.log_background.reshape(3, -1)),
        survey.time,
        survey.time_map.values,
        trends.covariance,
    ]
    arrays += [
        np.array([*survey.high_cut, *trends.cut]),
        np.array([trends.uncertainty, trends.correlation_time]),
    ]
    for gather in filter(None, (survey.pp, survey.ps)):
        arrays += [gather.traces.values, gather.positions, gather.samples, gather.wavelets[-1].amplitude]
    summary = [
        [array.size, *np.rint(_features(array) / _RESOLUTION).astype(int).tolist()] for array in arrays
    ]
    return hashlib.sha256(str(summary).encode()).hexdigest()[:16]


def _features(array: Floats) -> Floats:
    """Return the logarithm of an array's norm, and the projections of its direction on two chirps."""
    values, index = np.nan_to_num(array.ravel().astype(float)), np.arange(1.0, array.size + 1)
    norm = np.linalg.norm(values) or 1.0
    phase = index**1.5 / np.sqrt(array.size)
    return np.array([np.log(norm), values @ np.cos(phase) / norm, values @ np.sin(phase) / norm])


def survey_groups(survey: Survey) -> dict[str, xr.Dataset]:
    """Return the groups of a file that `load_survey` reads. No attribute or coordinate of the modelling is kept."""
    trends = asdict(survey.trends)
    covariance = xr.DataArray(trends.pop("covariance"), {"row": _LOGARITHMS, "column": _LOGARITHMS})
    background = survey.background[["zp", "zs", "rho", "depth"]].assign(ps_time=survey.time_map)
    groups = {
        "/": xr.Dataset(attrs={"survey_id": survey_id(survey), "high_cut": list(survey.high_cut)}),
        "background": background.reset_coords(drop=True).drop_attrs(deep=False),
        "trends": xr.Dataset(
            {"covariance": covariance.assign_attrs(units="1")}, attrs={"trends": json.dumps(trends)}
        ),
    }
    if survey.overburden is not None:
        groups["overburden"] = survey.overburden[["vp", "vs", "rho"]].drop_attrs(deep=False)
    for mode, gather in zip(MODES, (survey.pp, survey.ps), strict=True):
        if gather is not None:
            limits = {"max_snr": gather.max_snr, "wavelet_error": gather.wavelet_error}
            traces = gather.traces.drop_vars("realisation", errors="ignore").to_dataset(name="traces")
            wavelets = list(dict.fromkeys(gather.wavelets))
            numbers = [wavelets.index(one) for one in gather.wavelets]
            groups[mode] = traces.assign_attrs(
                limits, stretched=int(gather.stretched), wavelet_of_trace=numbers
            )
            for number, one in enumerate(wavelets):
                groups[f"{mode}_wavelet" + f"_{number}" * bool(number)] = xr.Dataset(
                    {"amplitude": ("time", one.amplitude)}, axis("time", one.time)
                )
    return groups


def load_survey(path: str | Path) -> Survey:
    """Read one of the files that `avobench export` writes.

    Parameters
    ----------
    path : str or Path
        `surveys/ID.nc` in the export's folder.

    Returns
    -------
    Survey
        One gather of each mode, with no leading dimension. Any labels in the file's group `truth` are left out.

    Raises
    ------
    InputError
        If the file is missing, damaged, or not a survey.

    Examples
    --------
    >>> from avobench.experiments import export
    >>> from avobench.geodata import load_survey
    >>> manifest = export({"realisations": 1, "registration": "smooth", "trends": "generic"}, out="blind")
    >>> load_survey(f"blind/{manifest['file'][0]}").pp
    <Gather (angle: 7, time: ...): 0 to 30°, ... s>
    """
    check_type("path", path, str | PathLike, "Name a file surveys/ID.nc.")
    tree = read_tree(Path(path).expanduser())
    groups = {name: node.to_dataset() for name, node in tree.children.items()}
    if "survey_id" not in tree.attrs or not {"pp", "background", "trends"} <= groups.keys():
        raise InputError(
            f"{path} is no exported survey. Name a file surveys/ID.nc that avobench export wrote."
        )
    trends = json.loads(groups["trends"].attrs["trends"])
    trends = RockTrends(groups["trends"]["covariance"].values, tuple(trends.pop("cut")), **trends)
    low, high = tree.attrs["high_cut"].tolist()
    pp, ps = _gather(groups, "pp"), _gather(groups, "ps") if "ps" in groups else None
    background = groups["background"]
    return Survey(
        pp,
        ps,
        background.drop_vars("ps_time"),
        background["ps_time"],
        trends,
        (low, high),
        groups.get("overburden"),
    )


def _gather(groups: dict[str, xr.Dataset], mode: str) -> Gather:
    stored = (one for name, one in groups.items() if name.startswith(f"{mode}_wavelet"))
    wavelets, own = (
        [Wavelet(one["time"].values, one["amplitude"].values) for one in stored],
        groups[mode].attrs,
    )
    return Gather(
        groups[mode]["traces"].rename(mode),
        tuple(wavelets[number] for number in own["wavelet_of_trace"]) if len(wavelets) > 1 else wavelets[0],
        float(own["max_snr"]),
        bool(own["stretched"]),
        float(own["wavelet_error"]),
    )
