"""The rock trends as seven parameters, with their prior.

ln Zs = k ln Zp + residual and ln ρ = m ln Zp + residual. The parameters are the logarithm of the spread of ln Zp, k,
m, the logarithms of the two residuals' spreads as shares of the first, the inverse tanh of their correlation, and
the logarithm of the correlation time.
"""

from dataclasses import replace

import numpy as np

from ...geodata.arrays import Floats
from ...geodata.survey import RockTrends
from . import thresholds
from .evidence import Belief, Option
from .smooth_error import ErrorSettings

_REPORTED = ("zp_spread", "k", "m", "zs_residual", "rho_residual", "residual_correlation", "correlation_ms")
PARAMETERS = (
    *("trend_log_zp_spread", "trend_k", "trend_m", "trend_log_zs_share", "trend_log_rho_share"),
    *("trend_atanh_correlation", "trend_log_time"),
)
COUNT = len(PARAMETERS)
STEP_LIMITS = np.array([0.6, 0.3, 0.2, 0.6, 0.6, 0.6, 0.6])
LOWEST = np.array([np.log(1e-5), -3, -3, -7, -7, -3, np.log(5e-4)])
HIGHEST = np.array([np.log(0.4), 4, 3, 2, 2, 3, np.log(0.1)])
_NUDGE = 1e-5
_MOST_VARIANCE = 0.9


def parameters_of(trends: RockTrends) -> Floats:
    """Return the parameters of some trends."""
    root = np.linalg.cholesky(trends.covariance + 1e-14 * np.eye(3))
    spread, density = root[0, 0], np.hypot(root[2, 1], root[2, 2])
    residuals = np.log(np.array([root[1, 1], density]) / spread)
    correlation = np.arcsinh(root[2, 1] / root[2, 2])
    return np.array(
        [np.log(spread), *root[1:, 0] / spread, *residuals, correlation, np.log(trends.correlation_time)]
    )


def covariance_of(parameters: Floats) -> Floats:
    """Return the 3 × 3 covariance that the parameters stand for."""
    spread, k, m, shear, density, correlation, _ = parameters
    last = np.exp(density) * np.array([np.tanh(correlation), 1 / np.cosh(correlation)])
    root = np.exp(spread) * np.array([[1, 0, 0], [k, np.exp(shear), 0], [m, *last]])
    return root @ root.T


def trends_at(parameters: Floats, like: RockTrends, uncertainty: Floats | None = None) -> RockTrends:
    """Return the fixed trends of some parameters. With their covariance, they are the mean over it."""
    covariance = covariance_of(parameters)
    if uncertainty is not None:
        widened = parameters.copy()
        widened[3:5] += np.minimum(uncertainty.diagonal()[3:5], 0.5)  # the mean of a log-normal variance
        covariance = covariance_of(widened)
        covariance[1:, 1:] += covariance[0, 0] * uncertainty[1:3, 1:3]
    covariance *= min(1, _MOST_VARIANCE / covariance.max())
    return replace(
        like, covariance=covariance, correlation_time=float(np.exp(parameters[-1])), uncertainty=0.0
    )


def trend_blocks(parameters: Floats, like: RockTrends, frequencies: Floats) -> Floats:
    """Return the (term, 3, 3) prior covariance of the cosine terms."""
    spectrum = replace(like, correlation_time=float(np.exp(parameters[-1]))).spectrum(frequencies)
    return spectrum[:, None, None] * covariance_of(parameters)


def trend_slopes(parameters: Floats, like: RockTrends, frequencies: Floats) -> Floats:
    """Return the derivative of `trend_blocks` by each parameter."""
    blocks = trend_blocks(parameters, like, frequencies)
    spectrum = blocks[:, :1, :1] / np.exp(2 * parameters[0])
    nudged = parameters + _NUDGE * np.eye(COUNT)
    moved = [
        *(spectrum * covariance_of(one) for one in nudged[:-1]),
        trend_blocks(nudged[-1], like, frequencies),
    ]
    return (np.array(moved) - blocks) / _NUDGE


def block_matrix(blocks: Floats) -> Floats:
    """Return (term, 3, 3) blocks as the matrix of the flattened (3, term) coefficients."""
    index = np.arange(3 * len(blocks)).reshape(3, -1).T
    matrix = np.zeros((index.size, index.size))
    matrix[index[:, :, None], index[:, None, :]] = blocks
    return matrix


def trend_prior(trends: RockTrends, vp_vs: float, chosen: ErrorSettings) -> list[Option]:
    """Return the prior of the parameters in rock of a mean Vp/Vs. Its first option is the likelier."""
    centre = parameters_of(trends)
    if not (chosen.fit_trends and trends.uncertainty):
        return [Option(1.0, centre, np.zeros(COUNT))]
    if trends.vp_vs is not None:
        centre[1] += thresholds.K_BY_LOG_VP_VS * np.log(vp_vs / trends.vp_vs)
    centre, spreads = centre.clip(LOWEST, HIGHEST), trends.uncertainty * thresholds.TREND_SPREADS
    spreads[-1] *= chosen.correlation_ms is None
    return [
        Option(1 - thresholds.STRANGE_ROCK, centre, spreads),
        Option(thresholds.STRANGE_ROCK, centre, thresholds.STRANGE_SPREAD * spreads),
    ]


def reported_trends(belief: Belief) -> dict[str, float]:
    """Return the trends in a geophysicist's terms, as `trend_NAME` and `trend_NAME_std`, from their posterior."""
    spread, k, m, shear, density, correlation, time = belief.mean[:COUNT]
    values = [np.exp(spread), k, m, np.exp(spread + shear), np.exp(spread + density), np.tanh(correlation)]
    values.append(1000 * np.exp(time))
    slopes = np.diag([values[0], 1, 1, values[3], values[4], 1 - values[5] ** 2, values[6]])
    slopes[3:5, 0] = values[3:5]
    spreads = np.sqrt((slopes @ belief.covariance[:COUNT, :COUNT] @ slopes.T).diagonal().clip(0))
    found = {f"trend_{name}": float(value) for name, value in zip(_REPORTED, values, strict=True)}
    return found | {f"{name}_std": float(value) for name, value in zip(found, spreads, strict=True)}
