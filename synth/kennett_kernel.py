"""The inner loop of Kennett's recursion, compiled by Numba.

A 2 by 2 matrix is a tuple of its entries, row by row. Everything is in single precision and free of branches
and library calls, so that the compiler can work on many frequencies at once.
"""

from collections.abc import Callable
from typing import TypeVar, cast

import numpy as np
from numba import njit

from ..geodata.arrays import Complexes, Floats

Entry = complex | np.complex64
Matrix = tuple[Entry, Entry, Entry, Entry]
_ONE, _TURN = np.float32(1), np.float32(2 * np.pi)
_SQUARINGS = 3
_TAYLOR = tuple(np.float32(1 / (order * 2**_SQUARINGS)) for order in range(7, 0, -1))
_MAX_DECAY = np.float32(12)

_inlined = njit(inline="always", fastmath=True, error_model="numpy")
Kernel = TypeVar("Kernel", bound=Callable[..., object])


def _compiled(function: Kernel) -> Kernel:
    """Compile a function when it is first called, and keep the result if any cache can be written."""
    try:
        kernel = njit(cache=True, fastmath=True, error_model="numpy")(function)
    except RuntimeError:  # neither the install nor the home folder is writable
        kernel = njit(fastmath=True, error_model="numpy")(function)
    return cast(Kernel, kernel)


@_inlined
def _product(left: Matrix, right: Matrix) -> Matrix:
    (a, b, c, d), (e, f, g, h) = left, right
    return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h


@_inlined
def _block(matrix: Floats, row: int, column: int) -> Matrix:
    return matrix[row, column], matrix[row, column + 1], matrix[row + 1, column], matrix[row + 1, column + 1]


@_inlined
def _reverberation(loop: Matrix, weight: np.floating) -> Matrix:
    """Return (I − weight × loop)⁻¹: the sum of every number of round trips."""
    a, b, c, d = _ONE - loop[0] * weight, loop[1] * weight, loop[2] * weight, _ONE - loop[3] * weight
    determinant = a * d - b * c
    inverse = determinant.conjugate() * (_ONE / (determinant * determinant.conjugate()).real)
    return d * inverse, b * inverse, c * inverse, a * inverse


@_inlined
def _column(rows: Complexes, index: int) -> Matrix:
    return rows[0, index], rows[1, index], rows[2, index], rows[3, index]


@_inlined
def _complex(real: np.floating, imaginary: np.floating) -> Entry:
    return np.complex64(complex(real, imaginary))


@_inlined
def _propagator(time: np.floating, t_star: np.floating, exponents: Floats, index: int) -> Entry:
    """Return a layer's complex exponential at one frequency, by a Taylor series and repeated squaring."""
    decay = time * exponents[0, index] + t_star * exponents[2, index]
    phase = time * exponents[1, index] + t_star * exponents[3, index]
    exponent = _complex(max(decay, -_MAX_DECAY), phase - _TURN * np.floor(phase / _TURN + np.float32(0.5)))
    value = _complex(_ONE, np.float32(0))
    for factor in _TAYLOR:
        value = _ONE + value * exponent * factor
    for _ in range(_SQUARINGS):
        value = value * value
    return value


@_compiled
def recursion(matrices: Floats, paths: Floats, exponents: Floats, multiples: bool) -> Floats:
    """Return the (slowness, 8, frequency) reflection matrices: four real parts, then four imaginary ones.

    Parameters
    ----------
    matrices
        (slowness, interface, 4, 4): the scattering matrices.
    paths
        (slowness, layer, 2, 2): the delay and then t* of one crossing, of P and then S.
    exponents
        (4, frequency): the real and imaginary exponent for a unit of delay, then for a unit of t*.
    """
    count, round_trip = exponents.shape[1], np.float32(multiples)
    responses = np.zeros((len(matrices), 8, count), np.float32)
    waves = np.empty((2, count), np.complex64)
    for slowness, below in enumerate(responses):
        for layer in range(matrices.shape[1] - 1, -1, -1):
            matrix, path = matrices[slowness, layer], paths[slowness, layer]
            for wave in range(2):
                time, t_star = path[0, wave], path[1, wave]
                for index in range(count):
                    waves[wave, index] = _propagator(time, t_star, exponents, index)
            reflect_down, transmit_up = _block(matrix, 0, 0), _block(matrix, 0, 2)
            transmit_down, reflect_up = _block(matrix, 2, 0), _block(matrix, 2, 2)
            for index in range(count):
                stack = (
                    _complex(below[0, index], below[4, index]),
                    _complex(below[1, index], below[5, index]),
                    _complex(below[2, index], below[6, index]),
                    _complex(below[3, index], below[7, index]),
                )
                stack = _product(stack, _reverberation(_product(reflect_up, stack), round_trip))
                a, b, c, d = _product(transmit_up, _product(stack, transmit_down))
                p, s = waves[0, index], waves[1, index]
                a, b = (reflect_down[0] + a) * p * p, (reflect_down[1] + b) * p * s
                c, d = (reflect_down[2] + c) * p * s, (reflect_down[3] + d) * s * s
                below[0, index], below[1, index], below[2, index], below[3, index] = (
                    a.real,
                    b.real,
                    c.real,
                    d.real,
                )
                below[4, index], below[5, index], below[6, index], below[7, index] = (
                    a.imag,
                    b.imag,
                    c.imag,
                    d.imag,
                )
    return responses


@_compiled
def beyond_primaries(
    matrices: Floats, slopes: Floats, delays: Floats, exponents: Floats, leaving: int
) -> Complexes:
    """Return what the full response to a P wave adds to the primaries, and its derivatives.

    By reciprocity, a change δS of an interface's matrix changes the response by uᵀ δS v, where v holds the
    waves that reach the interface from the source, and u those from a source in place of the receiver.

    Parameters
    ----------
    matrices, exponents
        As for `recursion`, with no attenuation.
    slopes
        (slowness, interface, 3, 4, 4): the derivatives of the matrices by three parameters.
    delays
        (slowness, layer, 2): of one crossing, by P and by S.
    leaving
        The wave that is received: 0 for P, and 1 for S.

    Returns
    -------
    array of shape (1 + 3 × interface, slowness, frequency)
        The response, then its derivative by each parameter of each interface.
    """
    interfaces, count, zero = matrices.shape[1], exponents.shape[1], np.float32(0)
    result = np.zeros((1 + 3 * interfaces, len(matrices), count), np.complex64)
    waves = np.empty((interfaces, 2, count), np.complex64)
    stacks, passes = np.zeros((2, interfaces + 1, 4, count), np.complex64)
    for slowness in range(len(matrices)):
        for layer in range(interfaces - 1, -1, -1):
            matrix = matrices[slowness, layer]
            for wave in range(2):
                for index in range(count):
                    waves[layer, wave, index] = _propagator(
                        delays[slowness, layer, wave], zero, exponents, index
                    )
            for index in range(count):
                stack = _column(stacks[layer + 1], index)
                passed = _product(
                    _reverberation(_product(_block(matrix, 2, 2), stack), _ONE), _block(matrix, 2, 0)
                )
                returned = _product(_block(matrix, 0, 2), _product(stack, passed))
                for entry in range(4):
                    both = waves[layer, entry // 2, index] * waves[layer, entry % 2, index]
                    stacks[layer, entry, index] = (matrix[entry // 2, entry % 2] + returned[entry]) * both
                    passes[layer, entry, index] = passed[entry]
        result[0, slowness] = stacks[0, 2 * leaving]

        down, direct = np.zeros((4, count), np.complex64), np.ones(count, np.complex64)
        down[0], down[3] = 1, 1
        for layer in range(interfaces):
            slope, primary = slopes[slowness, layer], matrices[slowness, layer, leaving, 0]
            for index in range(count):
                p, s = waves[layer, 0, index], waves[layer, 1, index]
                above = down[0, index] * p, down[1, index] * p, down[2, index] * s, down[3, index] * s
                below = _product(_column(passes[layer], index), above)
                up = _product(_column(stacks[layer + 1], index), below)
                down[0, index], down[1, index], down[2, index], down[3, index] = below
                direct[index] *= p * waves[layer, leaving, index]
                result[0, slowness, index] -= primary * direct[index]
                source = above[0], above[2], up[0], up[2]
                receiver = (above[1], above[3], up[1], up[3]) if leaving else source
                for parameter in range(3):
                    total = -slope[parameter, leaving, 0] * direct[index]
                    for row in range(4):
                        weights = slope[parameter, row]
                        total += receiver[row] * (
                            weights[0] * source[0]
                            + weights[1] * source[1]
                            + weights[2] * source[2]
                            + weights[3] * source[3]
                        )
                    result[1 + parameter * interfaces + layer, slowness, index] = total
    return result
