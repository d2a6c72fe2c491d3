"""Reading a horizon file as a table, including the forms that interpretation programs export.

These forms are read:

- Delimited text or a workbook, with a header: the columns of times, and the picks' positions. Those are `inline`
  and `crossline`, or `cdp`, or `x` and `y`: the first of these that overlaps the survey.
- Text with no header: two columns of numbers (CDP, time), three (grid numbers or coordinates, then time) or five
  (both pairs, then time), as in Charisma's export.
- OpendTect: a header of one line or of numbered lines, such as `# 1: Inline`, with or without a first column of
  names.
- Petrel points with attributes, EarthVision: the columns that the header lists.
- IESX, 2-D or 3-D: every `PROFILE`, by grid numbers or coordinates, in the units that end its title; by CDP if the
  survey has no coordinates.

In a file of five columns with no header, the third and fourth could be a time and an attribute. So the file is
refused unless they look like a second pair of positions. Grids (ZMAP, CPS-3, Irap, Surfer, Esri) and GOCAD surfaces
are recognised but not read, so export them as points. Coordinates are converted to metres if their heading gives
another unit.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from ..errors import InputError
from ..tables.delimited import read_delimited
from ..tables.row_layout import COMMENT, split_at_spaces, uncomment
from ..tables.table import Column, Row, Table, stack_rows
from ..tables.text import printable
from ..tables.unit_names import LENGTHS, find_unit, is_unit, split_unit
from .columns import coordinate_name, names_time

_HEADER_LINES = 300
_GRIDS = {
    r"@.*,\s*GRID\s*,": "ZMAP",
    r"FSASCI\b": "CPS-3",
    r"\s*-996\s+\d+\s": "Irap",
    r"DSAA\b": "Surfer",
    r"(?i)ncols\s+\d": "Esri",
    r"GOCAD\s": "GOCAD",
}
_DOMAIN = r"\b(?:domain|z (?:type|axis))(?: type| is)? (depth|tvd\w*|elevation|time|twt|two way)\b"
_Z_UNIT = r"\b(?:(?:z|vertical|depth) units?|units? (?:in|of|for) (?:z|depth))(?: is)? (\w+)$"
_Z_VALUES = r"\bz(?: values?)?(?: is| are)? in (\w+)"
_DEPTH_TITLE = r"^(?!.*\b(?:time|twt|ms)\b).*\b(tvd\w*|depth(?= (?:surface|horizon|map|grid|structure)))\b"
# OpendTect writes `# 1: Inline`, and EarthVision `# Field: 1 x`.
_NUMBERED_HEADING = re.compile(r"(?i)\s*#\s*(?:(?:field|column):?\s*)?(\d{1,3})(?:\s*[:=]\s*|\s+)(\S.*)")
_QUOTED_HEADINGS = re.compile(r'\s*#(\s*"[^"]*"){2,}\s*')

_IESX_TITLE = re.compile(r"PROFILE\s(.*?)TYPE\s+\d")
_COORDINATE = r"[-+]?\d+\.\d+(?:[Ee][-+]0*\d)?"
# x, y, segment, symbol, time, shot point, CDP or crossline. The fields have fixed widths, and may touch.
_IESX_PICK = re.compile(
    rf"(?:EOD)?\s*({_COORDINATE})\s*({_COORDINATE})\s*\d{{1,6}}\s+\d{{1,3}}(?:\s+|(?=-|\d{{9}}))"
    r"(-?\d+\.\d+(?:[Ee][-+]\d+)?)(?:\s+\S+\s+(\S+))?"
)
_IESX_INLINE = re.compile(r"\sI\s*(\d+)")
# OpendTect follows each pick with a line of its attributes, behind a tab.
_IESX_OTHER = re.compile(r"SNAPPING|EOD|\t\S+(\t|$)|\s*$")


def parse_picks(lines: list[str], source: str, *, by_cdp: bool) -> Table:
    """Read a horizon file's text. `by_cdp` says that the survey has no coordinates, so CDP numbers must serve."""
    head = lines[:_HEADER_LINES]
    for mark, program in _GRIDS.items():
        if any(re.match(mark, line) for line in head):
            raise InputError(
                f"{source} is a surface in {program} format. Export it as points: x, y and time."
            )
    if any(map(_IESX_TITLE.match, head)):
        return _read_iesx(lines, source, by_cdp)
    table = _read_text(lines, source)
    line = _declares_depth(head[: table.lines[0] - 1])
    if line and any(map(names_time, table.columns)):
        # Z is then a depth, and the times are one of its attributes.
        return replace(
            table, columns=tuple(c for c in table.columns if c.name.lower() != "z" or names_time(c))
        )
    if line:
        raise InputError(
            f"{source} is in depth: its header says {printable(line.strip(), 60)!r}. Export it in two-way time."
        )
    return table


def _declares_depth(header: list[str]) -> str | None:
    """Return the line of a header that gives depth as the domain or, with no domain, in Z's unit or a title."""
    spelled = {line: " ".join(re.findall(r"[a-z]+", line.lower())) for line in header}
    for pattern in (_DOMAIN, _Z_UNIT, _Z_VALUES, _DEPTH_TITLE):
        for line, words in spelled.items():
            names_columns = _NUMBERED_HEADING.match(line) or _has_coordinate(words.split())
            if (found := re.search(pattern, words)) and not (pattern == _DEPTH_TITLE and names_columns):
                return (
                    line
                    if re.match(r"depth|tvd|elevation", found[1]) or find_unit(found[1], LENGTHS)
                    else None
                )
    return None


def _read_text(lines: list[str], source: str) -> Table:
    """Read delimited text, whose headings may be listed in comments, or leave out a first column of names."""
    comments = {at: line for at, line in enumerate(lines[:_HEADER_LINES]) if COMMENT.match(line)}
    if headings := _commented_headings(list(comments.values())):
        table = read_delimited(["" if at in comments else line for at, line in enumerate(lines)], source)
        return table if table.has_header else _headed(table, headings)
    table = read_delimited(lines, source)
    if not table.has_header and table.columns[0] not in table.numeric_columns():
        for line in lines[: table.lines[0] - 1][-_HEADER_LINES:]:
            words = split_at_spaces(uncomment(line))
            if len(words) == len(table.columns) - 1 and _has_coordinate(words):
                return _headed(table, words)
    return table


def _commented_headings(comments: list[str]) -> list[str]:
    numbered = [found for line in comments if (found := _NUMBERED_HEADING.match(line))]
    in_turn = [int(found[1]) for found in numbered] == list(range(1, len(numbered) + 1))
    choices = [re.findall(r'"([^"]*)"', line) for line in comments if _QUOTED_HEADINGS.fullmatch(line)]
    if in_turn and len(numbered) > 1:
        choices.append([found[2].strip('" \t') for found in numbered])
    return next(filter(_has_coordinate, choices), [])


def _has_coordinate(headings: list[str]) -> bool:
    return any(coordinate_name(split_unit(printable(heading))[0]) for heading in headings)


def _headed(table: Table, headings: list[str]) -> Table:
    """Give the columns these headings. OpendTect lists none for the horizon's name, which comes first."""
    if len(headings) == len(table.columns) - 1 and table.columns[0] not in table.numeric_columns():
        headings = ["Horizon", *headings]
    if len(headings) != len(table.columns):
        raise InputError(
            f"{table.source}: its header lists {len(headings)} columns, but its rows have {len(table.columns)}. "
            "Give each column a heading, and put quotes around names that hold spaces."
        )
    labels = map(printable, headings)
    columns = (
        Column(label, *split_unit(label), old.cells) for label, old in zip(labels, table.columns, strict=True)
    )
    return replace(table, columns=tuple(columns), has_header=True)


def _read_iesx(lines: list[str], source: str, by_cdp: bool) -> Table:
    """Read GeoFrame's IESX card images. A title ends with the units of the coordinates and of the times."""
    units = {tuple(line.split()[-2:]) for line in lines if _IESX_TITLE.match(line)}
    if len(units) > 1 and any(is_unit(unit[-1]) for unit in units):
        raise InputError(
            f"{source}: its IESX horizons differ in their units. Export each to a file of its own."
        )
    length, time = min(units)
    length, time = length if find_unit(length, LENGTHS) else "", time if is_unit(time) else ""
    numbers, (names, x, y, times, traces, inlines) = stack_rows(_iesx_rows(lines, source), 6, source)
    columns = [("Horizon", "", names), ("X", length, x), ("Y", length, y), ("Z", time, times)]
    if (inlines != "").all():
        columns += [("Inline", "", inlines), ("Crossline", "", traces)]
    elif by_cdp:
        columns.append(("CDP", "", traces))
    headed = (
        Column(f"{name} ({unit})" if unit else name, name, unit, cells) for name, unit, cells in columns
    )
    return Table(source, tuple(headed), numbers, decimal=".")


def _iesx_rows(lines: list[str], source: str) -> Iterator[Row]:
    name = None
    for number, line in enumerate(lines, 1):
        if title := _IESX_TITLE.match(line):
            name = title[1].strip()
        elif pick := _IESX_PICK.match(line):
            inline = _IESX_INLINE.search(line, pick.end())
            yield number, [name or "", *pick.groups(""), inline[1] if inline else ""]
        elif name is not None and not (_IESX_OTHER.match(line) or COMMENT.match(line)):
            raise InputError(
                f"{source}, line {number}: {printable(line, 50)!r} is no pick of the IESX format. Export the "
                "horizon again, or as columns of x, y and time."
            )
