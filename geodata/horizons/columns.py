"""What each column of a horizon file holds: a coordinate, a horizon's times, or an attribute.

Exported files often hold attributes beside the times. Each column of numbers is judged by its heading, and by the
other columns.

- Headed `Z`, `TWT`, `OWT` or `Time`, or with a unit of time, as in `Base (ms)`: it is a horizon. `OWT` is doubled.
- A depth, or a known attribute such as amplitude, velocity, correlation, fold, thickness or shift: it is passed
  over.
- Any other, beside `Z`: it is passed over, as an attribute of `Z`.
- Any other, beside `TWT` or `Time`: it is refused if its values could be times in the same unit, and passed over if
  not.
- Any other, beside a named horizon with a unit: it is a horizon if its values could be times in the same unit, and
  is passed over if not.
- Any other, where no heading says time: it is a horizon. The file is refused unless all such columns look like
  times in one unit.

`ps_horizons` takes the columns headed as PS times, if there are any, and `horizons` leaves them out.
"""

import re

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..gather import Mode
from ..tables.numerals import SENTINELS
from ..tables.table import CONVERTED, TWO_WAY, Column, Table, is_called
from ..tables.unit_names import LATEST, TIMES, Unit, find_unit, is_unit, unit_of_times, without_owt_twt
from .names import numbers_horizons

HUGE = 1e8

_HEADINGS = {
    "cdp": r"cdp|cmp|ensemble",
    "inline": r"inline|iline|inl|il",
    "crossline": r"crossline|xline|crl|xl",
    "x": r"(cdp|cmp|utm|world)?x(coord(inate)?|utm)?|east(ing)?",
    "y": r"(cdp|cmp|utm|world)?y(coord(inate)?|utm)?|north(ing)?",
}
_NOT_TIMES = (
    r"confidence|quality|trace|shot(point)?|sp|line|index|id|elevation|(cdp|cmp)?fold|offset|row|col(umn)?|"
    r"segment|lat(itude)?|lon(g|gitude)?|(rms|max|min|peak)?amp|v(el)?(rms|int|avg|nmo)|vel|rms|dip|azimuth|phase|"
    r"seedindex|trackingorder|.*(amplitude|velocity|frequency|coherenc[ey]|semblance|correlation|similarity)"
)
# These may be in ms, yet are no horizon.
_DURATIONS = (
    r"thickness|isochron\w*|isopach|statics?|shift|error|uncertainty|residual|mis ?tie|delta ?t|dt|diff(erence)?|"
    r"std"
)
_DEPTH = r"depth|(m|ft|f)?tvd\w*"
_TIME = r"t|(pp)?(time|twtt?|owt|(one|two)way(time)?)(pp)?"
_PS_TIME = r"ps(time|twt|owt)?|(time|twt|owt|t)ps"
_Z = r"z(value)?"
_UNNAMED = rf"|{_Z}|pick|horizon|ms|s|{_TIME}|{_PS_TIME}"
# A whole word, since a horizon may be called Lowther.
ONE_WAY_WORD = r"(ms|s)?owt|one ?way(time)?"


def coordinate_name(heading: str) -> str | None:
    """Return the survey's variable that a heading stands for, if any."""
    plain = _plain(heading)
    return next((name for name, words in _HEADINGS.items() if re.fullmatch(words, plain)), None)


def coordinate_columns(table: Table) -> dict[str, Column]:
    """Return the first column for each of the survey's variables that the headings name."""
    columns = filter(_is_coordinate, reversed(table.numeric_columns()))
    return {name: column for column in columns if (name := coordinate_name(column.name))}


def time_columns(table: Table, mode: Mode) -> tuple[list[Column], list[Column]]:
    """Return the columns of horizons' times, and the columns of other numbers that are passed over."""
    numeric = table.numeric_columns()
    if not table.has_header:
        return numeric[-1:], []
    others = [
        column
        for column in numeric
        if not (_is_coordinate(column) or table.is_unnamed_index(column) or numbers_horizons(table, column))
    ]
    times = _of_mode([column for column in others if not _is_attribute(column)], mode)
    times = [column for column in times if not _is_all_null(table.written_numbers(column))] or times
    # Interpretation programs call the surface Z, and follow it with attributes under any names.
    if any(_is_z(column) for column in others):
        times = [column for column in times if _says_time(column)]
    if not times:
        raise InputError(
            f"{table.source} has no column of times: it has {headings_of(table)}. "
            f"Give {mode.upper()} times in ms or s."
        )
    times = _without_doubtful(table, times)
    return times, [column for column in others if column not in times]


def names_a_horizon(column: Column) -> bool:
    """Return whether a heading says more than TWT or Z does."""
    return not _is_headed(column, _UNNAMED)


def names_time(column: Column) -> bool:
    """Return whether a column's name or unit says that it holds times."""
    named = _is_headed(column, f"{_TIME}|{_PS_TIME}") or column.mentions(f"{TWO_WAY}|{ONE_WAY_WORD}|time")
    return named or find_unit(column.unit, TIMES) is not None


def headings_of(table: Table) -> str:
    """Return the first headings, for a message."""
    return ", ".join(column.label for column in table.columns[:12])


def time_unit(column: Column, values: Floats) -> Unit:
    """Return the heading's unit of time, else ms or s by the size of these values."""
    return unit_of_times(without_owt_twt(column.unit) or column.name, float(np.median(np.abs(values))))


def without_nulls(values: Floats) -> Floats:
    """Return NaN for zeros and the usual nulls. A value such as 999 is kept if the other picks are near it."""
    size = np.minimum(np.abs(values), HUGE)
    suspect = np.isin(size.round(3), (0, *SENTINELS, HUGE))
    sure = values[~suspect & np.isfinite(values)]
    low, high = (sure.min(), sure.max()) if sure.size else (999, 999)
    among = (values > low - 0.02 * abs(low)) & (values < high + 0.02 * abs(high))
    return np.where(suspect & ~among, np.nan, values)


def may_be_times(values: Floats) -> bool:
    """Return whether most values share a sign, and are small enough for times in ms."""
    known = _known(values)
    return bool(known.size and abs(np.sign(known).mean()) > 0.3 and np.median(np.abs(known)) <= 1e3 * LATEST)


def _known(values: Floats) -> Floats:
    values = without_nulls(values)
    return values[np.isfinite(values)]


def _is_all_null(values: Floats) -> bool:
    return bool(np.isfinite(values).any()) and not _known(values).size


def _plain(heading: str) -> str:
    """Return a heading's letters in lower case, less any word for number at its end."""
    return re.sub(r"(?<=..)(number|num|no|nr)$", "", re.sub(r"[\W\d_]", "", heading.lower()))


def _is_headed(column: Column, pattern: str) -> bool:
    return re.fullmatch(pattern, _plain(column.name)) is not None


def _is_z(column: Column) -> bool:
    return re.fullmatch(_Z, re.sub(r"[\W_]", "", column.name.lower())) is not None


def _is_coordinate(column: Column) -> bool:
    return coordinate_name(column.name) is not None and not find_unit(column.unit, TIMES)


def _is_attribute(column: Column) -> bool:
    if column.mentions(_DURATIONS):
        return True
    other = _is_headed(column, _NOT_TIMES) or column.mentions(_DEPTH) or is_unit(column.unit)
    return other and not find_unit(column.unit, TIMES)


def _says_time(column: Column) -> bool:
    return names_time(column) or _is_z(column)


def _of_mode(columns: list[Column], mode: Mode) -> list[Column]:
    """Return the columns that may hold a mode's times. Beside a column headed PS, the others are PP."""
    converted = [
        column
        for column in columns
        if is_called(column, _PS_TIME) or (is_called(column, _TIME) and column.mentions(CONVERTED))
    ]
    if mode == "pp":
        return [column for column in columns if column not in converted]
    return converted or [column for column in columns if not column.mentions("pp")]


def _without_doubtful(table: Table, columns: list[Column]) -> list[Column]:
    """Return the columns that say that they are times, and the others whose values are like theirs."""
    unnamed = [column for column in columns if _is_headed(column, _TIME)]
    if not all(column.mentions(ONE_WAY_WORD) for column in unnamed):
        columns = [column for column in columns if not (column in unnamed and column.mentions(ONE_WAY_WORD))]
    if len(columns) == 1:
        return columns
    sure = [column for column in columns if _says_time(column)]
    units = {column: _unit_if_times(table, column) for column in columns}
    reference = (unnamed or sure or columns)[0]
    kept = []
    for column in columns:
        is_alike = units[column] in {units[other] for other in sure or columns[:1]}
        if column in sure or (is_alike and not unnamed):
            kept.append(column)
        elif is_alike or not sure:
            raise InputError(
                f"{table.source}: {column.label} may be a horizon, or an attribute of {reference.label}. Remove "
                f"any attribute, and give each horizon a unit of time, as in '{column.name} (ms)'."
            )
    return kept


def _unit_if_times(table: Table, column: Column) -> Unit | None:
    values = table.strict_numbers(column)
    return time_unit(column, _known(values)) if may_be_times(values) else None
