"""The settings for reading a well's file, and the names and units of its four curves."""

from dataclasses import dataclass

from ..settings import NotNegative, Positive, settings
from ..tables.unit_names import DENSITIES, LENGTHS, SONICS, Unit


@settings
class Curves:
    """Which curves and units `read_well` takes from a file. What is left unset is inferred.

    Parameters
    ----------
    depth, vp, vs, rho : str or int, optional
        A curve's name in any case, `DT:2` for the second `DT`, or its column's number from 1. `mudrock` for `vs`
        and `gardner` for `rho` estimate the whole curve from Vp.
    shale : str or int, optional
        A curve that rises in shale, such as gamma ray, in any unit, which places the anisotropy. It is read only if
        it is named. A `Well` made in Python may hold it as `logs["shale"]`.
    depth_unit, vp_unit, vs_unit, rho_unit : str, optional
        A unit to use instead of the file's, such as `ft`, `km/s`, `us/ft` or `g/cc`.
    max_gap : float, default 3
        The longest gap that is filled by interpolation, in m.
    max_flat : float or None, default 10
        From this length, in m, a curve that is stuck at one value or follows a straight line counts as a gap,
        unless the log is blocky or smooth throughout. Unset it to keep a uniform bed that you put into a measured
        log.
    select : str, optional
        The name of the well to read, from a table that holds several. The names may be in any column of text, on
        every row or on each well's first. Case and punctuation need not match.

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
    max_flat: Positive | None = 10.0
    select: str | None = None


@dataclass(frozen=True)
class Quantity:
    """One of a well's four curves.

    `mnemonics` are in order of preference, without punctuation. `doubtful` ones may mean something else.
    """

    name: str
    title: str
    units: tuple[Unit, ...]
    mnemonics: str
    doubtful: str

    @property
    def key(self) -> str:
        """The setting that names its curve."""
        return f"well.{self.name}"


DEPTH = Quantity(
    "depth",
    "depth",
    LENGTHS,
    "DEPT DEPTH MD DEPTHMD MEASUREDDEPTH TDEP DEP DPTH MDKB MDRKB DEPTHKB TIEFE TEUFE PROFONDEUR PROFUNDIDAD "
    "PROFUNDIDADE DYBDE ГЛУБИНА",
    "TVD TVDKB TVDSS Z",
)
VP = Quantity(
    "vp",
    "P velocity",
    SONICS,
    "VP DTC DTCO DT DTP DT4P DTCOMP DTCOMPRESSIONAL AC BATC DT24 DTLN DTLF DTL DELTAT PVEL VELP VPVEL PWAVE "
    "PVELOCITY VELOCITYP PWAVEVELOCITY PWAVEVEL COMPRESSIONALVELOCITY PSONIC PSLOWNESS SONIC SON",
    "VEL VELOCITY",
)
VS = Quantity(
    "vs",
    "S velocity",
    SONICS,
    "VS DTS DTSM DTSH DT4S DTSHEAR ACS DTSD DTSW DTSFAST DTSXX SVEL VELS VSVEL SWAVE SVELOCITY VELOCITYS "
    "SWAVEVELOCITY SWAVEVEL SHEARVELOCITY SSONIC SSLOWNESS SHEARSONIC SHEARSLOWNESS",
    "SHEAR",
)
RHO = Quantity(
    "rho",
    "density",
    DENSITIES,
    "RHOB RHO RHOZ DEN DENS DENSITY ZDEN ZDNC BULKDENSITY DENB BDEN RHO8 HROM HRHO ROBB SBD2 HDEN DICHTE Ρ",
    "RHOM",
)
