"""Rock trends that come from no one well: the mean of those of the suite.

They are the mean of the wells' covariances, and the geometric mean of their correlation times. A scored well of the
suite is left out, whether it is given by name or as a copy of its file. The suite comes from two basins, so its
trends may not suit another.
"""

from dataclasses import replace

import numpy as np

from ...geodata.survey import RockTrends

# What `rock_trends` gives for each well of the suite in the standard case, as a test checks: the standard
# deviations of ln Zp, ln Zs and ln ρ; the correlations Zp-Zs, Zp-ρ and Zs-ρ; the correlation time in ms; Vp/Vs.
SUITE_TRENDS = {
    "force_31_3-4": (0.1558, 0.2174, 0.0368, 0.951, 0.756, 0.630, 6.3, 2.266),
    "force_25_11-24": (0.0436, 0.0766, 0.0199, 0.897, 0.823, 0.651, 10.0, 2.74),
    "force_16_5-3": (0.0806, 0.1161, 0.0167, 0.973, 0.768, 0.637, 6.3, 2.064),
    "force_16_2-11A": (0.0839, 0.0917, 0.0213, 0.943, 0.782, 0.619, 4.5, 1.984),
    "force_16_2-16": (0.1350, 0.1791, 0.0395, 0.956, 0.815, 0.812, 2.5, 2.129),
    "kronos_1": (0.0900, 0.1216, 0.0260, 0.918, 0.319, 0.003, 7.1, 1.793),
    "pharos_1": (0.0412, 0.0722, 0.0087, 0.930, 0.354, 0.036, 5.6, 1.902),
    "poseidon_1": (0.1157, 0.1442, 0.0440, 0.899, 0.447, 0.227, 5.6, 1.786),
    "poseidon_2": (0.1313, 0.1501, 0.0451, 0.920, 0.615, 0.402, 4.5, 1.773),
    "poseidon_north_1": (0.0361, 0.0579, 0.0248, 0.874, 0.761, 0.476, 2.8, 2.082),
    "volve_19A": (0.1171, 0.1252, 0.0368, 0.945, 0.896, 0.797, 15.9, 1.855),
    "volve_19BT2": (0.1222, 0.1452, 0.0299, 0.915, 0.865, 0.662, 10.0, 1.947),
}
_SUITE_CUT = (5.0, 10.0)  # Hz
_ABOVE_ANY_CUT = np.array(1000.0)  # Hz


def generic_trends(cut: tuple[float, float], without: str | None = None) -> RockTrends:
    """Return the suite's mean covariance and geometric mean correlation time, leaving out one well by name.

    A background with another `cut`, in Hz, leaves more or less of the rock's variance. The covariance is
    scaled so that the rock's spectrum above both cuts stays the same.
    """
    table = np.array([row for name, row in SUITE_TRENDS.items() if name != without])
    spreads, correlations = table[:, :3], np.ones((len(table), 3, 3))
    rows, columns = np.triu_indices(3, 1)
    correlations[:, rows, columns] = correlations[:, columns, rows] = table[:, 3:6]
    covariance = np.mean(spreads[:, :, None] * correlations * spreads[:, None], axis=0)
    milliseconds, vp_vs = np.exp(np.log(table[:, 6:]).mean(axis=0)).tolist()
    suite = RockTrends(
        covariance, _SUITE_CUT, correlation_time=milliseconds / 1000, uncertainty=1.0, vp_vs=vp_vs
    )
    scale = suite.spectrum(_ABOVE_ANY_CUT) / replace(suite, cut=cut).spectrum(_ABOVE_ANY_CUT)
    return replace(suite, covariance=covariance * scale, cut=cut)
