"""The units that files declare, in their usual spellings, and their conversion to SI."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats

FOOT = 0.3048


@dataclass(frozen=True)
class Unit:
    """A unit: its SI value is `factor` times the number, or over the number for a slowness."""

    name: str
    factor: float
    spellings: str
    is_slowness: bool = False

    @property
    def ascii_name(self) -> str:
        """Its name in ASCII, for a user to type."""
        return self.name.replace("µ", "u").replace("³", "3")

    def to_si(self, values: Floats) -> Floats:
        """Return values in SI, a slowness as a velocity."""
        with np.errstate(divide="ignore", over="ignore"):
            return self.factor / values if self.is_slowness else self.factor * values


_DATUMS = ("", "md", "rkb", "kb", "df", "rt", "tvd", "tvdkb", "tvdrkb", "tvdss", "ss")
METRE = Unit("m", 1, " ".join(f"m{datum}" for datum in _DATUMS))
FEET = Unit("ft", FOOT, " ".join(f"ft{datum}" for datum in _DATUMS) + " f ftus usft")
LENGTHS = (METRE, FEET, Unit("0.1 in", 0.00254, "0.1in .1in 1in in/10 tenthsofanin"), Unit("km", 1e3, "km"))
VELOCITIES = (
    Unit("m/s", 1, "m/s ms mps ms-1"),
    Unit("km/s", 1e3, "km/s kms kmps kms-1 m/ms mm/us"),
    Unit("ft/s", FOOT, "ft/s f/s fts fps ftps fts-1"),
)
SLOWNESSES = (
    Unit("µs/ft", 1e6 * FOOT, "us/ft us/f usft usf uspf uspft usft-1", is_slowness=True),
    Unit("µs/m", 1e6, "us/m usm uspm usm-1", is_slowness=True),
)
SONICS = (
    *VELOCITIES,
    *SLOWNESSES,
    Unit("kft/s", 1e3 * FOOT, "kft/s ft/ms"),
    Unit("s/km", 1e3, "s/km ms/m", is_slowness=True),
    Unit("s/m", 1, "s/m", is_slowness=True),
)


def _impedance(name: str, factor: float, velocity: str, densities: str, more: str = "") -> Unit:
    """Return a product of units, spelled in either order."""
    spellings = [f"{velocity}{density} {density}{velocity}" for density in densities.split()]
    return Unit(name, factor, " ".join([*spellings, more]))


IMPEDANCES = (
    _impedance("m/s*kg/m3", 1, "m/s", "kg/m3", "kg/m2s kg/m2/s kgm-2s-1 kg/sm2 pas/m rayl"),
    _impedance("m/s*g/cc", 1e3, "m/s", "g/cc g/cm3", "kpas/m km/skg/m3"),
    _impedance("km/s*g/cc", 1e6, "km/s", "g/cc g/cm3", "mpas/m mrayl"),
    _impedance("ft/s*g/cc", 1e3 * FOOT, "ft/s", "g/cc g/cm3"),
)
DENSITIES = (
    Unit("g/cm³", 1e3, "g/cm3 g/cc g/c3 gcc gcm3 gc3 gcm-3 g/ml kg/l kg/dm3 t/m3 sg"),
    Unit("kg/m³", 1, "kg/m3 k/m3 kgm3 kgm-3"),
)
SECOND = Unit("s", 1, "s")
TIMES = (SECOND, Unit("ms", 1e-3, "ms"), Unit("µs", 1e-6, "us"))
LATEST = 20.0  # s: a larger time is in ms
ANGLES = (Unit("degree", 1, "deg degree degrees dega °"),)

_WORDS = {
    r"μ|micro|мк": "u",
    r"milli": "m",
    r"kilo|к": "k",
    r"met(er|re)s?|mtrs?|мете?р(ы|ов)?|м": "m",
    r"feet|foot|фут(ы|ов)?": "ft",
    r"inch(es)?": "in",
    r"sec(ond)?s?|сеk": "s",
    r"grams?|grm|gm|gr(?=/)|г": "g",
    r"сm": "cm",
    r"с": "s",
    r"per|_": "/",
    r"[\s^*·()\[\]{}]|(?<=[a-z])\.": "",
    r"−": "-",
}
_NO_UNIT = {"", "-", "--", "_", ".", "?", "none", "unitless", "unknown", "unkn", "n/a", "na", "null"}


def find_unit(spelling: str, units: Iterable[Unit]) -> Unit | None:
    """Return the one of `units` that is spelled so, if any."""
    plain = _normalised(spelling)
    return next((unit for unit in units if plain in unit.spellings.split()), None)


def without_owt_twt(spelling: str) -> str:
    """Return a unit such as `ms TWT` without its word for one-way or two-way."""
    return re.sub(r"(?i)twt|owt|(two|one).?way|,", "", spelling).strip()


def unit_of_times(spelling: str, size: float) -> Unit:
    """Return the unit of time that is spelled so, or else s or ms by the size of the times."""
    return find_unit(without_owt_twt(spelling), TIMES) or TIMES[int(size > LATEST)]


def is_unit(spelling: str) -> bool:
    """Return whether this spells any known unit."""
    return find_unit(spelling, (*LENGTHS, *SONICS, *DENSITIES, *TIMES, *ANGLES)) is not None


def is_number_with_unit(cell: str) -> bool:
    """Return whether a cell is like `1200 m` or `12.5°`."""
    number = re.match(r"[-+]?\d[\d.,]*", cell)
    return number is not None and is_unit(cell[number.end() :])


def declared_unit(text: str) -> str:
    """Return a file's unit without its brackets, or an empty string for a placeholder such as `-`."""
    unit = text.strip()
    if re.fullmatch(r"[(\[{][^()\[\]{}]*[)\]}]", unit):
        unit = unit[1:-1].strip()
    return "" if unit.lower() in _NO_UNIT else unit


def split_unit(label: str) -> tuple[str, str]:
    """Split a heading such as `Vp (m/s)`, `Vp m/s` or `depth_ft` into its name and its unit."""
    bracketed = re.fullmatch(r"(.+?)[\s_]*[(\[{]([^()\[\]{}]*)[)\]}]\s*(.*)", label)
    if bracketed and (is_unit(bracketed[2]) or not is_unit(bracketed[3])):
        return f"{bracketed[1]} {bracketed[3]}".strip(), declared_unit(bracketed[2])
    for gap in re.finditer(r"(?<=\S)(\s+in\s+|[\s_.,:/]+)", label):
        name, unit = label[: gap.start()], label[gap.end() :]
        # In DT_S and V_S the letter stands for shear.
        is_shear = unit.lower() == "s" and not re.search(r"(?i)time|twt|owt|^t$", name)
        if is_unit(unit) and not is_shear:
            return name, declared_unit(unit)
    return label, ""


def _normalised(spelling: str) -> str:
    # UTF-8 that some program took for Windows-1252 has Â before µ and ³.
    plain = unicodedata.normalize("NFKC", spelling.replace("Â", "")).lower()
    for pattern, replacement in _WORDS.items():
        plain = re.sub(pattern, replacement, plain)
    return plain
