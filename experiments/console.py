"""What the terminal shows. Users' text is never read as markup."""

import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn
from rich.table import Table

from ..geodata.errors import InputWarning

T = TypeVar("T")
_PIPE_WIDTH = 200
# For terminals and pipes whose encoding lacks them.
_SPELLINGS = {"ρ": "rho", "λ": "lambda", "μ": "mu", "Δ": "d", "χ": "chi", "∞": "inf", "°": " deg"}
_SPELLINGS |= {"±": "+/-", "×": "x", "−": "-", "–": "-", "…": "...", "²": "2", "³": "3", "µ": "u"}


def _console(stderr: bool) -> Console:
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else _PIPE_WIDTH
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, width=width)


def say(text: str) -> None:
    """Print a line of progress or an error, on standard error."""
    console = _console(stderr=True)
    console.print(_printable(text, console), soft_wrap=True)


def show(text: str) -> None:
    """Print a line of the result, on standard output."""
    console = _console(stderr=False)
    console.print(_printable(text, console), soft_wrap=True)


def show_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a table."""
    console = _console(stderr=False)
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for index, name in enumerate(header):
        table.add_column(_printable(name, console), overflow="fold", min_width=10 if index == 0 else None)
    for row in rows:
        table.add_row(*(_printable(str(cell), console) for cell in row))
    console.print(table)


def track(items: Iterable[T], total: int, what: str) -> Iterator[T]:
    """Yield the items, with a progress bar on a terminal and a line for each tenth elsewhere."""
    console = _console(stderr=True)
    title = _printable(what, console)
    columns = (TextColumn(title, markup=False), BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as progress:
        task = progress.add_task(what, total=total)
        for done, item in enumerate(items, 1):
            yield item
            progress.advance(task)
            if not console.is_terminal and total > 1 and done * 10 // total > (done - 1) * 10 // total:
                say(f"{what}: {done} of {total}")


def one_line(error: BaseException) -> str:
    """Return an exception's type and message, without line breaks."""
    return f"{type(error).__name__}: {' '.join(str(error).split())}"


@contextmanager
def input_warnings_to(handle: Callable[[str], object]) -> Iterator[None]:
    """Pass each `InputWarning` to a function, as one line. Other warnings are shown as usual."""
    with warnings.catch_warnings():
        usual = warnings.showwarning
        warnings.showwarning = lambda message, *where: (
            handle(f"Warning: {message}") if isinstance(message, InputWarning) else usual(message, *where)
        )
        yield


def _printable(text: str, console: Console) -> str:
    """Return text in a console's encoding, without the control characters that a terminal would obey."""
    encoding = console.encoding
    text = "".join(c if c.isprintable() or c == "\n" else " " for c in text)
    text = "".join(c if c.encode(encoding, "ignore") else _SPELLINGS.get(c, c) for c in text)
    return text.encode(encoding, "backslashreplace").decode(encoding)
