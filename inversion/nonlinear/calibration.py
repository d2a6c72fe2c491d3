"""The gain, phase and splitting of PS data, from their likelihood given the PP data."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...geodata.arrays import Floats
from .forward import Splitting

# What each departure from the survey's wavelet must gain, in 2 ln(Bayes factor). They are the Occam factors
# of a gain known to about a tenth, and of a phase known to about 10°, under broad priors.
_GAIN_COST, _PHASE_COST, _REVERSAL_COST, _SPLITTING_COST = 7.0, 7.0, 2.0, 12.0
_GAIN_STEPS = np.geomspace(1 / 3, 3, 45)
# A linearised delay can make up for no more than this change of phase, in degrees.
PHASE_REACH = 45.0
_PHASE_STEPS = np.linspace(-PHASE_REACH, PHASE_REACH, 31)


@dataclass(frozen=True)
class Calibration:
    """How the data differ from what the survey's wavelets predict.

    Attributes
    ----------
    gain, phase
        The scale of PS, and its rotation in degrees. A rotation of 180° is a reversal.
    multiples
        The share of the modelled multiples that the data hold.
    """

    gain: float = 1.0
    phase: float = 0.0
    splitting: Splitting = field(default_factory=Splitting)
    multiples: float = 0.0

    @property
    def cost(self) -> float:
        """−2 ln of its prior odds against PS data that match the survey's wavelet."""
        return float(_cost(self.gain, self.phase)) + _SPLITTING_COST * bool(self.splitting.share)


def _cost(gain: Floats | float, phase: Floats | float) -> Floats:
    turned = np.where(phase % 180 != 0, _PHASE_COST, 0) + _REVERSAL_COST * (np.abs(wrapped(phase)) > 90)
    return np.where(gain != 1, _GAIN_COST, 0) + turned


def wrapped(phase: Floats | float) -> Floats:
    """Return angles in degrees from −180 (left out) to 180."""
    return np.asarray(180 - (180 - phase) % 360)


def rotated_back(data: Floats, phase: Floats | float) -> Floats:
    """Return rows with a rotation in degrees undone, from the (2, row) rows and their Hilbert transform."""
    angle = np.radians(phase)[..., None]
    return np.cos(angle) * data[0] + np.sin(angle) * data[1]


@dataclass(frozen=True, eq=False)
class PsPrediction:
    """PS rows and their prediction from PP, in directions where their errors are independent and the noise is 1.

    The misfit of a joint fit cannot test PS, because PP leaves Zs free enough to fit wrong PS data. This can.

    Attributes
    ----------
    data
        (2, direction): the recorded rows, and those of their Hilbert transform.
    mean, variance
        Of the rows without their noise, at a gain of 1.
    """

    data: Floats
    mean: Floats
    variance: Floats

    def deviance(
        self, gain: Floats | float, phase: Floats | float, inflation: Floats | float = 1.0
    ) -> Floats:
        """Return −2 ln likelihood, less a constant, with the noise's variance inflated. The arguments broadcast."""
        gain, inflation = np.asarray(gain)[..., None], np.asarray(inflation)[..., None]
        return _deviance(
            rotated_back(self.data, phase) - gain * self.mean, gain**2 * self.variance + inflation
        )

    def unrelated_deviance(self) -> float:
        """Return the same for data that are unrelated to PP: noise, or any amount of other rock's reflections."""
        data = self.data[0]
        power = np.mean(data**2) + 1e-9
        scales = np.logspace(-4, 1, 21)[:, None] * power / (self.variance.mean() + 1e-30)
        return float(
            min(_deviance(data, 1 + scales * self.variance).min(), _deviance(data, np.full(data.size, power)))
        )


def _deviance(values: Floats, variances: Floats) -> Floats:
    return np.sum(values**2 / variances + np.log(variances), axis=-1)


def likeliest(predictions: Sequence[PsPrediction], current: Calibration) -> tuple[Calibration, float]:
    """Return the gain and phase near the current ones that the predictions share, and their deviance with its cost."""
    nominal = [phase for phase in (0.0, 180.0) if abs(wrapped(phase - current.phase)) <= PHASE_REACH]
    phases = np.array([*nominal, *wrapped(current.phase + _PHASE_STEPS)])[:, None]
    gains = np.append(1.0, current.gain * _GAIN_STEPS)
    table = _cost(gains, phases) + np.sum(
        [prediction.deviance(gains, phases) for prediction in predictions], axis=0
    )
    phase, gain = np.unravel_index(np.argmin(table), table.shape)
    best = replace(current, gain=float(gains[gain]), phase=float(phases[phase, 0]))
    return best, float(table[phase, gain]) + _SPLITTING_COST * bool(current.splitting.share)
