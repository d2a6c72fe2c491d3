"""Where a gather's angles come too near a critical angle for its modelling to hold.

A warning gives the depth and the widest safe angle, if the P wave would pass 65° in a bed 10 m thick below a
reflector or, in the recursion, anywhere above it.
"""

import numpy as np

from ..geodata.arrays import Floats, running_integral
from ..geodata.checks import warn
from .earth import Earth
from .kennett import WIDEST_P_ANGLE

# A bed must be this thick, in m, to turn a seismic wave. The gap holds the ramp that averaging makes of its edge.
_BED, _GAP = 10.0, 2.0
_SHARP = 0.9  # a contrast is one interface, and so exact, if that has this share of it


def warn_of_critical_angles(earth: Earth, widest: Floats | float, is_full_wave: bool = False) -> None:
    """Warn if the widest incidence angle, in degrees and by interface or for all, nearly turns the P wave.

    A log spreads a contrast over many small interfaces, none of which is critical, so their sum is far too weak.
    Kennett's recursion also fails for any reflector under rock in which its ray would lie that flat.
    """
    depth, vp = earth.curve("depth"), earth.curve("vp")
    time, middle = running_integral(1 / vp, depth), (depth[1:] + depth[:-1]) / 2

    def velocity(side: int) -> Floats:
        near, far = (np.clip(middle + side * reach, depth[0], depth[-1]) for reach in (_GAP, _GAP + _BED))
        crossing = np.interp(far, depth, time) - np.interp(near, depth, time)
        return np.divide(far - near, crossing, out=np.interp(near, depth, vp), where=crossing != 0)

    above, below = velocity(-1), velocity(1)
    fastest = np.maximum(below, np.maximum.accumulate(above)) if is_full_wave else below
    sines = np.sin(np.radians(widest)) * fastest / above
    worst = int(np.argmax(sines))
    if sines[worst] < np.sin(np.radians(WIDEST_P_ANGLE)):
        return
    contrast, jumps = np.log(fastest[worst] / above[worst]), np.diff(np.log(vp))
    if not is_full_wave and jumps[np.abs(middle - middle[worst]) < _GAP + _BED].max() > _SHARP * contrast:
        return
    critical = np.degrees(np.arcsin(min(np.exp(-contrast), 1)))
    limit = np.degrees(np.arcsin(min(np.exp(-contrast), 1) * np.sin(np.radians(WIDEST_P_ANGLE))))
    place = middle[sines >= (1 - 1e-6) * sines[worst]][0]
    cause = "the faster rock above it" if fastest[worst] > below[worst] else "the rock below it"
    warn(
        f"At {place:.0f} m the critical angle for {cause} is {critical:.0f}°, and the angles reach "
        f"{np.broadcast_to(widest, sines.shape)[worst]:.0f}°. Amplitudes near and past it are modelled wrongly, and "
        f"no backend allows for them. Keep the angles to {np.floor(limit):.0f}° (acquisition.max_angle, or "
        "acquisition.mute_angle for offsets), or leave that depth out (well.top, well.base)."
    )
