"""From the `facies` keys to a label at each time of a well."""

import json
from dataclasses import replace

import numpy as np
import xarray as xr

from ...analysis.facies import Names
from ...analysis.reference import Reference
from ...geodata.arrays import Floats, step_of
from ...geodata.errors import InputError, suggest
from ...geodata.estimate import elastic_properties
from ...geodata.tables.numerals import is_number
from ...geodata.well import Well, as_labels
from ...geodata.wells.downloads import PUBLIC_WELLS
from ...geodata.wells.well_file import read_labels
from ...synth.earth import Earth, measured_depths
from ..settings.data_keys import FaciesKeys, WellSettings
from .well import public_file

_MOST_FACIES, _FEWEST_LABELS = 16, 10
_VOTES = 5  # places within a time sample, whose commonest label it takes


def facies_truth(
    keys: FaciesKeys, chosen: WellSettings, well: Well, earth: Earth, reference: Reference
) -> xr.Dataset | None:
    """Return each time's `label` and true `thickness`, with the `target` as an attribute; None if there are no facies.

    The label is empty outside the long window, and where the well has none.
    """
    if (curve := _curve(keys, chosen, well)) is None:
        if keys.cuts or keys.names or keys.wells or keys.target:
            raise InputError(f"The facies keys need labels, and {well.name} has none. Set facies.curve.")
        return None
    time, depth = reference.log["time"].values, curve["depth"].values
    places = time[:, None] + step_of(time) * ((np.arange(_VOTES) + 0.5) / _VOTES - 0.5)
    places = measured_depths(earth, places)
    votes = curve.values[np.searchsorted((depth[1:] + depth[:-1]) / 2, places)]
    votes[(places < depth[0]) | (places > depth[-1]) | ~reference.inside("long")[:, None]] = ""
    votes, known, names = _named(votes, keys, well.name)
    labels = votes[np.arange(time.size), np.sum(votes[:, None] == votes[..., None], axis=-1).argmax(axis=-1)]
    if np.count_nonzero(labels != "") < _FEWEST_LABELS:
        raise InputError(
            f"{well.name} has next to no facies labels in its scored interval. Name another facies.curve, or move "
            "well.top and well.base."
        )
    if keys.target is not None and keys.target not in known:
        raise InputError(
            f"facies.target={keys.target} is no facies of {well.name}. {suggest(keys.target, known)}"
        )
    target = keys.target or next((name for name in known if "sand" in name.lower()), known[0])
    edges = np.append(time, time[-1] + step_of(time)) - step_of(time) / 2
    thickness = np.diff(np.interp(edges, earth.curve("time"), earth.logs["depth"].values))
    variables = {"label": ("time", labels), "thickness": ("time", thickness, {"units": "m"})}
    return xr.Dataset(
        variables, {"time": reference.log["time"].variable}, {"target": target, "names": json.dumps(names)}
    )


def named_like(keys: FaciesKeys, truth: xr.Dataset) -> FaciesKeys:
    """Return the keys for further wells. A list of names goes by one well's labels, and another may have others."""
    return replace(keys, names=json.loads(truth.attrs["names"]), target=None)


def _curve(keys: FaciesKeys, chosen: WellSettings, well: Well) -> xr.DataArray | None:
    """Return the values that `facies.curve` names as text by depth, or else the well's own labels."""
    if keys.curve is None:
        return well.facies
    vp, vs, rho = (well.logs[name].values for name in ("vp", "vs", "rho"))
    if keys.curve in (elastic := elastic_properties(vp * rho, vs * rho, rho)):
        return as_labels(elastic[keys.curve], well.logs["depth"].values)
    is_public = chosen.path is None and chosen.name in PUBLIC_WELLS
    if chosen.pseudo is not None or well.layers or not (is_public or isinstance(chosen.path, str)):
        raise InputError(
            f"facies.curve={keys.curve}: {well.name} has no curves but {', '.join(elastic)}. Choose one of those with "
            "facies.cuts, or give labels to make_well(…, facies=)."
        )
    path, curves = public_file(chosen) if is_public else (str(chosen.path), chosen)
    return read_labels(path, keys.curve, curves)


def _named(values: Names, keys: FaciesKeys, well: str) -> tuple[Names, list[str], dict[str, str]]:
    """Return values after any cuts and under their names, the facies in order, and the names by label."""
    distinct, places = np.unique(values, return_inverse=True)
    held: list[str] = [one for one in distinct.tolist() if one]
    numbers = np.array(held, float) if all(map(is_number, held)) else None
    if keys.cuts is not None:
        if numbers is None:
            raise InputError(f"facies.cuts needs numbers, and the labels of {well} are text. Unset it.")
        classes = _ranges(np.array(keys.cuts))
        of_value = dict(zip(held, np.take(classes, np.digitize(numbers, keys.cuts)).tolist(), strict=True))
    else:
        classes = held if numbers is None else sorted(held, key=float)
        of_value = dict(zip(held, held, strict=True))
    names = keys.names
    if isinstance(names, tuple) and len(names) == len(classes):
        names = dict(zip(classes, names, strict=True))
    known = list(dict.fromkeys(names.get(one, one) if isinstance(names, dict) else one for one in classes))
    if len(known) > _MOST_FACIES:
        raise InputError(
            f"{well} would have {len(known)} facies. For a curve of numbers, such as gamma ray, set facies.cuts."
        )
    if isinstance(names, tuple):
        raise InputError(
            f"facies.names has {len(names)} names for the facies {', '.join(classes)} of {well}. Give one for each, "
            "or name some, as in facies.names.LABEL=sand."
        )
    renamed = np.array(
        [names.get(one, one) for one in (of_value.get(value, "") for value in distinct.tolist())]
    )
    return renamed[places], list(dict.fromkeys([*known, *names.values()])), names


def _ranges(cuts: Floats) -> list[str]:
    between = map("{:g} to {:g}".format, cuts[:-1], cuts[1:])
    return [f"below {cuts[0]:g}", *between, f"from {cuts[-1]:g}"]
