"""Writing files so that a crash never leaves half of one under its final name."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

SCRATCH = ".*.[0-9]*.partial"  # what a killed `atomic` leaves
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a scratch path that replaces `path` if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text atomically, with the same line ends on every system."""
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def write_csv(path: Path, table: pd.DataFrame) -> None:
    """Write a table, with an apostrophe before any text that a spreadsheet would run as a formula."""

    def escape_formula(value: object) -> object:
        return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value

    safe = table.copy()
    for name in table.select_dtypes(exclude="number"):
        safe[name] = safe[name].map(escape_formula)
    with atomic(path) as scratch:
        safe.to_csv(scratch, index=False, float_format="%.10g", lineterminator="\n")
