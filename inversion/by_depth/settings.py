"""The settings that the stack and SVD backends share: those of the ProMAX joint inversion module."""

from dataclasses import replace
from typing import Annotated, ClassVar, Literal

import numpy as np
import xarray as xr
from pydantic import Field

from ...geodata.arrays import Floats, regular_axis, step_of
from ...geodata.errors import UnsuitableError
from ...geodata.gather import Gather
from ...geodata.settings import Angle, NotNegative, Number, Positive, Rising, settings
from ...geodata.survey import Survey
from ...synth.rays import Layers
from ..batches.angle_bins import ray_layers
from ..batches.batch import Batch
from ..batches.from_survey import cdp_numbers
from ..preparation.conditioning import Measure, restore_amplitudes
from ..protocol import ANY_CHUNK
from .blimp import Scale

VelocityPicks = Annotated[tuple[tuple[Number, NotNegative, Positive], ...], Field(min_length=1)]
AmplitudePicks = Annotated[tuple[tuple[Number, NotNegative, NotNegative], ...], Field(min_length=1)]
HorizonPicks = Annotated[tuple[tuple[Number, Number], ...], Field(min_length=1)]


def function_at(picks: VelocityPicks | AmplitudePicks, cdp: float, positions: Floats) -> Floats:
    """Interpolate (CDP, position, value) picks along each CDP's function, then between the CDPs.

    Beyond the picks the nearest value holds.
    """
    table = np.array(sorted(picks))
    cdps = np.unique(table[:, 0])
    functions = [np.interp(positions, *table[table[:, 0] == picked, 1:].T) for picked in cdps]
    return np.array([np.interp(cdp, cdps, share) for share in np.eye(cdps.size)]) @ np.array(functions)


_MAX_DEPTHS = 200_000


@settings
class SampleSettings:
    """How gathers become one small linear system at each depth. Depths are vertical.

    Parameters
    ----------
    max_angle : float, default 50
        Samples of a wider P incidence, in degrees, get no weight. ProMAX: `maxangle`.
    top, base, depth_step : float, optional
        The vertical depths to invert, in m. By default they are the background's, as finely as its times. Outside
        them the properties are the background's. ProMAX: `zstart`, `zend`.
    vp, vs : sequence of (CDP, depth, velocity), optional
        Picks of (CDP, depth in m, velocity in m/s), for the rays and Vs/Vp, in place of the background's. ProMAX:
        `vp_opt`, `vpf`, `vps`, `vs_opt`, `vsf`, `vss`.
    pp_amplitudes, ps_amplitudes : sequence of (CDP, offset or angle, amplitude), optional
        Picks of (CDP, offset or angle, amplitude). Each trace is scaled to the amplitude interpolated from them.
        ProMAX: `scalp`, `scals`.
    amplitude_measure : {"rms", "mean_absolute"}, default "rms"
        How that amplitude is measured: `rms` or `mean_absolute`. ProMAX: `scaltype`.
    pp_horizon, ps_horizon : sequence of (CDP, depth), optional
        Picks of (CDP, depth in m) of one horizon on each mode, which is flattened to the datum in the outputs in
        depth. ProMAX: Horizon Flattening.
    datum : float, optional
        That depth, in m. By default it is the mean of the PP picks.
    blimp_scale : {"wavelet", "trends"}, default "wavelet"
        `wavelet` keeps the data's true scale. `trends` matches the impedance's mean spectral magnitude to the rock
        trends', above the background's cut and where every wavelet reaches half its peak, as in step 5 of
        Mahmoudian and Margrave (2003). Use it for data of unknown scale, and only with the trends of a well in the
        same rock; it then also restrains a property that is mostly noise. Either way, the RMS of the detail is
        limited to twice the trends' standard deviation.
    """

    max_angle: Angle = 50.0
    top: Number | None = None
    base: Number | None = None
    depth_step: Positive | None = None
    vp: VelocityPicks | None = None
    vs: VelocityPicks | None = None
    pp_amplitudes: AmplitudePicks | None = None
    ps_amplitudes: AmplitudePicks | None = None
    amplitude_measure: Measure = "rms"
    pp_horizon: HorizonPicks | None = None
    ps_horizon: HorizonPicks | None = None
    datum: Number | None = None
    blimp_scale: Scale = "wavelet"
    chunk_cdps: ClassVar[int] = ANY_CHUNK
    takes_offsets: ClassVar[bool] = True

    @property
    def varies_with_cdp(self) -> bool:
        """Whether picks make the equations differ from one CDP to the next."""
        return bool(self.vp or self.vs or self.pp_horizon or self.ps_horizon)

    def scaled(self, survey: Survey) -> Survey:
        """Return the survey with its traces at the picked amplitudes."""
        cdps = cdp_numbers(survey.pp.traces)

        def scaled(gather: Gather, picks: AmplitudePicks | None) -> Gather:
            if picks is None:
                return gather
            wanted = [function_at(picks, cdp, gather.positions) for cdp in cdps.values.flat]
            table = xr.DataArray(np.reshape(wanted, (*cdps.shape, -1)), dims=(*cdps.dims, gather.across))
            return restore_amplitudes(gather, table, measure=self.amplitude_measure)

        ps = survey.ps and scaled(survey.ps, self.ps_amplitudes)
        return replace(survey, pp=scaled(survey.pp, self.pp_amplitudes), ps=ps)

    def relief(self, mode: str, cdps: Floats | float) -> Floats:
        """Return how far a mode's horizon lies below the datum."""
        first = self.pp_horizon or self.ps_horizon
        if first is None:
            return np.zeros(np.shape(cdps))
        datum = np.mean([depth for _, depth in first]) if self.datum is None else self.datum
        picks = (self.ps_horizon or first) if mode == "ps" else first
        return np.asarray(np.interp(cdps, *np.array(sorted(picks)).T)) - datum

    def depth_axis(self, background: xr.Dataset) -> Floats:
        """Return the depths, after flattening, that all gathers' outputs share."""
        depth, cdps = background["depth"].variable, cdp_numbers(background)
        flattened = (depth - cdps.copy(data=self.relief("pp", cdps.values))).values
        step = self.depth_step or float(f"{np.median(np.diff(depth.values)):.1g}")
        top = flattened.min() - step if self.top is None else self.top
        base = flattened.max() + step if self.base is None else self.base
        overlap = min(base, flattened.max()) - max(top, flattened.min())
        if overlap < 4 * step or (base - top) / step > _MAX_DEPTHS:
            raise UnsuitableError(
                f"top={top:g}, base={base:g} and depth_step={step:g} must leave 4 to {_MAX_DEPTHS} samples "
                f"within the data's {flattened.min():.0f} to {flattened.max():.0f} m"
            )
        return regular_axis(top, base, step)

    def layers(self, batch: Batch) -> Layers:
        """Return the layers that rays pass through."""
        layers = ray_layers(batch)
        vp = function_at(self.vp, batch.cdp, layers.middle) if self.vp else layers.vp
        vs = function_at(self.vs, batch.cdp, layers.middle) if self.vs else vp * layers.vs / layers.vp
        if np.any(vs >= vp):
            raise UnsuitableError("its vs is not below vp everywhere")
        return Layers(layers.base, vp, vs)


@settings
class JointSampleSettings(SampleSettings):
    """The further settings of the backends that use both modes.

    Parameters
    ----------
    bandwidth : {"own", "common"}, default "own"
        `own` leaves each mode its band. `common` cuts both to the band that they share.
    scan_shifts : bool, default False
        Repeat the inversion with PS moved down by each depth shift, and keep the one that fits each gather best.
        ProMAX: `shift_opt`.
    max_shift : float, default 20
        The scan runs from −max_shift to max_shift, in m, at the depth step. ProMAX: `maxshift`.
    shifts : sequence of float, optional
        The shifts to scan instead, in m.
    """

    bandwidth: Literal["own", "common"] = "own"
    scan_shifts: bool = False
    max_shift: Positive = 20.0
    shifts: Rising[Number] | None = None

    def scan(self, depth: Floats) -> Floats | None:
        """Return the depth shifts of PS to scan, in m, given the output depths; None for no scan."""
        if self.shifts is not None:
            return np.array(self.shifts, dtype=float)
        return regular_axis(-self.max_shift, self.max_shift, step_of(depth)) if self.scan_shifts else None
