"""The multiples, conversions and transmission loss of a window's estimate, and of the rock above it.

The recursion has layers about 2 ms thick, and 8 slownesses. It is linearised anew up to seven times, and its
derivatives leave out the change of the S traveltimes. Rock too far above for the recursion filters each leg of the
path by exp(−R(ω)), where R is the spectrum of the causal half of the reflection coefficients' autocorrelation
(O'Doherty and Anstey, 1971). If the top of the traces holds reflections, 120 ms of rock above the first window is
fitted too.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...geodata.arrays import Complexes, Floats
from ...geodata.errors import UnsuitableError
from ...synth.attenuation import log_thin_bed_filter
from ...synth.full_wave import WIDEST_ANGLE
from ...synth.kennett import LayerStack
from ...synth.plane_waves import through_layers
from .forward import LayerModel, Multiples, Observation
from .gauss_newton import Fit

_SLOWNESSES = 8
_MAX_VS_VP = 0.8
# Rock this far above a window, in s, is in the recursion. Of the rest only the transmission is kept, so that a
# trace's cost stays in proportion to its length.
_SCATTERING_TIME = 0.8
_SHEAR_REFLECTION = 0.35  # for a unit jump in ln Zs, at the angles of converted waves
_HANDOVER = 0.06  # s below the top of a window's layers, from where its estimate is the better one


def with_multiples(fit: Fit, above: Sequence[Fit]) -> Fit:
    """Return a fit with the multiples of its rock linearised about it, under the windows above, from the top down."""
    model = fit.problem.model
    layers, given = _with_rock_above(model, fit.unknowns, above)
    far = max(layers.shape[1] - model.background.shape[1] - int(_SCATTERING_TIME / model.thickness), 0)
    rows = list(fit.problem.rows)
    for index, one in enumerate(rows[: 1 + fit.has_ps]):
        if multiples := multiples_of(one, model, fit.unknowns, layers[:, far:], given - far):
            loss = _log_transmission(layers[:, : far + 1], model.thickness, one) if far else 0.0
            multiples = replace(multiples, transmission=np.exp(fit.nuisances["multiples"] * loss))
            rows[index] = replace(one, multiples=multiples)
    return replace(fit, problem=replace(fit.problem, rows=(rows[0], rows[1])), converged=False)


def _with_rock_above(model: LayerModel, unknowns: Floats, above: Sequence[Fit]) -> tuple[Floats, int]:
    """Return the (3, layer) logarithms down to a window's base, and how many of them come from the windows above."""
    if not above:
        return model.layers(unknowns), 0
    times = model.basis.layer_times
    times = np.append(np.arange(times[0], above[0].problem.model.basis.start, -model.thickness)[:0:-1], times)
    models = [*((fit.problem.model, fit.unknowns) for fit in above), (model, unknowns)]
    handovers = np.searchsorted(times, [one.basis.start + _HANDOVER for one, _ in models[1:]])
    firsts = [0, *handovers, times.size - 1]
    # Joined by their jumps: the levels of two windows may differ, and that is no reflector.
    spans = [times[first : last + 1] for first, last in pairwise(firsts)]
    jumps = [np.diff(one.at(rock, span)) for (one, rock), span in zip(models, spans, strict=True)]
    layers = np.cumsum(np.hstack([np.zeros((3, 1)), *jumps]), axis=1)
    return layers - layers[:, -1:] + model.layers(unknowns)[:, -1:], int(firsts[-2])


def _log_transmission(layers: Floats, thickness: float, rows: Observation) -> Complexes:
    """Return the logarithm of the filter of a path down and up through some layers, at some rows' frequencies."""
    down = log_thin_bed_filter(rows.frequency, np.diff(layers[0]) / 2, thickness)
    if rows.recording.mode == "pp":
        return 2 * down
    slower = thickness * np.exp(np.mean(layers[0] - layers[1]))
    return down + log_thin_bed_filter(rows.frequency, _SHEAR_REFLECTION * np.diff(layers[1]), slower)


def multiples_of(
    rows: Observation, model: LayerModel, unknowns: Floats, layers: Floats, given: int
) -> Multiples | None:
    """Return what Kennett's recursion adds to a model's primaries in some rows.

    The `layers` end with the model's. The first `given` of them do not depend on its unknowns.
    """
    if not rows.noise.panels:
        return None
    recording = rows.recording
    if recording.positions.max() > WIDEST_ANGLE:
        raise UnsuitableError(f"it models angles up to {WIDEST_ANGLE:g}°: set conditioning.angle_range")
    vp, vs, rho = np.exp([layers[0] - layers[2], layers[1] - layers[2], layers[2]])
    stack = LayerStack(vp * model.thickness / 2, vp, np.minimum(vs, _MAX_VS_VP * vp), rho)
    crossing = stack.thickness * (1 / vp + 1 / (vp if recording.mode == "pp" else stack.vs))
    tops = np.cumsum(np.append(0, crossing))
    waves = through_layers(
        stack, tops, recording.mode, recording.positions, recording.top_frequency, _SLOWNESSES, 0
    )
    jumps = np.diff(model.basis.layers, axis=0)
    jumps[: max(given - (vp.size - 1 - len(jumps)), 0)] = 0
    value, slope = waves.multiples_at_interfaces(rows.mixing, jumps)
    return Multiples(unknowns, value.astype(float), slope.reshape(*value.shape, -1))
