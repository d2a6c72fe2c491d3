"""What the readers of checkshots and deviation surveys share: the table, its nulls, and notes on it."""

from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..tables.cell_checks import checked_numbers, sole_name
from ..tables.headings import WELL_NAMES
from ..tables.numerals import HUGE, SENTINELS
from ..tables.table import Column, Table
from ..tables.table_file import read_table


def read_survey_table(path: str | Path, key: str) -> Table:
    """Read the table of one well. `key` is the setting that named the file."""
    table = read_table(path, key)
    sole_name(table, "well", *WELL_NAMES)
    return table


def survey_numbers(table: Table, column: Column) -> Floats:
    """Return a column's values, with NaN for nulls. A station at 999 m or ms is no null, but -999 is."""
    values = checked_numbers(table, column)
    return np.where(np.isin(-values, SENTINELS) | (np.abs(values) >= HUGE), np.nan, values)


def describe(table: Table, column: Column, unit: str, is_stated: bool) -> str:
    """Return the words that say which column was taken, and in which unit."""
    name = table.address(column) if table.has_header else f"column {column.name}"
    return f"{name}, in {unit}{'' if is_stated else ' (inferred)'}"


def survey_notes(title: str, table: Table, choices: list[str], incomplete: int) -> tuple[str, ...]:
    """Return what was chosen and left out, for the well's notes. `incomplete` counts stations with a null."""
    notes = [f"{'; '.join(choices)}.", *(note[0].lower() + note[1:] for note in table.notes)]
    if incomplete:
        notes.append(f"left out stations that lack a value: {incomplete}.")
    return tuple(f"{title}: {note}" for note in notes)
