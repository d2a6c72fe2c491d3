"""An earth's plane-wave responses, moved from intercept time and slowness to vertical time and angle."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.special import erfc

from ..geodata.arrays import Complexes, Floats, Integers, regular_axis, step_of
from ..geodata.gather import Mode
from ..geodata.wavelet import Wavelet
from .angle_gathers import TIME_CURVE, interface_times
from .earth import Earth
from .kennett import Effects, LayerStack, cosines, multiples_with_derivatives, reflectivity
from .traces import form_traces

_SLOWNESSES = 40
_LAYERS_PER_WAVELENGTH = 12  # of the slowest S wave, at the highest frequency
_SMOOTHING = 4.0  # m, the standard deviation of the window on the velocities that turn slowness to angle
_LEAD, _TAIL = 0.06, 0.2  # s, modelled before the top of the logs and after their base
_PADDING = 1.25  # the transform's period over the time that is kept
_WRAP_AROUND = 0.01  # what damping leaves of an arrival one period late
_ROLL_OFF = 1.5  # the highest frequency over the highest that is kept whole
_OVERSAMPLING = 16


@dataclass(frozen=True)
class PlaneWaves:
    """The layers, slownesses and frequencies on which one mode's gather is modelled.

    Attributes
    ----------
    tops
        The mode's vertical time, in s, at the top of each layer and the base of the last.
    smooth
        The layers with smooth velocities.
    period, count
        The length of the transform, in s, and its number of frequencies.
    """

    mode: Mode
    angles: Floats
    layers: LayerStack
    smooth: LayerStack
    tops: Floats
    slowness: Floats
    period: float
    count: int

    @property
    def work(self) -> int:
        """Return the number of steps in the recursion, to which its time is proportional."""
        return self.layers.vp.size * self.slowness.size * self.count

    def impulse_responses(self, effects: Effects) -> Floats:
        """Return a series of reflection coefficients in intercept time for each slowness."""
        layers, slowness = np.array(self.layers, float).tobytes(), self.slowness.tobytes()
        effects = replace(effects, qs=effects.q[1])  # so that equal physics shares a cache entry
        return _impulse_responses(layers, slowness, self.mode, self.period, self.count, effects)

    def traces(self, responses: Floats, wavelet: Wavelet, time: Floats) -> Floats:
        """Return impulse responses as traces by angle and vertical time.

        Samples are mapped as spikes and convolved with the wavelet afterwards, so that it is not stretched.
        """
        intercept = _intercept_times(self.period, self.count)
        down, up = self._legs(self.layers)
        delays = _cumulative(down[0] * down[1] + up[0] * up[1])
        rates = np.diff(delays)[:, -1] / np.diff(self.tops)[-1]
        step = step_of(intercept)
        edges = regular_axis(self.tops[0] - _LEAD, self.tops[-1] + _TAIL, step)
        beyond = edges - edges.clip(self.tops[0], self.tops[-1])
        # Differences of the running sum keep each event's area, however time is squeezed.
        sums = [
            np.interp(np.interp(edges, self.tops, delay) + beyond * rate, intercept + step / 2, running)
            for delay, rate, running in zip(delays, rates, np.cumsum(responses, axis=1), strict=True)
        ]
        arrival = edges[1:] - step / 2
        spikes = np.diff(sums) * _at_times(self._to_displacement(), self._middles, arrival)
        vp = np.interp(arrival, self._middles, self.smooth.vp)
        return form_traces(self._at_angles(spikes, vp), arrival, wavelet, time)

    def multiples_at_interfaces(self, mixing: Floats, jumps: Floats) -> tuple[Floats, Floats]:
        """Return all that the layers add to their primaries, as reflection coefficients at their interfaces.

        The layers must be thin against the wavelet. The (mixture, interface) result is for the (angle, mixture)
        combinations `mixing`. With it comes its (mixture, interface, 3, term) derivative by the terms of ln Zp,
        ln Zs and ln ρ, whose (interface, term) `jumps` are given. If those are of only the last interfaces, so is
        the result, and the layers above are held fixed.
        """
        frequency, taper = _frequencies(self.period, self.count)
        response, slopes = multiples_with_derivatives(
            self.layers, self.slowness, frequency, int(self.mode == "ps")
        )
        down, up = self._legs(self.layers)
        crossing = down[0] * down[1] + up[0] * up[1]
        intercept = np.cumsum(crossing, axis=1)[:, :-1]
        # The inverse transform at each interface's intercept time, times the time that the interface stands for.
        size = (
            _between(crossing * self._to_displacement())
            * np.exp(-2 * np.pi * frequency.imag[0] * intercept)
            * 2
            / self.period
        )
        position = np.sin(np.radians(self.angles))[:, None] / _between(self.smooth.vp) / self.slowness[1]
        nearness = np.maximum(0, 1 - np.abs(position[..., None] - np.arange(self.slowness.size)))
        last = slice(-len(jumps), None)
        weights = (np.tensordot(mixing.T, nearness[:, last], 1) * size.T[last]).astype(np.float32)
        phase = (2 * np.pi * intercept.T[last, :, None] * frequency.real).astype(np.float32)
        taper[0] /= 2
        waves = np.stack([np.cos(phase), -np.sin(phase)], axis=-1) * taper[:, None].astype(np.float32)
        transform = (weights[..., None, None] * waves).reshape(*weights.shape[:2], -1)
        by_term = jumps.T.astype(np.float32) @ slopes[:, last].view(np.float32).reshape(3, len(jumps), -1)
        derivative = transform.reshape(-1, by_term.shape[-1]) @ by_term.reshape(-1, by_term.shape[-1]).T
        return transform @ response.view(np.float32).ravel(), derivative.reshape(*weights.shape[:2], 3, -1)

    def t_star(self, effects: Effects, times: Floats, vp: Floats) -> Floats:
        """Return t*, in s, along the slanting path at each angle to reflectors under rock of velocity `vp`."""
        down, up = self._legs(self.layers)
        at_tops = _cumulative(down[0] / down[1] / effects.q[0] + up[0] / up[1] / effects.q[self.mode == "ps"])
        return self._at_angles(_at_times(at_tops, self.tops, times), vp)

    @property
    def _middles(self) -> Floats:
        return (self.tops[:-1] + self.tops[1:]) / 2

    def _legs(self, layers: LayerStack) -> tuple[tuple[Floats, Floats], tuple[Floats, Floats]]:
        """Return each layer's vertical time and the cosine of the wave's angle, going down and coming up."""
        cos_p, cos_s = cosines(layers, self.slowness)
        down = layers.thickness / layers.vp, cos_p
        return down, down if self.mode == "pp" else (layers.thickness / layers.vs, cos_s)

    def _at_angles(self, table: Floats, vp: Floats) -> Floats:
        """Interpolate a table's rows from slownesses to angles, given each column's velocity."""
        position = np.sin(np.radians(self.angles))[:, None] / vp / self.slowness[1]
        below = np.minimum(position.astype(np.intp), self.slowness.size - 2)
        first, second = (np.take_along_axis(table, below + step, 0) for step in (0, 1))
        return first + (position - below) * (second - first)

    def _to_displacement(self) -> Floats:
        """Return the factor from energy-flux to displacement coefficients, by slowness and layer."""
        down, up = self._legs(self.smooth)
        return np.sqrt(down[1] / down[0] * up[0] / up[1])


def plane_waves(earth: Earth, mode: Mode, angles: Floats, wavelet: Wavelet) -> PlaneWaves:
    """Choose the sampling that a gather's angles, in degrees, and its wavelet need."""
    highest = _highest_frequency(angles, wavelet.band()[1])
    layers, first_samples = _blocked(earth, earth.curve("vs").min() / highest / _LAYERS_PER_WAVELENGTH)
    top, base = earth.curve(TIME_CURVE[mode])[[0, -1]]
    tops = np.append(np.append(top, interface_times(earth, mode))[first_samples], base)
    return through_layers(layers, tops, mode, angles, wavelet.band()[1], _SLOWNESSES, _TAIL)


def through_layers(
    layers: LayerStack,
    tops: Floats,
    mode: Mode,
    angles: Floats,
    top_frequency: float,
    slownesses: int,
    tail: float,
) -> PlaneWaves:
    """Return plane waves up to a frequency in Hz, which last for `tail` seconds after the last of the `tops`."""
    from scipy.ndimage import gaussian_filter1d

    width = _SMOOTHING / layers.thickness.mean()
    vp, vs = (1 / gaussian_filter1d(1 / v, width, mode="nearest") for v in (layers.vp, layers.vs))
    slowness = np.linspace(0, np.sin(np.radians(max(angles.max(), 1.0))) / vp.min(), slownesses)
    period = float(_PADDING * (_LEAD + tops[-1] - tops[0] + tail))
    count = int(_highest_frequency(angles, top_frequency) * period) + 2
    return PlaneWaves(mode, angles, layers, layers._replace(vp=vp, vs=vs), tops, slowness, period, count)


def _highest_frequency(angles: Floats, top_frequency: float) -> float:
    # Intercept time runs faster than vertical time. Rounding lets similar wavelets share cached responses.
    return _ROLL_OFF * 10 * np.ceil(top_frequency / 10 + 1e-3) / np.cos(np.radians(max(angles.max(), 1.0)))


def _frequencies(period: float, count: int) -> tuple[Complexes, Floats]:
    """Return the damped transform's frequencies, in Hz, and the taper of its highest ones."""
    # A Gaussian edge rings only briefly, which matters because undoing the damping magnifies late ringing.
    edge = (np.linspace(0, _ROLL_OFF, count) - 1) / (_ROLL_OFF - 1)
    return (np.arange(count) + 1j * np.log(_WRAP_AROUND) / (2 * np.pi)) / period, erfc(5 * (edge - 0.5)) / 2


def returned_energy(responses: Floats) -> float:
    """Return the largest share of an impulse's energy that comes back, at any slowness."""
    return float(np.sum(responses**2, axis=1).max()) * _OVERSAMPLING


def _blocked(earth: Earth, thickest: float) -> tuple[LayerStack, Integers]:
    """Return the logs' Backus averages over layers about this thick, and the first sample of each."""
    depth, vp, vs, rho = (earth.curve(name) for name in ("depth", "vp", "vs", "rho"))
    thickness = np.diff(np.concatenate([depth[:1], (depth[:-1] + depth[1:]) / 2, depth[-1:]]))
    first = np.arange(0, depth.size, max(1, int(thickest / thickness.mean())))
    total, mass, p_compliance, s_compliance = (
        np.add.reduceat(thickness * values, first)
        for values in (1, rho, 1 / (rho * vp**2), 1 / (rho * vs**2))
    )
    vp, vs = (total / np.sqrt(mass * compliance) for compliance in (p_compliance, s_compliance))
    return LayerStack(total, vp, vs, mass / total), first


def _at_times(table: Floats, known: Floats, times: Floats) -> Floats:
    return np.stack([np.interp(times, known, row) for row in table])


def _between(values: Floats) -> Floats:
    return (values[..., 1:] + values[..., :-1]) / 2


def _cumulative(values: Floats) -> Floats:
    return np.cumsum(np.pad(values, ((0, 0), (1, 0))), axis=1)


def _intercept_times(period: float, count: int) -> Floats:
    size = 2 * _OVERSAMPLING * count
    return np.arange(int(size / _PADDING)) * period / size - _LEAD


@lru_cache(maxsize=32)
def _impulse_responses(
    layers: bytes, slowness: bytes, mode: Mode, period: float, count: int, effects: Effects
) -> Floats:
    """Compute `PlaneWaves.impulse_responses`. The arrays come as bytes, so that the cache can hash them."""
    damping = -np.log(_WRAP_AROUND) / period
    frequency, taper = _frequencies(period, count)
    stack = LayerStack(*np.frombuffer(layers).reshape(4, -1))
    spectra = reflectivity(stack, np.frombuffer(slowness), frequency, effects)[int(mode == "ps"), 0]
    spectra = spectra * taper * np.exp(-2j * np.pi * frequency * _LEAD)
    intercept = _intercept_times(period, count)
    damped = np.fft.irfft(spectra, 2 * _OVERSAMPLING * count)[:, : intercept.size]
    return damped * np.exp(damping * (intercept + _LEAD))
