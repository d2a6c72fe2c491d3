"""The survey: all that a backend may know."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from .arrays import Floats, Integers
from .checks import (
    as_floats,
    as_times,
    check_corners,
    check_number,
    check_rock,
    check_seconds,
    check_type,
    warn,
)
from .errors import InputError, UnsuitableError
from .gather import Gather
from .units import UNITS

Indexers = Mapping[str, int | slice | Integers]

_FROM_EARTH = "make_survey(earth, pp, ps) builds a survey from an earth and its gathers."


@dataclass(frozen=True, eq=False, repr=False)
class RockTrends:
    """The statistics of the rock about the smooth background: the prior of the Bayesian backends.

    The departures of (ln Zp, ln Zs, ln ρ) from the background are Gaussian, with covariance
    C exp(−|Δt| / τ). Below the high-cut only the background's own error is left of them.

    Parameters
    ----------
    covariance : array_like
        C: the 3 × 3 covariance of (log − background) in ln Zp, ln Zs and ln ρ.
    cut : (float, float)
        The corners, in Hz, of the high-cut that made the background.
    background_error : float
        The background's error below that cut, as a fraction of the rock's variation there.
    correlation_time : float
        τ, in s.
    uncertainty : float
        How far the rock may differ from these trends, as a share of the scatter between unrelated wells. At 0
        they are taken as given, as a log's own are. Otherwise they are a prior, and the backends fit the rest.
    vp_vs : float, optional
        The mean Vp/Vs of the rock that they come from. Uncertain trends are adjusted from it to the background's.

    Raises
    ------
    InputError
        If `covariance` is not a covariance of logarithms, `cut` does not rise, or τ is in ms.

    Examples
    --------
    >>> from avobench.geodata import RockTrends
    >>> RockTrends([[0.010, 0.013, 0.002], [0.013, 0.020, 0.002], [0.002, 0.002, 0.001]], cut=(5, 10))
    <RockTrends: k 1.30, m 0.20, correlation time 5 ms, background cut 5 to 10 Hz>
    """

    covariance: Floats
    cut: tuple[float, float]
    background_error: float = 0.2
    correlation_time: float = 0.005
    uncertainty: float = 0.0
    vp_vs: float | None = None

    def __post_init__(self) -> None:
        vars(self)["covariance"] = matrix = as_floats("covariance", self.covariance, 2)
        symmetric = matrix.shape == (3, 3) and np.abs(matrix - matrix.T).max() <= 1e-6 * np.abs(matrix).max()
        if not symmetric or np.linalg.eigvalsh(matrix)[0] < -1e-6 * matrix.max() or not 0 < matrix.max() < 1:
            raise InputError(
                "covariance must be a symmetric, positive semi-definite 3 × 3 matrix of variances below 1. "
                "Give numpy.cov of (log − background) in ln Zp, ln Zs and ln ρ."
            )
        check_corners("cut", self.cut)
        check_number("background_error", self.background_error, 0, 2, "(a fraction)")
        check_number("correlation_time", self.correlation_time, 1e-9, 0.9, "s")
        check_number("uncertainty", self.uncertainty, 0, 3, "(a share)")
        if self.vp_vs is not None:
            check_number("vp_vs", self.vp_vs, 1, 100)

    def __repr__(self) -> str:
        (k, m), (low, high) = self.slopes, self.cut
        correlation = f"correlation time {1000 * self.correlation_time:.2g} ms"
        cut = f"background cut {low:g} to {high:g} Hz" + f", uncertainty {self.uncertainty:g}" * bool(
            self.uncertainty
        )
        return f"<RockTrends: k {k:.2f}, m {m:.2f}, {correlation}, {cut}>"

    def spectrum(self, frequency: Floats) -> Floats:
        """Return the power spectrum of the rock's departures from the background.

        The background already holds the lowest frequencies, so only its own error is left there.

        Parameters
        ----------
        frequency : numpy.ndarray
            In Hz, not negative.

        Returns
        -------
        numpy.ndarray
            The two-sided power density, in 1/Hz, scaled to unit variance.
        """
        corner = 1 / (2 * np.pi * self.correlation_time)

        def power(at: Floats) -> Floats:
            missing = np.maximum(np.interp(at, self.cut, (0, 1)), self.background_error)
            return missing**2 / (np.pi * corner * (1 + (at / corner) ** 2))

        low = np.linspace(0, self.cut[1], 64)
        above_cut = 1 - 2 / np.pi * np.arctan(self.cut[1] / corner)
        return power(frequency) / (above_cut + 2 * np.trapezoid(power(low), low))

    @property
    def slopes(self) -> tuple[float, float]:
        """Hampson's k and m: the regressions of ln Zs and ln ρ on ln Zp."""
        k, m = self.covariance[0, 1:] / self.covariance[0, 0]
        return float(k), float(m)


@dataclass(frozen=True, eq=False, repr=False)
class Survey:
    """All that a backend is given: gathers and smooth prior knowledge, from synthetic or field data.

    `avobench.inversion.make_survey` builds one from an earth and its gathers.

    Parameters
    ----------
    pp : Gather
        The PP gathers.
    ps : Gather or None
        The PS gathers, with the same leading dimensions.
    background : xarray.Dataset
        Smooth `zp`, `zs` (kg/(m² s)), `rho` (kg/m³) and vertical `depth` (m), on the regular PP `time` axis
        (s) that the estimate is to have. Before `time` it may have some of the gathers' leading dimensions.
    time_map : xarray.DataArray
        The assumed PS time, in s, at each time of the background. It may have leading dimensions too.
    trends : RockTrends
        The statistics of the rock about the background.
    high_cut : (float, float)
        The corners, in Hz, of the filter through which the estimate is scored. Uncertainty refers to this band.
    overburden : xarray.Dataset, optional
        Assumed `vp` and `vs` (m/s) on `depth` (m), from the surface to the top of the background, for rays.
    horizons : xarray.DataArray, optional
        PP times, in s, by `horizon` and `cdp`, along which the rock continues. Without them it is flat.
    grid : xarray.DataArray, optional
        Each CDP's whole-number row and column in the survey, by `cdp` and `direction`. Without it the
        CDPs are placed by their `inline` and `crossline` coordinates, or else along one line.
    halo : xarray.DataArray, optional
        By `cdp`: true for a CDP that is given only as a neighbour of the others. Its estimate is discarded.
    depth_axis : numpy.ndarray, optional
        The regular depths, in m, for a backend's outputs in depth, so that all chunks of a volume share them.
    calibration : mapping of str to float, optional
        What the backend's own `calibrate` found on the whole volume, so that all chunks of it share that.

    Raises
    ------
    InputError
        If PP and PS are swapped or differ in their leading dimensions, the PP gathers miss the background's
        times, or the background or time map has NaN, the wrong shape, or units other than SI.

    Warns
    -----
    InputWarning
        If the PS gathers miss the times of the time map, so that they add nothing.

    Examples
    --------
    >>> from avobench.experiments import model_case
    >>> from avobench.geodata import Survey
    >>> given = model_case({"realisations": 2}).survey
    >>> Survey(given.pp, None, given.background, given.time_map, given.trends)
    <Survey: background of ... samples, ... s
      pp: <Gather (realisation: 2, angle: 7, time: ...): 0 to 30°, ... s>
      ps: None>
    """

    pp: Gather
    ps: Gather | None
    background: xr.Dataset
    time_map: xr.DataArray
    trends: RockTrends
    high_cut: tuple[float, float] = (80.0, 110.0)
    overburden: xr.Dataset | None = None
    horizons: xr.DataArray | None = None
    grid: xr.DataArray | None = None
    halo: xr.DataArray | None = None
    depth_axis: Floats | None = None
    calibration: Mapping[str, float] | None = None

    def __post_init__(self) -> None:
        for name, kind in Survey.__annotations__.items():
            if name not in ("high_cut", "depth_axis", "calibration"):
                check_type(name, getattr(self, name), kind, _FROM_EARTH)
        check_corners("high_cut", self.high_cut)
        pp, ps = (list(gather.traces.sizes.items())[:-2] for gather in (self.pp, self.ps or self.pp))
        if pp != ps:
            raise InputError(f"The leading dimensions are {dict(pp)} in PP but {dict(ps)} in PS. Match them.")
        self._check_background()
        self._check_coverage()

    def __repr__(self) -> str:
        span = f"{self.time.size} samples, {self.time[0]:g} to {self.time[-1]:g} s"
        return f"<Survey: background of {span}\n  pp: {self.pp}\n  ps: {self.ps}>"

    @property
    def time(self) -> Floats:
        """The PP times of the estimate, in s."""
        return self.background.indexes["time"].to_numpy(dtype=float)

    @property
    def leading(self) -> dict[str, int]:
        """The size of each leading dimension."""
        traces = self.pp.traces
        return {str(dim): size for dim, size in zip(traces.dims[:-2], traces.shape[:-2], strict=True)}

    @property
    def log_background(self) -> Floats:
        """ln Zp, ln Zs and ln ρ of the background, with shape (…, 3, time)."""
        variables = self.background.variables
        return np.log(np.stack([variables[name].values for name in ("zp", "zs", "rho")], axis=-2))

    def require_ps(self) -> Gather:
        """Return the PS gathers, for a backend that cannot work without them.

        Returns
        -------
        Gather

        Raises
        ------
        UnsuitableError
            If there are none. The runner then skips the backend.
        """
        if self.ps is None:
            raise UnsuitableError("it needs PS data")
        return self.ps

    def select(self, indexers: Indexers) -> "Survey":
        """Return a part of the survey, by position along leading dimensions.

        Parameters
        ----------
        indexers : mapping of str to int or slice
            Positions by dimension, as for xarray's `isel`: for example `{"realisation": 0}`.

        Returns
        -------
        Survey
        """

        def part(gather: Gather) -> Gather:
            return replace(gather, traces=gather.traces.isel(indexers))

        labelled = {
            name: value.isel(indexers, missing_dims="ignore")
            for name, value in vars(self).items()
            if isinstance(value, xr.Dataset | xr.DataArray)
        }
        return replace(self, pp=part(self.pp), ps=self.ps and part(self.ps), **labelled)

    def each_gather(self) -> Iterator["Survey"]:
        """Split the survey into its single gathers.

        Yields
        ------
        Survey
            One without leading dimensions for each gather, the last dimension varying fastest.
        """
        leading = self.leading
        for index in np.ndindex(*leading.values()):
            yield self.select(dict(zip(leading, index, strict=True)))

    def _check_background(self) -> None:
        variables = self.background.variables
        if missing := {"zp", "zs", "rho", "depth", "time"} - set(variables):
            raise InputError(f"The background lacks {', '.join(sorted(missing))}. {_FROM_EARTH}")
        sizes = self.leading | {"time": as_times("The background's time", variables["time"].values).size}
        curves = {name: variables[name] for name in ("zp", "zs", "rho", "depth")}
        for name, curve in (curves | {"time_map": self.time_map.variable}).items():
            if curve.dims[-1:] != ("time",) or any(sizes.get(str(d), n) != n for d, n in curve.sizes.items()):
                raise InputError(f"{name} has sizes {dict(curve.sizes)}. They must match {sizes}, time last.")
        zp, zs, rho, _ = (as_floats(f"The background's {name}", one.values) for name, one in curves.items())
        if not zp.shape == zs.shape == rho.shape:
            raise InputError("The background's zp, zs and rho differ in shape. Use xarray.broadcast.")
        with np.errstate(all="ignore"):
            check_rock("The background (vp = zp / rho, vs = zs / rho)", zp / rho, zs / rho, rho)
        check_seconds("time_map", as_floats("time_map", self.time_map.values))

    def _check_coverage(self) -> None:
        """Refuse gathers that are swapped, or that lie beside the times at which they are needed."""
        pp, ps, pp_time, ps_time = self.pp, self.ps, self.time, self.time_map.values
        swapped = pp.traces.name == "ps" and (ps is None or ps.traces.name == "pp")
        if ps and pp.domain == ps.domain == "time":
            as_given = min(_covered(pp, pp_time), _covered(ps, ps_time))
            swapped |= as_given < 0.8 and min(_covered(ps, pp_time), _covered(pp, ps_time)) > 0.99
        if swapped:
            raise InputError(
                "The PP and PS gathers look swapped. Give PP first, and each on its own time axis."
            )
        # The gathers of a single mode may stand in both places, to be converted to angles.
        for mode, gather, time in (("PP", pp, pp_time), ("PS", ps, ps_time)) if pp is not ps else ():
            needed = self.background["depth"].values if gather and gather.domain == "depth" else time
            if gather and _covered(gather, needed) < 0:
                message = (
                    f"The {mode} gathers span {gather.samples[0]:g} to {gather.samples[-1]:g}, but the survey "
                    f"needs {needed.min():.4g} to {needed.max():.4g} {UNITS[gather.domain]}. "
                    "Check the start of their axis, and the times of the background and the time map."
                )
                if mode == "PP":
                    raise InputError(message)
                warn(message)


def _covered(gather: Gather, needed: Floats) -> float:
    """Return the fraction of a range of times or depths that a gather spans; negative if they are apart."""
    (first, last), low, high = gather.samples[[0, -1]], needed.min(), needed.max()
    return float((min(last, high) - max(first, low)) / max(high - low, 1e-9))
