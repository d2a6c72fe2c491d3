"""From a user's path to lines of text, whatever the encoding and the line ends."""

import codecs
import re
from pathlib import Path

from ..errors import InputError, suggest
from .limits import MAX_FILE_BYTES, MAX_LINE_LENGTH, MAX_ROWS

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_KINDS = {
    b"LASF": "a LiDAR point cloud, not a well log",
    b"%PDF": "a PDF document",
    b"\x1f\x8b": "compressed with gzip: unpack it first",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Office file: save it as .xlsx or CSV",
    b"\x89HDF": "an HDF5 or NetCDF file",
    b"version https://git-lfs": "a Git LFS pointer: fetch the file itself with git lfs pull",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")


def read_bytes(path: Path, source: str) -> bytes:
    """Return a file's content. `source` names the file and its key in messages."""
    try:
        if not path.exists():
            names = [
                other.name for other in path.parent.glob("*") if other.suffix.lower() == path.suffix.lower()
            ]
            advice = suggest(path.name, names)
            raise InputError(f"{source}: no such file." + (f" {advice}" if advice.startswith("Did") else ""))
        if not path.is_file():
            raise InputError(f"{source} is {'a folder' if path.is_dir() else 'a device'}: name a file.")
        if (size := path.stat().st_size) > MAX_FILE_BYTES:
            raise InputError(
                f"{source} holds {size / 1e6:.0f} MB, over the limit of {MAX_FILE_BYTES / 1e6:.0f} MB: "
                "export only the columns and rows that you need."
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{source} cannot be read: {error.strerror}.") from error


def decode_lines(content: bytes, source: str) -> list[str]:
    """Return the lines of a text file. The last is empty if the file ends with a line end."""
    for signature, kind in _OTHER_KINDS.items():
        if content.startswith(signature):
            raise InputError(f"{source} is {kind}.")
    # Old programs pad a file with NULs or end it with Ctrl-Z.
    text = _decode(content).replace("\ufeff", "")
    end = len(text.rstrip("\x00\x1a \t\r\n"))
    text = text[:end] + re.sub(r"[\x00\x1a]", "", text[end:])
    if not text or text.isspace():
        raise InputError(f"{source} is empty.")
    if len(_CONTROL.findall(text[:10_000])) > min(len(text), 10_000) / 100:
        raise InputError(f"{source} is a binary file: give LAS, delimited text or an .xlsx workbook.")
    if text[:200].lstrip().lower().startswith(("<!doctype", "<html", "<?xml")):
        raise InputError(f"{source} is a web page or XML: give LAS, delimited text or an .xlsx workbook.")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
    if text.count("\n") > 2 * MAX_ROWS:
        raise InputError(f"{source} is over the limit of {2 * MAX_ROWS:,} lines: export a shorter interval.")
    lines = text.split("\n")
    if "\x1a" in text:  # Rows may have been added after it.
        lines = [line.strip("\x1a") for line in lines]
    if max(map(len, lines)) > MAX_LINE_LENGTH:
        raise InputError(f"{source} has a line of over {MAX_LINE_LENGTH:,} characters, so it is no table.")
    return lines


def printable(text: str, length: int = 80) -> str:
    """Return a user's text as one short line, with no control characters."""
    line = " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())
    return line if len(line) <= length else line[: length - 1] + "…"


def _decode(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return content.decode("utf-16-be" if even > odd else "utf-16-le", errors="replace")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return content.decode(_code_page(content[:100_000]), errors="replace")


def _code_page(start: bytes) -> str:
    """Guess a code page. Digits are the same in all of them, so only names and units depend on it."""
    if re.search(rb"[\xc0-\xff]{4}", start):
        return "cp1251"
    return "cp850" if re.search(rb"\xe6s(ec)?/", start) else "cp1252"
