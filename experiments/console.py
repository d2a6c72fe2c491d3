"""What the terminal shows. Users' text is never read as markup."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn
from rich.table import Table

T = TypeVar("T")
_PIPE_WIDTH = 200


def _console(stderr: bool) -> Console:
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else _PIPE_WIDTH
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, width=width)


def say(text: str) -> None:
    """Print a line about the work, on standard error."""
    _console(stderr=True).print(_harmless(text), soft_wrap=True)


def show(text: str) -> None:
    """Print a line of the result."""
    _console(stderr=False).print(_harmless(text), soft_wrap=True)


def show_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a table."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for index, name in enumerate(header):
        table.add_column(_harmless(name), overflow="fold", min_width=10 if index == 0 else None)
    for row in rows:
        table.add_row(*(_harmless(str(cell)) for cell in row))
    _console(stderr=False).print(table)


def track(items: Iterable[T], total: int, what: str) -> Iterator[T]:
    """Yield the items, with a progress bar on a terminal and a line for each tenth elsewhere."""
    console = _console(stderr=True)
    columns = (TextColumn(what, markup=False), BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as progress:
        task = progress.add_task(what, total=total)
        for done, item in enumerate(items, 1):
            yield item
            progress.advance(task)
            if not console.is_terminal and total > 1 and done * 10 // total > (done - 1) * 10 // total:
                say(f"{what}: {done} of {total}")


def _harmless(text: str) -> str:
    """Return text without the control characters that a terminal would obey."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)
