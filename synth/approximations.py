"""The exact reflection coefficients beside their approximations, and the rock on each side of a log's interface."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..geodata.arrays import Complexes, Floats
from ..geodata.checks import check_type
from ..geodata.errors import InputError, suggest
from ..geodata.well import Well
from .averaging import window_mean
from .bruges_library import bruges
from .linear_avo import unchecked_ps_weights
from .zoeppritz import Medium, zoeppritz

# The names of bruges' functions.
APPROXIMATIONS = {
    "aki_richards": "akirichards",
    "aki_richards_alt": "akirichards_alt",
    "shuey": "shuey",
    "fatti": "fatti",
    "bortfeld": "bortfeld",
    "hilterman": "hilterman",
}
Rock = Medium | Sequence[float]


class Coefficients(NamedTuple):
    """The PP and PS reflection coefficients."""

    pp: Complexes | Floats
    ps: Complexes | Floats


def reflectivity(upper: Rock, lower: Rock, angle: ArrayLike, method: str = "zoeppritz") -> Coefficients:
    """Return the PP and PS reflection coefficients of an interface, exactly or by an approximation.

    The PP approximations are those of bruges. With any of them, PS is the linear form of `ps_weights`, at the mean
    Vs/Vp and the mean of the incident and transmitted angles. All assume small contrasts, and fail near a critical
    angle. Past it, the linear PS is NaN.

    Parameters
    ----------
    upper, lower : Medium or (vp, vs, rho)
        The rock above and below, in m/s and kg/m³.
    angle : float or array_like
        The P wave's incidence angle, in degrees. It broadcasts against the media.
    method : str
        `zoeppritz`, `aki_richards`, `aki_richards_alt`, `shuey` (three terms), `fatti`, `bortfeld` or `hilterman`.

    Returns
    -------
    pp, ps : ndarray
        Complex for `zoeppritz`, and otherwise real.

    Raises
    ------
    InputError
        If the method is unknown, or `zoeppritz` would refuse the rock or the angle.

    Examples
    --------
    >>> from avobench.synth import reflectivity
    >>> shale, sand = (2400, 1000, 2250), (2300, 1400, 2050)
    >>> reflectivity(shale, sand, 25).pp.real.round(3), reflectivity(shale, sand, 25, "shuey").pp.round(3)
    (np.float64(-0.116), np.float64(-0.126))
    """
    names = APPROXIMATIONS | {name: name for name in APPROXIMATIONS.values()}
    if method != "zoeppritz" and method not in names:
        raise InputError(
            f"method={method!r} is unknown. {suggest(str(method), ['zoeppritz', *APPROXIMATIONS])}"
        )
    above, below = as_medium(upper), as_medium(lower)
    exact = Coefficients(*zoeppritz(above, below, angle))
    if method == "zoeppritz":
        return exact
    *rocks, degrees = (np.broadcast_to(one, exact.pp.shape).astype(float) for one in (*above, *below, angle))
    approximate = getattr(bruges().reflection, names[method])
    # bruges crosses every angle with every interface, so each distinct angle gets a call of its own.
    pp = np.empty(degrees.shape)
    with np.errstate(invalid="ignore"):
        for value in np.unique(degrees):
            at = degrees == value
            pp[at] = np.real(approximate(*(one[at] for one in rocks), abs(float(value)))).ravel()
        vp1, vs1, rho1, vp2, vs2, rho2 = rocks
        transmitted = np.arcsin(np.sin(np.radians(degrees)) * vp2 / vp1)
    weights = unchecked_ps_weights((np.radians(degrees) + transmitted) / 2, (vs1 + vs2) / (vp1 + vp2))
    return Coefficients(pp, weights[1] * np.log(vs2 * rho2 / (vs1 * rho1)) + weights[2] * np.log(rho2 / rho1))


def as_medium(rock: Rock) -> Medium:
    """Return (vp, vs, rho) as a `Medium`."""
    if not isinstance(rock, Sequence | np.ndarray) or len(rock) != 3:
        raise InputError(f"A rock is (vp, vs, rho), in m/s and kg/m³, not {rock!r:.40}.")
    return Medium(*rock)


def zone(well: Well, top: float, base: float) -> Medium:
    """Return the rock of a zone of a well, as a long wave sees it: its Backus average.

    Parameters
    ----------
    well : Well
        From `read_well`, `make_well` or `make_layers`.
    top, base : float
        The zone's depths, in m.

    Returns
    -------
    Medium

    Raises
    ------
    InputError
        If the zone is empty, or reaches beyond the logs.

    Examples
    --------
    >>> from avobench.geodata import make_layers
    >>> from avobench.synth import zone
    >>> well = make_layers([(100, 2400, 1000, 2250), (100, 2300, 1400, 2050)])
    >>> round(zone(well, 110, 150).vs), round(zone(well, 50, 150).vs)
    (1400, 1158)
    """
    check_type("well", well, Well, "Call read_well(path) or make_layers(rows).")
    depth, vp, vs, rho = (well.logs[name].values for name in ("depth", "vp", "vs", "rho"))
    if not depth[0] <= top < base <= depth[-1]:
        raise InputError(
            f"A zone from {top:g} to {base:g} m must run downward within the logs, {depth[0]:g} to {depth[-1]:g} m."
        )
    density, p, s = (
        window_mean(values, depth, np.array([(top + base) / 2]), base - top).item()
        for values in (rho, 1 / (rho * vp**2), 1 / (rho * vs**2))
    )
    return Medium((density * p) ** -0.5, (density * s) ** -0.5, density)
