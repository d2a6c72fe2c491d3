"""Which of a table's columns are the depth, the two sonics and the density."""

import re
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..settings import NotNegative, settings
from ..tables.table import Column, Table
from ..tables.unit_names import DENSITIES, LENGTHS, SONICS, Unit, find_unit


@settings
class Curves:
    """Which curves and units `read_well` takes from a file. What is left unset is inferred.

    Parameters
    ----------
    depth, vp, vs, rho : str or int, optional
        A curve's name in any case, or its column's number from 1. `vs="mudrock"` and `rho="gardner"` estimate
        the curve from Vp.
    shale : str or int, optional
        A curve that rises in shale, such as gamma ray, in any unit. It is read only if it is named.
    depth_unit, vp_unit, vs_unit, rho_unit : str, optional
        A unit to use instead of the file's, such as `ft`, `km/s`, `us/ft` or `g/cc`.
    max_gap : float, default 3
        The longest gap that is filled by interpolation, in m.
    select : str, optional
        The name of the well to read, from a table that holds several.

    Examples
    --------
    >>> from avobench.geodata import Curves
    >>> curves = Curves(vp="DTCO", vp_unit="us/ft", vs="mudrock")
    >>> curves.vs, curves.max_gap
    ('mudrock', 3.0)
    """

    depth: str | None = None
    vp: str | None = None
    vs: str | None = None
    rho: str | None = None
    shale: str | None = None
    depth_unit: str | None = None
    vp_unit: str | None = None
    vs_unit: str | None = None
    rho_unit: str | None = None
    max_gap: NotNegative = 3.0
    select: str | None = None


@dataclass(frozen=True)
class Quantity:
    """One of a well's four curves. `mnemonics` are in order of preference, without punctuation."""

    name: str
    title: str
    units: tuple[Unit, ...]
    mnemonics: str

    @property
    def key(self) -> str:
        """The setting that names its curve."""
        return f"well.{self.name}"


DEPTH = Quantity(
    "depth",
    "depth",
    LENGTHS,
    "DEPT DEPTH MD DEPTHMD MEASUREDDEPTH TDEP DEP DPTH MDKB MDRKB DEPTHKB TIEFE TEUFE PROFONDEUR PROFUNDIDAD "
    "PROFUNDIDADE DYBDE ГЛУБИНА TVD TVDKB TVDSS Z",
)
VP = Quantity(
    "vp",
    "P velocity",
    SONICS,
    "VP DTC DTCO DT DTP DT4P DTCOMP DTCOMPRESSIONAL AC BATC DT24 DTLN DTLF DTL DELTAT PVEL VELP VPVEL PWAVE "
    "PVELOCITY VELOCITYP PWAVEVELOCITY PWAVEVEL COMPRESSIONALVELOCITY PSONIC PSLOWNESS SONIC SON "
    "VEL VELOCITY",
)
VS = Quantity(
    "vs",
    "S velocity",
    SONICS,
    "VS DTS DTSM DTSH DT4S DTSHEAR ACS DTSD DTSW DTSFAST DTSXX SVEL VELS VSVEL SWAVE SVELOCITY VELOCITYS "
    "SWAVEVELOCITY SWAVEVEL SHEARVELOCITY SSONIC SSLOWNESS SHEARSONIC SHEARSLOWNESS SHEAR",
)
RHO = Quantity(
    "rho",
    "density",
    DENSITIES,
    "RHOB RHO RHOZ DEN DENS DENSITY ZDEN ZDNC BULKDENSITY DENB BDEN RHO8 RHOM ROBB SBD2 HDEN DICHTE Ρ",
)


def choose_column(table: Table, quantity: Quantity, name: str | None, notes: list[str]) -> Column | None:
    """Return the column that the user named, or else the likeliest, and list the other candidates in `notes`.

    The preferred mnemonic wins, unless another curve has over 1.5 times as many samples.
    """
    candidates = table.named(name, quantity.key) if name else _guess(table, quantity)
    if len(candidates) <= 1:
        return candidates[0] if candidates else None
    values = (table.numbers(column) for column in candidates)
    counts = [np.count_nonzero(np.isfinite(at) if quantity is DEPTH else at > 0) for at in values]
    chosen = next(at for at, count in zip(candidates, counts, strict=True) if 1.5 * count >= max(counts))
    others = ", ".join([table.address(column) for column in candidates if column is not chosen][:5])
    notes.append(f"The {quantity.title} could also be {others}: set {quantity.key} to choose.")
    return chosen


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


def _guess(table: Table, quantity: Quantity) -> list[Column]:
    mnemonics = quantity.mnemonics.split()
    names = {column: "".join(_words(column)) for column in table.columns}
    if exact := [column for column, name in names.items() if name in mnemonics]:
        return sorted(exact, key=lambda column: mnemonics.index(names[column]))
    # Then edited copies, such as DTS_LOG and RHOB2.
    taken = {mnemonic for other in (DEPTH, VP, VS, RHO) for mnemonic in other.mnemonics.split()}
    return [
        column
        for column, name in names.items()
        if name not in taken
        and (words := _words(column))
        and (words[0] in mnemonics or words[0].rstrip("0123456789") in mnemonics)
        and not {"VP", "VS", "S", "SHEAR", "RATIO", "FLAG", "QC", "ST", "STONELEY"} & set(words[1:])
        and (not column.unit or find_unit(column.unit, quantity.units))
    ]


def _words(column: Column) -> list[str]:
    return re.findall(r"[^\W_]+", column.name.upper())
