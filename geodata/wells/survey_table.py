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
