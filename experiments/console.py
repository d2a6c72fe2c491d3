"""What the terminal shows. Users' text is never read as markup."""

import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from textwrap import TextWrapper
from typing import TypeVar

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn
from rich.table import Table

from ..geodata.errors import InputWarning

T = TypeVar("T")
_PIPE_WIDTH, _PROSE_WIDTH, _GAP = 200, 18, 2
# For terminals and pipes whose encoding lacks them.
_SPELLINGS = {"ρ": "rho", "λ": "lambda", "μ": "mu", "Δ": "d", "χ": "chi", "∞": "inf", "°": " deg"}
_SPELLINGS |= {"±": "+/-", "×": "x", "−": "-", "–": "-", "…": "...", "²": "2", "³": "3", "µ": "u"}


def _console(stderr: bool) -> Console:
    width = None if _has_width(stderr) else _PIPE_WIDTH
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, width=width)


def _has_width(stderr: bool) -> bool:
    return (sys.stderr if stderr else sys.stdout).isatty() or os.environ.get("COLUMNS", "").isdecimal()


def say(text: str) -> None:
    """Print a line of progress or an error, on standard error. Only a terminal gets it wrapped."""
    _print(text, stderr=True, hang="" if sys.stderr.isatty() else None)


def show(text: str, hang: str | None = "") -> None:
    """Print a line of the result, on standard output.

    A terminal gets it wrapped between words, with `hang` before each further line. None keeps it whole, to be copied.
    """
    _print(text, stderr=False, hang=hang)


def _print(text: str, stderr: bool, hang: str | None) -> None:
    console = _console(stderr)
    lines = _printable(text, console).split("\n")
    if hang is not None and _has_width(stderr):
        wrapper = TextWrapper(console.width, break_long_words=False, break_on_hyphens=False)
        for number, line in enumerate(lines):
            wrapper.subsequent_indent = hang or " " * (len(line) - len(line.lstrip()))
            lines[number] = wrapper.fill(line)
    console.print("\n".join(lines), soft_wrap=True)


def show_table(
    header: Sequence[str], rows: Iterable[Sequence[object]], spare: Sequence[str] = (), keys: int = 1
) -> list[str]:
    """Print a table without splitting a word or a number, and return the columns that are shown.

    If it is too wide, the `spare` columns go, in their order. What is still too wide goes on in further tables,
    which repeat the first `keys` columns.
    """
    console = _console(stderr=False)
    cells = zip(header, *rows, strict=True)
    columns = {name: [_printable(str(cell), console) for cell in (name, *rest)] for name, *rest in cells}
    least = {name: _least_width(column) for name, column in columns.items()}

    def room(names: Iterable[str]) -> int:
        return console.width + _GAP - sum(least[name] + _GAP for name in names)

    shown = [name for name in columns if name not in spare]
    for name in (name for name in reversed(spare) if name in columns):
        shown += [name] * (room([*shown, name]) >= 0)
    shown = [name for name in columns if name in shown]
    parts = [shown[: keys + 1]]
    for name in shown[keys + 1 :]:
        if room([*parts[-1], name]) < 0:
            parts.append(shown[:keys])
        parts[-1].append(name)
    for names in parts:
        wanted = {name: max(map(cell_len, columns[name])) - least[name] for name in names}
        share = min(1, max(room(names), 0) / (sum(wanted.values()) or 1))
        widths = {name: least[name] + int(share * wanted[name]) for name in names}
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for name in names:
            table.add_column(columns[name][0], width=widths[name])
        for row in zip(*(columns[name][1:] for name in names), strict=True):
            table.add_row(*row)
        wide = _console(stderr=False)
        wide.width = max(console.width, sum(widths.values()) + _GAP * len(names))
        wide.print("", table)
    console.print()
    return shown


def _least_width(column: Sequence[str]) -> int:
    """Return the width that a heading and its cells need. Only the heading and long prose may be wrapped."""
    heading, *cells = column
    pieces = [*heading.split(), *(word for cell in cells for word in cell.split())]
    return max(1, *map(cell_len, pieces), *(min(cell_len(cell), _PROSE_WIDTH) for cell in cells))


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
