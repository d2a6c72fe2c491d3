"""Reading a well's file into gap-free logs in SI, with notes on how they were read."""

from os import PathLike
from pathlib import Path

import numpy as np
import xarray as xr

from ..arrays import Floats
from ..checks import check_type
from ..errors import InputError
from ..tables.numerals import is_word
from ..tables.table_file import read_table
from ..tables.text import printable
from ..well import Well, as_labels, make_logs
from .curve_values import Readings, read_curves
from .curves import RHO, VP, VS, Curves
from .intervals import bridgeable, check_limits, choose_interval, cut_well, missing_lengths, runs, spans
from .layer_table import read_layers
from .mending import FLAT, MAX_MUDROCK_VP_VS, MIN_VP_VS, BadSamples, find_bad_samples, gardner_rho, mudrock_vs
from .selection import select_logs

__all__ = ["Curves", "read_well"]

_INFERRED_CURVES = Curves()
_KEEP_FLAT = "If the stuck or straight samples are meant, well.max_flat=null keeps them."
_TITLES = {quantity.name: quantity.title for quantity in (VP, VS, RHO)}


def read_well(
    path: str | Path,
    *,
    top: float | None = None,
    base: float | None = None,
    curves: Curves = _INFERRED_CURVES,
    is_deviated: bool = False,
) -> Well:
    r"""Read a well from LAS, delimited text or an Excel workbook.

    Curves and units are inferred and converted to SI. Nulls, spikes, stuck curves and impossible samples are
    gaps, of which short ones are interpolated. The well's `notes` record each choice. Nothing is resampled or
    averaged. Without a shear log, Vs follows the mudrock line, Vp = 1.16 Vs + 1360 m/s (Castagna and others, 1985).

    A table of up to 200 rows with a column `thickness` or `top`, or of under ten rows at depths far apart, is a
    layered model, as from `make_layers`. A column `name` names the layers, and `base` ends the last one.

    Parameters
    ----------
    path : str or pathlib.Path
        The file. Its content, not its extension, decides the format.
    top, base : float, optional
        The interval, in m of measured depth. With neither, it is the longest usable one. With one, it runs
        from there to the next long gap.
    curves : Curves
        Curves and units to use instead of the inferred ones, and the longest gap to fill.
    is_deviated : bool
        Whether a deviation survey will be applied, so that the depths must be measured ones.

    Returns
    -------
    Well

    Raises
    ------
    InputError
        If the file cannot be read, a curve or unit is missing or ambiguous, or the interval has a long gap or
        is under 20 m. The key `well.vp` in a message is `Curves(vp=…)` here, and `well.top` is `top`.

    Examples
    --------
    >>> from pathlib import Path
    >>> from avobench.geodata import read_well
    >>> rows = [f"{1000 + index},100,200,2.3" for index in range(50)]
    >>> _ = Path("A-1.csv").write_text("\n".join(["DEPTH (m),DT (us/ft),DTS (us/ft),RHOB (g/cc)", *rows]))
    >>> well = read_well("A-1.csv", top=1010)
    >>> well
    <Well 'A-1': 40 samples, 1010 to 1049 m>
    >>> round(float(well.logs["vp"][0]))
    3048
    """
    check_type("path", path, str | PathLike, "For arrays, call make_well(depth, vp, vs, rho).")
    check_type("curves", curves, Curves, 'Write it as in Curves(vp="DT").')
    check_limits(top, base)
    table = select_logs(read_table(path, "well.path"), curves.select)
    name = table.title or printable(Path(path).stem)
    if (layered := read_layers(table, name, curves)) is not None:
        return layered if top is None and base is None else cut_well(layered, top, base)
    notes = list(table.notes)
    readings = read_curves(table, curves, is_deviated, notes)
    shale = readings.measured.pop("shale", None)
    depth, logs = _repair(readings, (top, base), curves, table.source, notes)
    if shale is not None:
        shale = _filled_shale(readings.depth, shale, depth, curves, table.source, notes)
    vp = logs["vp"]
    if "vs" not in logs:
        notes.append(
            "S velocity is estimated by the mudrock line, Vp = 1.16 Vs + 1360 m/s: Vp/Vs follows Vp."
        )
        if slow := np.count_nonzero(mudrock_vs(vp) > (vp - 1360) / 1.16):
            notes.append(f"Held Vp/Vs at {MAX_MUDROCK_VP_VS:g} in {slow} samples too slow for that line.")
    if "rho" not in logs:
        notes.append("Density is estimated by Gardner's relation, ρ = 310 Vp^0.25.")
    vs, rho = logs.get("vs", mudrock_vs(vp)), logs.get("rho", gardner_rho(vp))
    curves_in_si = make_logs(depth, vp, vs, rho, shale)
    return Well(name, curves_in_si, tuple(notes), "vs" not in logs, depth_kind=readings.depth_kind)


def read_labels(path: str | Path, name: str, curves: Curves) -> xr.DataArray:
    """Return a column of names or numbers as text, on the depths at which `read_well` reads the file."""
    table = select_logs(read_table(path, "well.path"), curves.select)
    readings, column = read_curves(table, curves, False, []), table.named(name, "facies.curve")[0]
    values, cells = table.numbers(column), column.cells.tolist()
    is_text = np.array([is_word(cell.strip()) for cell in cells])
    if is_text.sum() > np.isfinite(values).sum() / 20:  # among numbers, a few words are damaged cells
        values = np.where(is_text, np.array(cells, object), values)
    return as_labels(values[readings.rows], readings.depth)


def _filled_shale(
    depth: Floats, shale: Floats, interval: Floats, curves: Curves, source: str, notes: list[str]
) -> Floats:
    """Return the shale indicator at the depths of an interval, which it has no part in choosing."""
    known, inside = np.isfinite(shale), np.isin(depth, interval)
    reach = bridgeable(depth, known, missing_lengths(depth), curves.max_gap) if known.any() else known
    lacking = inside & ~reach
    if lacking.any():
        first, last = runs(lacking)
        raise InputError(
            f"{source}: well.shale={curves.shale} has no values at {spans(depth[first], depth[last])}. Name "
            "another curve, narrow well.top and well.base, or unset it to use Vp/Vs."
        )
    if filled := int(np.count_nonzero(inside & ~known)):
        notes.append(f"Filled {filled} sample{'s' * (filled != 1)} of the shale indicator (null).")
    return np.interp(interval, depth[known], shale[known])


def _repair(
    readings: Readings,
    limits: tuple[float | None, float | None],
    curves: Curves,
    source: str,
    notes: list[str],
) -> tuple[Floats, dict[str, Floats]]:
    """Return the chosen interval, with its bad samples and short gaps interpolated."""
    depth, measured, max_gap = readings.depth, readings.measured, curves.max_gap
    rejections = find_bad_samples(depth, measured, readings.unreadable, curves.max_flat)
    known = {name: np.ones(depth.size, dtype=bool) for name in measured}
    for rejection in rejections:
        known[rejection.curve] &= ~rejection.rows
    missing = missing_lengths(depth)
    reach = {name: bridgeable(depth, good, missing, max_gap) for name, good in known.items()}
    usable = np.logical_and.reduce(list(reach.values()))
    advice = f"Gaps over well.max_gap={max_gap:g} m are not filled."
    for rejection in rejections:
        if rejection.cause != "null" and (unfilled := rejection.rows & ~reach[rejection.curve]).any():
            first, last = runs(unfilled)
            if (depth[last] - depth[first]).max() > max_gap:
                where = spans(depth[first], depth[last], most=2)
                advice += f" Rejected {_TITLES[rejection.curve]} ({rejection.cause}) at {where}."
    advice += f" {_KEEP_FLAT}" * (FLAT in advice)
    for name, estimate in (("vs", "mudrock"), ("rho", "gardner")):
        if name in reach and np.count_nonzero(reach["vp"] & ~reach[name]) > reach["vp"].sum() / 10:
            advice += f" Where {_TITLES[name]} is lacking, well.{name}={estimate} estimates the whole curve."
    if not usable.any():
        raise InputError(f"{source} has no depth at which all its curves hold possible rock. {advice}")
    rows = choose_interval(depth, runs(usable, missing <= max_gap + 1e-6), limits, source, advice, notes)

    notes += _describe_repairs(depth, rejections, rows)
    if (absent := np.flatnonzero(missing[rows][: rows.stop - rows.start - 1]) + rows.start).size:
        notes.append(f"Bridged rows that the file lacks, at {spans(depth[absent], depth[absent + 1])}.")
    logs: dict[str, Floats] = {
        name: np.interp(depth[rows], depth[good], measured[name][good]) for name, good in known.items()
    }
    if "vs" in logs and (too_fast := logs["vp"] < MIN_VP_VS * logs["vs"]).any():
        logs["vs"] = np.where(too_fast, logs["vp"] / MIN_VP_VS, logs["vs"])
        notes.append(f"Held Vp/Vs at {MIN_VP_VS} in {too_fast.sum()} of the filled samples.")
    return depth[rows], logs


def _describe_repairs(depth: Floats, rejections: list[BadSamples], rows: slice) -> list[str]:
    """Describe the samples filled inside the interval, and those rejected outside it."""
    inside = np.zeros(depth.size, dtype=bool)
    inside[rows] = True
    notes = []
    for rejection in rejections:
        parts = [("Filled", rejection.rows & inside)]
        if rejection.cause != "null" and (rejection.cause != "water" or rejection.curve == "vp"):
            parts.append(("Outside the interval, rejected", rejection.rows & ~inside))
        for verb, marked in parts:
            if count := int(marked.sum()):
                first, last = runs(marked)
                notes.append(
                    f"{verb} {count} sample{'s' * (count != 1)} of {_TITLES[rejection.curve]} ({rejection.cause}) "
                    f"at {spans(depth[first], depth[last])}."
                )
    notes += [_KEEP_FLAT] * any(rejection.cause == FLAT for rejection in rejections)
    return sorted(notes, key=lambda note: not note.startswith("Filled"))
