"""The survey: all that a backend may know."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from .arrays import Floats
from .errors import UnsuitableError
from .gather import Gather

Indexers = Mapping[str, int | slice]


@dataclass(frozen=True, eq=False)
class RockTrends:
    """How the rock varies about the background.

    Attributes
    ----------
    covariance
        3 × 3, of (log − background) in ln Zp, ln Zs and ln ρ.
    cut
        The corners, in Hz, of the high-cut that made the background.
    background_error
        The background's own error below that cut, as a share of the rock's variation there.
    correlation_time
        The variation is correlated as exp(−|Δt| / correlation_time), in s.
    """

    covariance: Floats
    cut: tuple[float, float]
    background_error: float = 0.2
    correlation_time: float = 0.005

    def spectrum(self, frequency: Floats) -> Floats:
        """Return the two-sided power spectrum, of unit variance, of the rock about the background.

        The background already holds the lowest frequencies, so only its own error is left there.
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


@dataclass(frozen=True, eq=False)
class Survey:
    """Gathers and smooth prior knowledge. Synthetic and field data make the same type.

    Attributes
    ----------
    pp, ps
        The gathers, with the same leading dimensions. `ps` may be absent.
    background
        Smooth `zp`, `zs`, `rho` and vertical `depth`, on the regular PP `time` axis that the estimate
        is to have. It may have some of the gathers' leading dimensions.
    time_map
        The believed PS time, in s, at each time of the background, with its dimensions.
    trends
        The statistics of the rock about the background.
    high_cut
        The corners, in Hz, through which the estimate will be read. Uncertainty refers to this band.
    overburden
        Believed `vp` and `vs` on `depth`, from the surface to the top of the background, for rays.
    horizons
        PP times, in s, by `horizon` and `cdp`, along which the rock continues. Without them it is flat.
    grid
        Each CDP's whole-number row and column in the survey, by `cdp` and `direction`. Without it the
        CDPs are placed by their `inline` and `crossline` coordinates, or else along one line.
    halo
        By `cdp`: true for a CDP that is given only as a neighbour of the others. Its estimate is discarded.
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
        """Return the PS gather, or tell the runner to skip the backend."""
        if self.ps is None:
            raise UnsuitableError("it needs PS data")
        return self.ps

    def select(self, indexers: Indexers) -> "Survey":
        """Return a part of the survey, by position along leading dimensions."""

        def part(gather: Gather) -> Gather:
            return replace(gather, traces=gather.traces.isel(indexers))

        labelled = {
            name: value.isel(indexers, missing_dims="ignore")
            for name, value in vars(self).items()
            if isinstance(value, xr.Dataset | xr.DataArray)
        }
        return replace(self, pp=part(self.pp), ps=self.ps and part(self.ps), **labelled)

    def each_gather(self) -> Iterator["Survey"]:
        """Yield one survey without leading dimensions for each gather, the last dimension fastest."""
        leading = self.leading
        for index in np.ndindex(*leading.values()):
            yield self.select(dict(zip(leading, index, strict=True)))
