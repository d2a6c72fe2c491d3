"""Which of a table's columns are the depth, the two sonics and the density, and the joining of logging runs.

If several curves could serve, they are ranked by these tests, in order. The notes name the curves that lost, with
any depths that only they cover.

- The values and the unit are possible for that curve.
- A usual name beats a copy such as `DTS_LOG`, which beats a doubtful name such as `RHOM`, `VEL` or `TVD`. A curve
  that its LAS description calls something else, such as a grain density, is doubtful too.
- A curve that varies beats a constant.
- The preferred name wins, unless another curve has over 1.5 times as many samples.

Names such as `RHO_MATRIX` and `DT_FL` are used only if you name them. The same holds for an `RHOM` that stays above
2.55 g/cm³, as a matrix density does, unless its description says "bulk".

A curve is often logged in several runs. Other runs of the chosen curve fill the depths that it lacks, and the notes
give those depths. A curve counts as another run if it has the same name, another usual name, or a number added, as
in `DT2` and `DT_RUN2`. Its unit may differ. It must agree with the chosen curve to 10% if the two overlap widely,
and otherwise to a factor of 2.2 where they meet. To read one run alone, name it, as in `well.vp=DT:1`.
"""

import re
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ..arrays import Floats, Mask
from ..errors import InputError
from ..tables.table import Column, Table
from ..tables.unit_names import SLOWNESSES, VELOCITIES, find_unit
from .curves import DEPTH, RHO, VP, VS, Quantity
from .intervals import FEWEST_SAMPLES
from .mending import POSSIBLE

_OTHER_WORDS = (
    r"VP|VS|S|SHEAR|RATIO|FLAG|QC|ST|STONELEY|MA?|MAA|MAT|MATRIX|GRAIN|FL?|FLUID|MUD|W|WATER|OIL|GAS|DRY|"
    r"POR|POROSITY|RMS|AVG|AVERAGE|ERR|ERROR|SHIFT"
)
_OTHER_DESCRIPTION = r"(matrix|grain|fluid|mud|rms|average) (dens|slow|vel|transit|travel|delta)|stoneley"
_RUN_SUFFIX = r"((R|RUN|PASS)?\d+|MAIN|REPEAT|UPPER|LOWER)?"
_LIGHTEST_MATRIX = 2550.0  # kg/m³
# The most that two runs of one curve differ, as a factor: over shared depths, and from one's end to the other's start.
_OVERLAP_FACTOR, _JOIN_FACTOR = 1.1, 2.2
_MOST_CANDIDATES = 50


class _Meaning(IntEnum):
    """How surely a name means the quantity."""

    USUAL = 0
    COPY = 1
    DOUBTFUL = 2


@dataclass(frozen=True, eq=False)
class _Candidate:
    """A column that may be the curve. `plausible` marks the values that rock, or a depth, could have."""

    column: Column
    meaning: _Meaning
    values: Floats
    plausible: Mask

    @property
    def count(self) -> int:
        return int(self.plausible.sum())

    @property
    def rank(self) -> tuple[bool, _Meaning, bool]:
        """The lowest is the best: possible values, then a sure name, then values that vary."""
        is_impossible = self.count < max(FEWEST_SAMPLES, int(np.count_nonzero(self.values > 0)) / 2)
        return is_impossible, self.meaning, is_impossible or not np.ptp(self.values[self.plausible])


@dataclass(frozen=True, eq=False)
class Choice:
    """The chosen column and its `values`, in its own unit, with other runs joined in.

    `joined` holds the rows that each such run gave, and `others` the rows that each unused candidate covers,
    if its name is as good or it has values that the choice lacks.
    """

    column: Column
    values: Floats
    joined: dict[Column, Mask]
    others: dict[Column, Mask]


def choose_curve(table: Table, quantity: Quantity, name: str | None) -> Choice | None:
    """Return the curve that the user named, or else the likeliest.

    Among candidates of equal rank the preferred mnemonic wins, unless another has over 1.5 times as many samples.
    """
    meanings = (
        dict.fromkeys(table.named(name, quantity.key), _Meaning.USUAL) if name else _guess(table, quantity)
    )
    candidates = [_candidate(table, quantity, *pair) for pair in list(meanings.items())[:_MOST_CANDIDATES]]
    candidates = [candidate for candidate in candidates if not _is_matrix_density(candidate, quantity)]
    if not candidates:
        return None
    best = min(candidate.rank for candidate in candidates)
    peers = [candidate for candidate in candidates if candidate.rank == best]
    chosen = next(peer for peer in peers if 1.5 * peer.count >= max(other.count for other in peers))
    values, joined, others = chosen.values, {}, {}
    for other in candidates:
        if other is chosen:
            continue
        run = _in_unit_of(chosen.column, other, quantity)
        added = other.plausible & ~(values > 0)
        if (
            quantity is not DEPTH
            and added.any()
            and _is_run_of(chosen, other, quantity)
            and _agree(values, run)
        ):
            values, joined[other.column] = np.where(added, run, values), added
        elif other.meaning <= chosen.meaning or (quantity is not DEPTH and added.sum() >= FEWEST_SAMPLES):
            others[other.column] = other.plausible
    return Choice(chosen.column, values, joined, others)


def no_curve(table: Table, quantity: Quantity, other_remedy: str = "") -> InputError:
    """Return the error for a table in which a curve cannot be found."""
    if not table.has_header:
        return InputError(
            f"{table.source} has no header with one name for each of its {len(table.columns)} columns: "
            f"give their numbers, as in well.depth=1 well.vp=2 well.vs=3 well.rho=4{other_remedy}."
        )
    names = ", ".join(column.name for column in table.columns[:30])
    return InputError(
        f"{table.source} has no {quantity.title} curve among {names}: "
        f"name it with {quantity.key}{other_remedy}."
    )


def _guess(table: Table, quantity: Quantity) -> dict[Column, _Meaning]:
    """Return the columns whose names may mean the quantity, the preferred first."""
    mnemonics = quantity.mnemonics.split() + quantity.doubtful.split()
    taken = {name for other in (DEPTH, VP, VS, RHO) for name in f"{other.mnemonics} {other.doubtful}".split()}
    found: list[tuple[int, Column, _Meaning]] = []
    for column in table.columns:
        words = _words(column)
        name, stem = "".join(words), _stem(column, quantity)
        is_copy = (
            name not in taken
            and not any(
                re.fullmatch(_OTHER_WORDS, word) and not find_unit(word, quantity.units) for word in words[1:]
            )
            and (not column.unit or find_unit(column.unit, quantity.units))
        )
        if stem is None or (name != stem and not is_copy):
            continue
        meaning = _Meaning.USUAL if name == stem else _Meaning.COPY
        if stem in quantity.doubtful.split() and "bulk" not in column.description.lower():
            meaning = _Meaning.DOUBTFUL
        if not _is_described_otherwise(column, quantity):
            found.append((mnemonics.index(stem), column, meaning))
        elif meaning is _Meaning.USUAL:
            found.append((mnemonics.index(stem), column, _Meaning.DOUBTFUL))
    return {column: meaning for _, column, meaning in sorted(found, key=lambda at: (at[2], at[0]))}


def _words(column: Column) -> list[str]:
    return re.findall(r"[^\W_]+", column.name.upper())


def _stem(column: Column, quantity: Quantity) -> str | None:
    """Return the mnemonic that a name is, or that it starts with, as the copies DTS_LOG and RHOB2 do."""
    words, mnemonics = _words(column) or [""], f"{quantity.mnemonics} {quantity.doubtful}".split()
    return next(
        (at for at in ("".join(words), words[0], words[0].rstrip("0123456789")) if at in mnemonics), None
    )


def _is_described_otherwise(column: Column, quantity: Quantity) -> bool:
    text = column.description.lower()
    is_shear = quantity is VP and "shear" in text and "comp" not in text
    return is_shear or (re.search(_OTHER_DESCRIPTION, text) is not None and "bulk" not in text)


def _candidate(table: Table, quantity: Quantity, column: Column, meaning: _Meaning) -> _Candidate:
    values = table.numbers(column)
    declared = find_unit(column.unit, quantity.units)
    if quantity is DEPTH:
        return _Candidate(column, meaning, values, np.isfinite(values) & bool(declared or not column.unit))
    least, most = POSSIBLE[quantity.name]
    # A unit that is wrong or unknown is refused later, with its remedy. Only the right one counts here.
    units = [declared] if declared else quantity.units if quantity is RHO else (*VELOCITIES, *SLOWNESSES)
    options = [(si >= least) & (si <= most) for si in (unit.to_si(values) for unit in units)]
    return _Candidate(
        column, meaning, values, max(options, key=np.count_nonzero) & bool(declared or not column.unit)
    )


def _is_matrix_density(candidate: _Candidate, quantity: Quantity) -> bool:
    """Return whether a density of doubtful name shows no pores anywhere."""
    if quantity is not RHO or candidate.meaning is not _Meaning.DOUBTFUL or not candidate.count:
        return False
    light = np.percentile(candidate.values[candidate.plausible], 10)
    return bool(light * (1e3 if light < 10 else 1) >= _LIGHTEST_MATRIX)


def _is_run_of(chosen: _Candidate, other: _Candidate, quantity: Quantity) -> bool:
    """Return whether a name marks another run of the curve. A copy such as DTS_SYN may be no measurement."""
    name = "".join(_words(other.column))
    if re.sub(r"\d", "", name) == re.sub(r"\d", "", "".join(_words(chosen.column))):
        return other.meaning is not _Meaning.DOUBTFUL or other.meaning is chosen.meaning
    suffix = name.removeprefix(_stem(other.column, quantity) or "")
    return other.meaning is not _Meaning.DOUBTFUL and re.fullmatch(_RUN_SUFFIX, suffix) is not None


def _in_unit_of(column: Column, other: _Candidate, quantity: Quantity) -> Floats:
    """Return a candidate's plausible values, converted to a column's unit if both declare theirs."""
    values = np.where(other.plausible, other.values, np.nan)
    own, wanted = (find_unit(at.unit, quantity.units) for at in (other.column, column))
    if own is None or wanted is None or own is wanted:
        return values
    return wanted.to_si(own.to_si(values)) if wanted.is_slowness else own.to_si(values) / wanted.factor


def _agree(values: Floats, run: Floats) -> bool:
    """Return whether two curves read alike where they overlap, or else where they come nearest."""
    own, other = np.flatnonzero(values > 0), np.flatnonzero(run > 0)
    if not own.size:
        return False
    shared = np.intersect1d(own, other, assume_unique=True)
    # The ends of runs, in casing or at the bottom of the hole, are too poor to judge by.
    if shared.size > min(own.size, other.size) / 4:
        return bool(np.median(np.abs(np.log(run[shared]) - np.log(values[shared]))) < np.log(_OVERLAP_FACTOR))
    levels = []
    for curve, rows, beside in ((values, own, other), (run, other, own)):
        after = np.searchsorted(beside, rows).clip(max=beside.size - 1)
        distance = np.minimum(np.abs(beside[after] - rows), np.abs(beside[(after - 1).clip(0)] - rows))
        levels.append(np.median(np.log(curve[rows[np.argsort(distance)[:100]]])))
    return bool(abs(levels[0] - levels[1]) < np.log(_JOIN_FACTOR))
