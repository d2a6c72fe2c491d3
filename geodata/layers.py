"""Layered models: a well of uniform layers, whose interfaces stay sharp."""

from collections.abc import Iterable, Mapping, Sequence
from typing import cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .checks import as_floats, check_number
from .errors import InputError
from .well import Layer, Well, make_logs

LAYER_KEYS = ("thickness", "vp", "vs", "rho")
_STEP = 0.25  # m between samples
_EDGE = 1e-3  # m from an interface to the sample on each side of it
_DEEPEST = 13_000.0  # m
_ROW = "(thickness, vp, vs, rho), in m, m/s and kg/m³"


def make_layers(
    rows: Iterable[Sequence[float]] | Mapping[str, Sequence[float]] | pd.DataFrame,
    name: str = "layers",
    *,
    top: float = 0.0,
) -> Well:
    """Return a well of uniform layers. `make_earth` does not average it, so its amplitudes are exactly Zoeppritz's.

    Parameters
    ----------
    rows : sequence of rows, dict of rows by name, or DataFrame
        (thickness, Vp, Vs, density) of each layer from the top down, in m, m/s and kg/m³. Rows without names are
        called `layer_1` and so on. A layer of no thickness is left out, as at the tip of a wedge.
    name : str
        For titles.
    top : float
        The depth of the first layer's top, in m. The same rock lies above it, and the last layer's below the base.

    Returns
    -------
    Well
        Its `target` is the middle of the thinnest inner layer, or the only interface.

    Raises
    ------
    InputError
        If there are fewer than two layers, a row does not hold four numbers, or a value is not in SI.

    Examples
    --------
    >>> from avobench.geodata import make_layers
    >>> well = make_layers([(200, 2400, 1000, 2250), (15, 2300, 1400, 2050), (200, 2400, 1000, 2250)], top=800)
    >>> well, well.target
    (<Well 'layers': 3 layers, 800 to 1215 m>, 1007.5)
    """
    check_number("top", top, 0, _DEEPEST, "m")
    layers: list[Layer] = []
    for key, row in _by_name(rows).items():
        layers.append(_checked_layer(str(key), layers[-1].base if layers else float(top), row))
    present = [layer for layer in layers if layer.thickness > 0]
    if len(present) < 2:
        raise InputError(f"A layered model needs at least two layers with a thickness, each {_ROW}.")
    thickness, vp, vs, rho = np.array([layer.row for layer in present]).T
    edges = top + np.append(0, np.cumsum(thickness))
    if edges[-1] > _DEEPEST:
        raise InputError(f"The layers reach {edges[-1]:g} m, deeper than any well. Give each row as {_ROW}.")
    # A sample stands for the rock halfway to its neighbours, so each interface lies midway between two samples.
    edge = min(_EDGE, thickness.min() / 4)
    starts, stops = np.append(top, edges[1:-1] + edge), np.append(edges[1:-1] - edge, edges[-1])
    counts = np.ceil(thickness / _STEP).astype(int) + 1
    depth = np.concatenate([*map(np.linspace, starts, stops, counts)])
    logs = make_logs(depth, *(np.repeat(values, counts) for values in (vp, vs, rho)))
    above = make_logs(np.array([0.0, top]), *(np.full(2, values[0]) for values in (vp, vs, rho)))
    thinnest = 1 + int(np.argmin(thickness[1:-1])) if len(present) > 2 else None
    target = edges[1] if thinnest is None else edges[thinnest : thinnest + 2].mean()
    return Well(name, logs, target=float(target), overburden=above, layers=tuple(layers))


def _by_name(rows: object) -> Mapping[object, object]:
    if isinstance(rows, pd.DataFrame):
        table = rows.rename(columns=lambda title: str(title).lower().replace("density", "rho"))
        table = table[list(LAYER_KEYS)] if set(LAYER_KEYS) <= set(table) else table
        is_named = table.index.is_unique and table.index.inferred_type == "string"
        return dict(zip(table.index, table.values, strict=True)) if is_named else _by_name(table.values)
    if isinstance(rows, Mapping):
        return rows
    if not isinstance(rows, Iterable) or isinstance(rows, str):
        raise InputError(f"make_layers takes rows of {_ROW}. For a file, call read_well(path).")
    return {f"layer_{number}": row for number, row in enumerate(rows, 1)}


def _checked_layer(name: str, top: float, row: object) -> Layer:
    values = as_floats(f"The layer {name}", cast(ArrayLike, row)).astype(float)
    if values.shape != (4,):
        raise InputError(f"The layer {name} has {values.size} values. Give {_ROW}.")
    layer = Layer(name, top, *values.tolist())
    problems = {
        "a negative thickness": layer.thickness < 0,
        "a Vp outside 100 to 9000 m/s": not 100 <= layer.vp <= 9000,
        "no Vs, which is not modelled (for water, give 10 m/s)": layer.vs <= 0,
        "a Vs too high for its Vp": 4 * layer.vs**2 > 3 * layer.vp**2,
        "a density outside 500 to 8000 kg/m³": not 500 <= layer.rho <= 8000,
    }
    for problem in (text for text, is_so in problems.items() if is_so):
        typed = ", ".join(f"{value:g}" for value in values)
        raise InputError(f"The layer {name}, ({typed}), has {problem}. Give {_ROW}.")
    return layer
