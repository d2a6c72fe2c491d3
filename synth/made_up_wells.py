"""The built-in wells. They are made up, from typical rock values and what the papers say of their geology."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..geodata.well import Well
from .strata import Bed, Rock, graded_overburden, layered_logs

COAL = Rock(2350, 2.15, 1550, 0.03)
GAS_SAND = Rock(2850, 1.58, 2120, 0.02)
MANNVILLE_SHALE = Rock(2950, 2.1, 2380, 0.05)
MANNVILLE_SAND = Rock(3200, 1.85, 2270, 0.04)
_SOIL = Rock(1750, 3.2, 1950)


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
        return Well(
            name,
            layered_logs(self.beds, self.base, seed),
            notes=("This well is made up: it is generated, not measured.",),
            target=self.target,
            overburden=graded_overburden(top, self.surface, rock),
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
