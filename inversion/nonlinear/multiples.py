"""The multiples, conversions and transmission loss of an estimate, and the share of them that the data hold."""

from dataclasses import replace

import numpy as np

from ...geodata.arrays import Floats
from ...geodata.errors import UnsuitableError
from ...synth.full_wave import WIDEST_ANGLE
from ...synth.kennett import LayerStack
from ...synth.plane_waves import through_layers
from .forward import LayerModel, Multiples, Observation
from .gauss_newton import Fit, Problem, descend
from .window_fit import CoupledSettings

_PASSES = 2  # more gain nothing
# The share of the modelling error that remains: it comes from rock that the estimate does not resolve.
_ERROR_LEFT = 0.55
_COST = 5.0  # what any multiples must gain in each window, in 2 ln(Bayes factor)
_SLOWNESSES = 12
_MAX_VS_VP = 0.8


def with_multiples(fits: list[Fit], chosen: CoupledSettings, share: float | None) -> list[Fit]:
    """Return fits that also model a share of their own multiples: the given one, or the likeliest for them all.

    Each pass runs the recursion on the last estimate, and descends with the multiples linearised about it.
    """
    for number in range(_PASSES if share != 0 else 0):
        linearised = [replace(fit, problem=_with_own_multiples(fit)) for fit in fits]
        found = _likeliest_share(linearised) if share is None else share
        if number == 0 and found == 0:
            break
        fits = []
        for fit in linearised:
            problem = fit.problem
            if number == 0 and chosen.estimates_error:
                problem = problem.with_error(_ERROR_LEFT * problem.levels[0].error)
            fit = replace(fit, calibration=replace(fit.calibration, multiples=found))
            fits.append(descend(fit.on(problem), chosen.iterations))
    return fits


def _with_own_multiples(fit: Fit) -> Problem:
    problem = fit.problem
    pp, ps = (
        replace(rows, multiples=multiples_of(rows, problem.model, fit.unknowns))
        for rows in (problem.pp, problem.ps)
    )
    return replace(problem, pp=pp, ps=ps)


def _likeliest_share(fits: list[Fit]) -> float:
    """Return the peak, in steps of a tenth from 0 to 1, of a parabola through the evidence of three shares."""
    shares, deviances = np.array([0, 0.5, 1]), np.zeros(3)
    for fit in fits:
        for index, share in enumerate(shares):
            trial = replace(fit, calibration=replace(fit.calibration, multiples=share)).on(fit.problem)
            deviances[index] += trial.pp_deviance + (trial.ps_deviance() if fit.weight else 0)
    tenths = np.arange(11) / 10
    parabola = np.polyval(np.polyfit(shares, deviances, 2), tenths)
    return float(tenths[np.argmin(parabola + _COST * len(fits) * (tenths > 0))])


def multiples_of(rows: Observation, model: LayerModel, unknowns: Floats) -> Multiples | None:
    """Return what Kennett's recursion through a model adds to its primaries in some rows."""
    if not rows.noise.panels:
        return None
    recording, layers = rows.recording, model.layers(unknowns)
    if recording.positions.max() > WIDEST_ANGLE:
        raise UnsuitableError(f"it models angles up to {WIDEST_ANGLE:g}°: set conditioning.angle_range")
    vp, vs, rho = np.exp([layers[0] - layers[2], layers[1] - layers[2], layers[2]])
    stack = LayerStack(vp * model.thickness / 2, vp, np.minimum(vs, _MAX_VS_VP * vp), rho)
    crossing = stack.thickness * (1 / vp + 1 / (vp if recording.mode == "pp" else stack.vs))
    tops = np.cumsum(np.append(0, crossing))
    waves = through_layers(
        stack, tops, recording.mode, recording.positions, recording.top_frequency, _SLOWNESSES, 0
    )
    value, slope = waves.multiples_at_interfaces(rows.mixing, np.diff(model.basis.layers, axis=0))
    return Multiples(unknowns, value.astype(float), slope.reshape(*value.shape, -1))
