"""One `key=value` of the command line, read by Hydra's grammar."""

import math
import re
from dataclasses import dataclass
from itertools import islice

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob, IntervalSweep, Override, QuotedString, RangeSweep
from hydra.errors import HydraException

from ...geodata.errors import InputError
from ..running.checksums import is_file
from ..running.sweep import MOST_JOBS
from ..settings.dotted_keys import map_leaves
from ..settings.text_keys import holds_name

_FILE_LISTS = (
    "pp.path",
    "ps.path",
    "pp.wavelet",
    "ps.wavelet",
    "horizons",
    "ps_horizons",
    "train.wells",
    "facies.wells",
)
# Hydra's grammar refuses many ordinary names of files and curves, and reads others as numbers.
_FILE_KEYS = ("out", "experiment", "path", "wavelet", "deviation", "checkshot", "horizons", "ps_horizons")
_TEXT_KEYS = (*_FILE_KEYS, "scheduler", "_target_")
_CURVE_KEYS = ("depth", "vp", "vs", "rho", "zp", "zs", "units")
_OF_A_LAYER_OR_PLUG_IN = re.compile(r".*\.layers\.|(backends|faults|score|physics)\.")
_AREA_FILES = ("area.top", "area.base", "train.wells", "facies.wells", "facies.curve")
_SWEEP_FUNCTION = re.compile(r"(choice|range|interval|tag|sort|shuffle|glob)\(.*\)")
_NUMBER = r"[-+]?[\d_.]*\d[\d_.]*(?:e[-+]?\d+)?"
_WRITE_A_SWEEP = "Write a,b,c or range(start,stop,step)."


class Interpolation(str):
    """Text in which `${…}` is to be resolved. In any other text it stays as it is."""


@dataclass(frozen=True)
class Argument:
    """A key with one value or, if `is_sweep`, several. `~key` has none, unless it names the one to delete.

    `limits` is a range for a design or a search, and `glob` chooses among a group's options.
    """

    key: str
    values: list[object]
    is_sweep: bool = False
    is_deletion: bool = False
    limits: dict[str, object] | None = None
    glob: Glob | None = None


def key_of(argument: str) -> str:
    """Return an argument's key, without Hydra's prefixes."""
    return argument.partition("=")[0].lstrip("+~")


def marked(value: object) -> object:
    """Return a value, marked as an `Interpolation` if it holds one."""
    return Interpolation(value) if isinstance(value, str) and "${" in value else value


def parse(argument: str, multirun: bool, is_search: bool = False, is_design: bool = False) -> Argument:
    """Read one argument. Paths and the names of curves are taken as typed."""
    key, text = key_of(argument), argument.partition("=")[2]
    if key and argument.startswith("~"):
        values = parse(argument[1:], multirun=False).values if "=" in argument else []
        return Argument(key, values, is_deletion=True)
    if "=" not in argument or not key:
        remedy = f"For a well's file, write well.path={argument}" if is_file(argument) else "Write key=value."
        raise InputError(f"{argument!r} is no setting. {remedy}")
    last = key.rpartition(".")[2]
    holds_text = (last in _TEXT_KEYS and key != "wavelet") or key in _AREA_FILES
    holds_text |= last in _CURVE_KEYS and not _OF_A_LAYER_OR_PLUG_IN.match(key)
    holds_text |= key.startswith("answers.")
    if key.endswith(".wavelet") and re.fullmatch(r"\$\{[\w.]+\}", text) and not is_file(text):
        return Argument(key, [Interpolation(text)])
    if holds_text and text != "null" and not text.startswith(("'", '"')):
        is_list = key in _FILE_LISTS and text.startswith("[") and text.endswith("]") and "],[" not in text
        if is_list and not is_file(text):
            return Argument(key, [[item.strip().strip("'\"") for item in text[1:-1].split(",")]])
        if key == "out" or not multirun or is_file(text):
            return Argument(key, [text])
        if not _SWEEP_FUNCTION.fullmatch(text):
            return Argument(key, [None if one == "null" else one for one in text.split(",")], "," in text)

    def value_of(one: object) -> object:
        if isinstance(one, str) and not holds_text and re.fullmatch(r"[+-]?\.(inf|Inf|INF)", one):
            return float(one.replace(".", ""))
        one = one.text if isinstance(one, QuotedString) else one
        return one if holds_text else marked(one)

    quoted = _with_numbers_quoted(text) if holds_name(key) else text

    try:
        override = OverridesParser.create().parse_override(f"key={quoted}")
    except HydraException as error:
        if is_file(text):  # for a key such as trends, which takes a name or a file
            return Argument(key, [text])
        remedy = _WRITE_A_SWEEP if _SWEEP_FUNCTION.fullmatch(text) else ""
        remedy = remedy or f"If the value is text, quote it: \"{key}='{text}'\""
        raise InputError(f"{argument} cannot be read. {remedy}") from error
    value = override.value()
    if not override.is_sweep_override():
        return Argument(key, [map_leaves(value_of, value)])
    if not multirun and not isinstance(value, IntervalSweep):
        raise InputError(f"{argument} has several values. Add -m to sweep them, or write {key}=[{text}].")
    if isinstance(value, Glob):
        return Argument(key, [], is_sweep=True, glob=value)
    if (is_search or is_design) and isinstance(value, IntervalSweep):
        limits: dict[str, object] = {"low": value.start, "high": value.end, "log": "log" in value.tags}
        # Hydra's `int(interval(…))` has whole limits, which a design otherwise reads as any number's.
        is_whole = is_design and isinstance(value.start, int)
        return Argument(key, [], True, limits=limits | ({"step": 1} if is_whole else {}))
    if is_search and isinstance(value, RangeSweep) and not value.shuffle:
        return Argument(key, [], True, limits={"low": value.start, "high": value.stop, "step": value.step})
    return Argument(key, map_leaves(value_of, _swept_values(argument, override)), is_sweep=True)


def _with_numbers_quoted(text: str) -> str:
    """Quote each name in a value, list or sweep that Hydra would read as a number or as true or false."""
    if text.startswith(("range(", "interval(")) or re.search(r"['\"{]", text):
        return text
    return re.sub(rf"(?i)(^|[,\[(]) *({_NUMBER}|true|false|inf|nan) *(?=$|[,\])])", r"\1'\2'", text)


def _swept_values(argument: str, override: Override) -> list[object]:
    if isinstance(value := override.value(), IntervalSweep):
        raise InputError(
            f"{argument} is a range. Add points=N for a design, or -m hydra/sweeper=optuna for a search. For a "
            f"grid: {_WRITE_A_SWEEP}"
        )
    if isinstance(value, RangeSweep):
        start, stop, step = (float(one or 0) for one in (value.start, value.stop, value.step))
        if not step or not math.isfinite(start + stop + step) or (stop - start) / step <= 0:
            raise InputError(
                f"{argument} has no values. Give finite limits, and a step from start towards stop."
            )
        if (stop - start) / step > MOST_JOBS:
            raise InputError(f"{argument} makes too many jobs. Use at most {MOST_JOBS}.")
    return list(islice(override.sweep_iterator(), MOST_JOBS + 1))
