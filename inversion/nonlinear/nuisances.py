"""All that the coupled backends fit besides the rock, as one vector with one prior.

Most faults are either absent or of any size, so each prior is a spike at no fault beside a broad Gaussian. Good
data then lose next to nothing. The background's bias is a slow term in ln Zs, by which the traveltimes can correct
the background. A fault is warned of only if it is 2.5 standard deviations from none.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ...geodata.arrays import Floats
from ...geodata.settings import Count, NotNegative, Positive, settings
from ...geodata.survey import RockTrends
from ..batches.sampling import Sampling
from ..linear import trend_model
from ..linear.evidence import Belief, Mixture, Option
from ..linear.shared_fit import as_mapping, from_mapping
from ..linear.smooth_error import ErrorSettings
from . import thresholds

# Each parameter after the trends', with its least and greatest value and its largest step. The spread of the
# background's bias is a share of the most allowed, the phase is in degrees, and the splitting is
# the slow wave's delay as a share of its PS time.
_OTHERS = {
    "log_bias_spread": (-20, 0, 1.0),
    "log_gain": (-50, 50, 0.3),
    "phase": (-np.inf, np.inf, 20.0),
    "log_bandwidth": (-0.5, 0.35, 0.08),
    "splitting": (0, 0.2, 0.002),
    "slow_share": (0, 1, 0.15),
    "multiples": (0, 1, 0.6),
    "log_error": (-1.2, 4, 0.7),
    "log_ps_noise": (0, 5, 0.7),
}
NAMES = (*trend_model.PARAMETERS, *_OTHERS)
PLACE = {name: index for index, name in enumerate(NAMES)}
_OF_TRENDS = trend_model.LOWEST, trend_model.HIGHEST, trend_model.STEP_LIMITS
LOWEST, HIGHEST, STEP_LIMITS = np.hstack([_OF_TRENDS, np.transpose([*_OTHERS.values()])])
_PUBLIC_NAMES = {
    "log_gain": "ps_gain",
    "phase": "ps_rotation_deg",
    "splitting": "ps_splitting_rate",
    "slow_share": "ps_slow_share",
    "multiples": "multiples_share",
}


@settings
class CoupledSettings(ErrorSettings, Sampling):
    """The settings of the backends that fit their own time map.

    Parameters
    ----------
    max_shift_ms : float, default 45
        How far the scan for a start looks in PS time, in ms.
    max_vp_vs_error : float, default 0.1
        How far it looks in Vp/Vs, as a share of the background's.
    vp_vs_uncertainty : float, default 0.05
        A large error of the background's ln Vp/Vs, at wavelengths of about half a second. The spread of that error
        is fitted, up to half of this. At 0 the background is taken as right.
    iterations : int, default 25
        The most Gauss-Newton steps in one descent.
    ps_weight : float, optional
        Multiplies the PS rows. By default it is 1, or less if the evidence is against the PS data.
    calibrate_ps : bool, default True
        Whether to solve for the gain, polarity, phase, bandwidth and splitting of the PS data.
    """

    max_shift_ms: NotNegative = 45.0
    max_vp_vs_error: NotNegative = 0.1
    vp_vs_uncertainty: NotNegative = 0.05
    iterations: Count = 25
    ps_weight: Positive | None = None
    calibrate_ps: bool = True
    models_multiples: ClassVar[bool] = False


@dataclass(frozen=True, eq=False)
class Nuisances:
    """A value for each of `NAMES`."""

    values: Floats

    @classmethod
    def first(cls, trends: Floats) -> "Nuisances":
        """Return the parameters of some trends, with data that are as the survey says and a loose background."""
        return cls(np.append(trends, np.zeros(len(_OTHERS))))

    def __getitem__(self, name: str) -> float:
        return float(self.values[PLACE[name]])

    def but(self, **changes: float) -> "Nuisances":
        """Return the values with some changed."""
        values = self.values.copy()
        values[[PLACE[name] for name in changes]] = list(changes.values())
        return Nuisances(values)

    @property
    def trends(self) -> Floats:
        """The parameters of the rock trends."""
        return self.values[: trend_model.COUNT]

    @property
    def nominal_phase(self) -> float:
        """The multiple of 180° that is nearest to the phase."""
        return 180.0 * round(self["phase"] / 180)

    @property
    def is_reversed(self) -> bool:
        """Whether the PS polarity is reversed."""
        return bool(self.nominal_phase % 360)

    @property
    def cost(self) -> float:
        """−2 ln of the prior odds of its polarity, and of its having or lacking splitting."""
        return thresholds.REVERSAL_COST * self.is_reversed + thresholds.SPLITTING_COST * bool(
            self["splitting"]
        )

    def arrivals(self, times: Floats, middle: float) -> list[tuple[float, Floats, float]]:
        """Return the weight of the fast and of any slow PS wave, their times, and the derivative of those by `times`.

        Both are moved so that their mean delay is zero at the PS time `middle`. A change of the splitting then
        leaves the events about where they were.
        """
        rate, share, fast = self["splitting"], self["slow_share"], times - self.lead(middle)
        split = [(1 - share, fast, 1.0), (share, fast + rate * times, 1 + rate)]
        return split if rate else [(1.0, times, 1.0)]

    def lead(self, middle: float) -> float:
        """Return how far the fast wave comes before the model's times, in s."""
        return self["slow_share"] * self["splitting"] * middle

    def fixed(self, *free: str) -> Mixture:
        """Return a prior that holds every value, but for a broad freedom of those that are named."""
        return Mixture(np.ones(1), self.values[None], 2.0 * np.isin(NAMES, free)[None])


def prior_of(
    at: Nuisances, trends: RockTrends, vp_vs: float, chosen: CoupledSettings, share: float | None
) -> Mixture:
    """Return the prior near some values, which choose the polarity and whether there is splitting.

    Most faults are either absent or of any size, so each has a spike at no fault beside a broad Gaussian. `share`
    is that of the multiples, or None to fit it.
    """
    free = float(chosen.calibrate_ps)
    bias = [Option(0.7, [-3], [0.5]), Option(0.3, [-0.2], [0.5])]
    calibration = [
        Option(p, [0, at.nominal_phase], free * np.array(pair)) for p, *pair in thresholds.GAIN_AND_PHASE
    ]
    bandwidth = [Option(0.95, [0], [0]), Option(0.05, [0], [0.15 * free])]
    splitting = Option(1, [0.01, 0.5], [0.015, 0.2]) if at["splitting"] else Option(1, [0, 0], [0, 0])
    multiples = [Option(0.3, [0], [0]), Option(0.4, [1], [0]), Option(0.3, [0.5], [0.3])]
    multiples = multiples if share is None else [Option(1, [share], [0])]
    left = np.log1p(-thresholds.ERROR_OF_MULTIPLES * at["multiples"]) * chosen.estimates_error
    error = [Option(p, [left], [spread * chosen.estimates_error]) for p, spread in ((0.9, 0.5), (0.1, 2.0))]
    noisy = [Option(0.99, [0], [0]), Option(0.01, [0.7], [1])]
    noise = noisy if chosen.ps_weight is None else [Option(1, [0], [0])]
    rock = trend_model.trend_prior(trends, vp_vs, chosen)
    return Mixture.of([rock, bias, calibration, bandwidth, [splitting], multiples, error, noise])


def reported_ps(belief: Belief, last_ps_time: float) -> dict[str, float]:
    """Return the PS calibration in a geophysicist's terms, each with its standard deviation as `NAME_std`."""
    found, spreads = Nuisances(belief.mean), Nuisances(belief.spreads)
    gain, bandwidth = np.exp([found["log_gain"], found["log_bandwidth"]])
    pairs = {
        "ps_gain": (gain, gain * spreads["log_gain"]),
        "ps_phase_deg": (found["phase"] - found.nominal_phase, spreads["phase"]),
        "ps_bandwidth": (bandwidth, bandwidth * spreads["log_bandwidth"]),
        "ps_splitting_ms": tuple(1000 * last_ps_time * one["splitting"] for one in (found, spreads)),
        "ps_slow_share": (found["slow_share"], spreads["slow_share"]),
    }
    values = {name: float(value) for name, (value, _) in pairs.items()}
    values |= {f"{name}_std": float(spread) for name, (_, spread) in pairs.items()}
    return values | {"ps_polarity": -1.0 if found.is_reversed else 1.0}


def as_calibration(belief: Belief) -> dict[str, float]:
    """Return the nuisances' posterior as `survey.calibration` takes it."""
    values = as_mapping(belief, NAMES)
    values["log_gain"] = np.exp(values["log_gain"]).item()
    return {_PUBLIC_NAMES.get(name, name): value for name, value in values.items()}


def from_calibration(values: Mapping[str, float], trends: RockTrends) -> Belief:
    """Return the posterior that `as_calibration` gave. Only the five public values must be there."""
    public = from_mapping(values, list(_PUBLIC_NAMES.values())).mean
    defaults = dict(zip(NAMES, Nuisances.first(trend_model.parameters_of(trends)).values, strict=True))
    given = defaults | dict(values) | dict(zip(_PUBLIC_NAMES, public, strict=True))
    return from_mapping(given | {"log_gain": np.log(given["log_gain"])}, NAMES)
