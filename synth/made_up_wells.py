"""The built-in wells. They are made up, from typical rock values and what the papers say of their geology."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ..geodata.layers import make_layers
from ..geodata.well import Well
from .strata import Bed, Rock, graded_overburden, layered_logs

COAL = Rock(2350, 2.15, 1550, 0.03)
GAS_SAND = Rock(2850, 1.58, 2120, 0.02)
MANNVILLE_SHALE = Rock(2950, 2.1, 2380, 0.05)
MANNVILLE_SAND = Rock(3200, 1.85, 2270, 0.04)
_SOIL = Rock(1750, 3.2, 1950)
MADE_UP_NOTES = ("This well is made up: it is generated, not measured.",)


@dataclass(frozen=True)
class Stratigraphy:
    """The recipe for a made-up well: its beds, and the depths of its base and target in m."""

    beds: Sequence[Bed]
    base: float
    target: float
    surface: Rock = _SOIL

    def well(self, name: str, seed: int) -> Well:
        """Return the well, with fine layering drawn from a seed."""
        top, rock = self.beds[0]
        overburden = graded_overburden(top, self.surface, rock)
        logs = layered_logs(self.beds, self.base, seed)
        return Well(name, logs, MADE_UP_NOTES, target=self.target, overburden=overburden)

    def with_coals(self, seams: Mapping[float, float]) -> "Stratigraphy":
        """Return the recipe with a coal at the top of some beds. `seams` gives its thickness by that depth, in m."""
        coals = [Bed(top, COAL) for top in seams]
        lowered = [Bed(bed.top + seams.get(bed.top, 0), bed.rock) for bed in self.beds]
        return replace(self, beds=sorted(coals + lowered))

    def gas_sand_notes(self, top: float, base: float) -> tuple[str, ...]:
        """Return a warning for each gas sand between two depths, in m, where brine is assumed in place."""
        return tuple(
            f"The sand from {bed.top:g} to {below.top:g} m already holds gas, but is taken as brine. "
            "Set fluid.in_place=gas, or another fluid.top."
            for bed, below in pairwise(self.beds)
            if bed.rock == GAS_SAND and bed.top < base and top < below.top
        )


MADE_UP_WELLS = {
    "anderson": Stratigraphy(
        [
            Bed(480, Rock(2200, 2.6, 2230, 0.035)),  # Colorado shales
            Bed(535, Rock(2480, 2.3, 2290, 0.05)),  # Second White Specks
            Bed(556, Rock(2280, 2.55, 2260, 0.035)),
            Bed(604, Rock(2600, 2.2, 2320, 0.05)),  # Fish Scales
            Bed(613, Rock(2330, 2.5, 2270, 0.035)),
            Bed(655, Rock(2850, 1.98, 2250, 0.05)),  # Viking sand
            Bed(674, Rock(2380, 2.45, 2280, 0.03)),  # Joli Fou shale
            Bed(700, MANNVILLE_SAND),
            Bed(714, MANNVILLE_SHALE),
            Bed(738, COAL),
            Bed(739.4, MANNVILLE_SHALE),
            Bed(755, MANNVILLE_SAND),
            Bed(767, MANNVILLE_SHALE),
            Bed(781, COAL),
            Bed(782.6, MANNVILLE_SHALE),
            Bed(797, COAL),  # Rex coal
            Bed(800, GAS_SAND),  # Rex channel
            Bed(808, MANNVILLE_SHALE),
            Bed(836, COAL),
            Bed(838, MANNVILLE_SAND),
            Bed(861, MANNVILLE_SHALE),
            Bed(890, Rock(3400, 1.78, 2300, 0.04)),  # basal sands
            Bed(918, Rock(3100, 2.05, 2420, 0.05)),
            Bed(942, Rock(4300, 1.9, 2560, 0.05)),  # Palaeozoic carbonate
        ],
        base=1010,
        target=804,
    ),
    "blackfoot": Stratigraphy(
        [
            Bed(1100, Rock(3250, 2.1, 2450, 0.04)),  # Colorado shales
            Bed(1215, Rock(3550, 1.95, 2480, 0.05)),  # Second White Specks
            Bed(1250, Rock(3200, 2.12, 2460, 0.04)),
            Bed(1335, Rock(4000, 1.72, 2450, 0.05)),  # Viking sand
            Bed(1372, Rock(3150, 2.15, 2440, 0.03)),
            Bed(1400, Rock(4050, 1.78, 2480, 0.06)),  # Mannville
            Bed(1450, Rock(3800, 1.9, 2520, 0.05)),
            Bed(1512, COAL),
            Bed(1514.5, Rock(3850, 1.9, 2520, 0.05)),
            Bed(1531, COAL),
            Bed(1533, Rock(3900, 1.9, 2520, 0.05)),
            Bed(1560, Rock(3950, 1.62, 2330, 0.03)),  # Glauconitic channel
            Bed(1588, Rock(4100, 1.88, 2540, 0.05)),
            Bed(1620, Rock(5300, 1.88, 2660, 0.04)),  # Mississippian carbonate
        ],
        base=1720,
        target=1574,
        surface=Rock(2300, 2.6, 2150),
    ),
    "red_deer": Stratigraphy(
        [
            Bed(60, Rock(2450, 2.5, 2250, 0.05)),  # Paskapoo mudstones and sands
            Bed(105, Rock(2850, 2.1, 2300, 0.05)),
            Bed(128, Rock(2600, 2.4, 2310, 0.05)),
            Bed(190, Rock(3050, 1.98, 2330, 0.05)),
            Bed(222, Rock(2800, 2.25, 2350, 0.05)),
            Bed(255, Rock(3050, 2.0, 2340, 0.04)),
            Bed(284, Rock(2400, 2.3, 1550, 0.04)),  # Ardley coal
            Bed(295.7, Rock(2950, 2.15, 2380, 0.05)),
        ],
        base=370,
        target=290,
        surface=Rock(1900, 3.2, 2050),
    ),
    "pikes_peak": Stratigraphy(
        [
            Bed(200, Rock(2000, 3.3, 2130, 0.03)),  # Colorado shales
            Bed(290, Rock(2200, 2.85, 2190, 0.04)),
            Bed(312, Rock(2080, 3.1, 2170, 0.03)),
            Bed(385, Rock(2350, 2.5, 2200, 0.04)),  # Viking
            Bed(400, Rock(2150, 2.9, 2200, 0.03)),
            Bed(435, Rock(2600, 2.25, 2230, 0.05)),  # Mannville
            Bed(468, Rock(2600, 2.3, 2260, 0.05)),
            Bed(486, Rock(2550, 2.4, 2290, 0.03)),  # Waseca shale
            Bed(491, Rock(2560, 2.15, 2210, 0.07)),  # Waseca interbeds
            Bed(498, Rock(2450, 1.9, 2090, 0.02)),  # Waseca sand, with heavy oil
            Bed(518, Rock(2750, 2.2, 2280, 0.05)),
            Bed(570, Rock(2850, 2.0, 2180, 0.04)),
        ],
        base=640,
        target=508,
        surface=Rock(1750, 4.0, 2000),
    ),
    "blocky": Stratigraphy(
        [
            Bed(500, Rock(2400, 2.3, 2200)),
            Bed(640, Rock(2900, 1.9, 2300)),
            Bed(780, Rock(2600, 1.65, 2120)),
            Bed(860, Rock(3300, 2.0, 2420)),
        ],
        base=1020,
        target=780,
        surface=Rock(2400, 2.3, 2200),
    ),
}
# The paper's text neither names a coal at Pikes Peak nor rules one out.
MADE_UP_WELLS["pikes_peak_coals"] = MADE_UP_WELLS["pikes_peak"].with_coals({468: 1.5, 518: 2})

_HILTERMAN = "Hilterman (2001), Seismic Amplitude Interpretation, SEG"
_CASTAGNA = "Castagna and Swan (1997), Principles of AVO crossplotting, The Leading Edge 16"
# The (Vp, Vs, density) of the shale and of the gas sand, and their source.
AVO_CLASSES = {
    "class_1": ((3094, 1515, 2400), (4050, 2526, 2210), _HILTERMAN),
    "class_2": ((2643, 1167, 2290), (2781, 1665, 2080), _HILTERMAN),
    "class_3": ((2192, 818, 2160), (1542, 901, 1880), _HILTERMAN),
    "class_4": ((3240, 1620, 2340), (1650, 1090, 2070), _CASTAGNA),
}


def class_well(name: str) -> Well:
    """Return 50 m of gas sand in shale, of one of the four AVO classes."""
    shale, sand, source = AVO_CLASSES[name]
    well = make_layers({"above": (200, *shale), "sand": (50, *sand), "below": (200, *shale)}, name, top=1300)
    note = f"The shale and the gas sand are those of {source}, as tabulated by A. Amato del Monte."
    return replace(well, notes=(*MADE_UP_NOTES, note))
