"""Reading a table from a file of any supported format."""

from pathlib import Path

from .delimited import read_delimited
from .las import is_las, read_las
from .table import Table
from .text import decode_lines, printable, read_bytes
from .workbook import is_workbook, read_workbook


def read_table(path: str | Path, key: str) -> Table:
    """Read LAS, delimited text or an Excel workbook, told apart by content and not by name.

    `key` is the setting that named the file, for messages.
    """
    source = f"{key}={printable(str(path), 400)}"
    try:
        file = Path(path).expanduser()
    except RuntimeError:  # A name such as ~old.las, which names no user's home folder.
        file = Path(path)
    content = read_bytes(file, source)
    if is_workbook(content):
        return read_workbook(content, source)
    lines = decode_lines(content, source)
    del content
    return read_las(lines, source) if is_las(lines) else read_delimited(lines, source)
