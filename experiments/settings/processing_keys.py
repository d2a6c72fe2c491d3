"""The sections of keys that say how the data are prepared for a backend, and how the work is done and written."""

from typing import Annotated, Literal

from pydantic import Field

from ...geodata.settings import (
    Count,
    Interval,
    NotNegative,
    Number,
    Rising,
    Share,
    Whole,
    settings,
)
from .data_keys import Files, Pairs

NumberRange = tuple[int, int]


@settings
class Conditioning:
    """What is done to the gathers before any backend sees them.

    Parameters
    ----------
    phase_deg
        Rotates the traces, in degrees. `well` finds each mode's rotation from the well's synthetic.
    restore_rms
        Gives each trace the RMS amplitude of the well's synthetic, as in the Pikes Peak study.
    rms_depths
        The `[top,base]` of that measurement, in m. By default it is the whole log.
    angle_range
        The angles to keep, as `[least,most]` in degrees. Offset gathers are converted to angles first.
    to_angles
        Converts offset gathers to angles before any backend sees them.
    superbin
        For SEG-Y: averages each CDP with those within this many steps, at most 10.
    time_range_ms
        For `invert`: the PP times to invert, as `[start,stop]` in ms. By default, the whole trace.
    """

    phase_deg: Number | Literal["well"] = 0.0
    restore_rms: bool = False
    rms_depths: Interval | None = None
    angle_range: Interval | None = None
    to_angles: bool = False
    superbin: Annotated[Whole, Field(le=10)] = 0
    time_range_ms: Interval | None = None


@settings
class Registration:
    """The source of the PP-to-PS time map that backends are given, and its error in PS time.

    Errors are added to whichever map is chosen, before any warping. The sine's phase and the random error are drawn
    from `seed` and shared by all realisations, so sweep `seed` to average over them. An error that would make PS
    time run backwards is refused.

    Parameters
    ----------
    source
        `log` is the wells' own map, which is exact. `smooth` is the integral of the background's Vp/Vs, with none
        of the log's detail, placed so that its mean error is zero. `horizon` is straight lines between horizons
        picked on both modes, and the background's Vp/Vs beyond them. `warp` is the wells' map with its errors,
        corrected from the data. With the last two, each realisation has its own map. `registration=NAME` is short
        for this.
    path
        For `invert`: your own map, as a volume in PP time that is read like a background. It holds the PS time (in
        SEG-Y, in ms) or interval Vp/Vs. Vp/Vs gives only the map's slope, so it must start at time zero or come
        with a tied well. `coupled`, `waveform` and `registration=warp` refine your map.
    applied
        For `invert`: the PS traces are already in PP time. Give their wavelet as it is in PP time, or estimate it.
        Use `joint`, because `coupled` and `waveform` model PS times themselves and refuse such data.
    shift_ms
        How late the believed PS times are, in ms; negative is early.
    shift_depth
        The same as a depth, in m: PS events appear this much too shallow.
    wobble_ms
        The amplitude of a sinusoidal error, in ms.
    wobble_period_ms
        That sine's period, in ms of PP time. By default it is two thirds of the interval.
    random_ms
        The RMS over the interval of a smooth Gaussian error, in ms.
    random_length_ms
        The length L in that error's correlation exp(−lag²/L²), in ms of PP time.
    picks_ms
        Your own horizon picks, as `[[pp_ms,ps_ms],…]`. An interval Vp/Vs outside 1.41 to 8 draws a warning.
    horizon_depths
        Depths, in m, that are picked at the log's own times.
    horizon_count
        Without picks or depths, the log is cut into this many equal parts, and the strongest reflector in each is
        picked.
    snap
        Whether each pick moves to the stack's nearest peak or trough. By default it does, unless `picks_ms` or
        `correlate_ms` is set. The modes differ in bandwidth and reflectivity, so they snap to slightly different
        depths, as an interpreter's picks do.
    correlate_ms
        On modelled gathers, moves each pick to where this length of the stack, in ms, best matches the well's
        synthetic.
    pick_error_ms
        Moves each PS pick by this much, in ms, alternately up and down.
    """

    source: Literal["log", "smooth", "horizon", "warp"] = "log"
    path: str | None = None
    applied: bool = False
    shift_ms: Number = 0.0
    shift_depth: Number = 0.0
    wobble_ms: NotNegative = 0.0
    wobble_period_ms: Annotated[Number, Field(ge=10)] | None = None
    random_ms: NotNegative = 0.0
    random_length_ms: Annotated[Number, Field(ge=10)] = 100.0
    picks_ms: Pairs | None = None
    horizon_depths: Rising[Number] | None = None
    horizon_count: Count = 4
    snap: bool | None = None
    correlate_ms: Annotated[Number, Field(ge=20)] | None = None
    pick_error_ms: NotNegative = 0.0


@settings
class BackgroundSettings:
    """The smooth model that every backend starts from: the wells', or the user's own volumes.

    A volume for `invert` is SEG-Y or NetCDF in PP time, and may have its own sampling and a coarser grid. A NetCDF
    variable needs a coordinate `time` or `twt`, and `cdp`, or `inline` and `crossline`, or `x` and `y`. One file
    may hold all three variables, named like the keys. A single curve or trace serves every CDP. Zero and negative
    samples count as missing, and a volume that does not cover what is inverted is refused.

    Parameters
    ----------
    zp, zs, rho
        For `invert`: volumes of smooth impedances and density. Their units come from the NetCDF attribute, or else
        from the values, and the report states each choice.
    vp, vs
        Volumes of velocities, in place of the impedances.
    units
        The unit of `zp` or `vp`, if it is not recognised: `m/s*kg/m3`, `m/s*g/cc`, `km/s*g/cc`, `ft/s*g/cc`, `m/s`,
        `km/s` or `ft/s`.
    high_cut
        The corners, in Hz, of the filter that smooths the log. Unless it is set, it is lowered to match volumes of
        yours that are much smoother.
    vp_vs_error
        0.05 slows the background's Vs until its Vp/Vs is 5% too high. The time map follows, from the top of the
        log.
    zp_error
        0.05 makes both impedances 5% too high.
    rho_error
        0.05 makes the density 5% too high.
    random_error
        The RMS of smooth random errors in ln Zp and ln Vp/Vs, with a third as much in ln ρ; at most 0.1. The time
        map follows.
    random_length_ms
        The length L in those errors' correlation exp(−lag²/L²), in ms.
    well
        Takes the background from another named well or file, whose interval is stretched onto the scored one's.
    registration_weight
        From 0 to 1: how far the background's Vp/Vs is moved towards the time map's, below about 2 Hz, as Anderson
        (2010) proposed. `error_ratio` stays relative to the unchanged background.
    """

    zp: str | None = None
    zs: str | None = None
    vp: str | None = None
    vs: str | None = None
    rho: str | None = None
    units: str | None = None
    high_cut: Interval = (5.0, 10.0)
    vp_vs_error: Annotated[Number, Field(gt=-0.3, le=1)] = 0.0
    zp_error: Annotated[Number, Field(ge=-0.5, le=1)] = 0.0
    rho_error: Annotated[Number, Field(ge=-0.3, le=0.3)] = 0.0
    random_error: Annotated[NotNegative, Field(le=0.1)] = 0.0
    random_length_ms: Annotated[Number, Field(ge=50)] = 200.0
    well: str | None = None
    registration_weight: Share = 0.0

    @property
    def volumes(self) -> dict[str, str]:
        """The files that are given, by their keys."""
        return {name: path for name in ("zp", "zs", "vp", "vs", "rho") if (path := getattr(self, name))}


@settings
class Area:
    """The part of a survey to invert: ranges with both ends included, and a window between two horizons.

    Only the area's traces are read and written. Wells outside it are still tied and still shape the background, but
    are not scored. Outside the window the output is the background, with no standard deviation.

    Parameters
    ----------
    inlines, crosslines, cdps
        `[first,last]`. By default, all.
    top, base
        Files of the horizons that bound the window.
    margin_ms
        Added above the top and below the base, in ms.
    """

    inlines: NumberRange | None = None
    crosslines: NumberRange | None = None
    cdps: NumberRange | None = None
    top: str | None = None
    base: str | None = None
    margin_ms: NotNegative = 50.0


@settings
class Write:
    """What is written: the number of jobs that keep their `traces`, and further SEG-Y volumes from `invert`.

    Parameters
    ----------
    residuals
        Each mode's synthetic and residual angle gathers, in its own time, as `pp_synthetic.sgy`, `pp_residual.sgy`
        and so on. The synthetics are the Zoeppritz primaries of the answer, with any PS gain, phase and splitting
        that the backend found, and no multiples or attenuation. The residuals are the conditioned data less those,
        in the input's polarity. Offsets are first sorted into bins of 5°. `volumes.nc` gains each CDP's RMS
        residual over the RMS of its data, as `pp_residual` and `ps_residual`.
    uncertainty
        Each volume's standard deviation, as `zp_std.sgy` and so on.
    lame
        λρ, in Pa·kg/m³, and λ/μ, as `lambda_rho.sgy` and `lambda_mu.sgy`.
    samples
        This many samples of the posterior, at most 50, as `samples/vp_vs_0.sgy` and so on, and as `vp_vs_sample` in
        `volumes.nc`. They depend on `seed` and not on the chunks, and are independent between CDPs.
    traces
        How many of a run's first jobs keep their logs, gathers and estimates, at about 1.3 MB each: `all`, `none`
        or a number.
    """

    residuals: bool = False
    uncertainty: bool = False
    lame: bool = False
    samples: Annotated[Whole, Field(le=50)] = 0
    traces: Whole | Literal["all", "none"] = "all"

    def keeps_traces(self, job: int) -> bool:
        """Return whether a job, counted from 0, keeps its logs, gathers and estimates."""
        return self.traces == "all" if isinstance(self.traces, str) else job < self.traces


@settings
class Train:
    """The wells on which a backend with `fit` is trained, and how many pseudo-wells of each are added.

    The scored well never trains, whether it is listed by its name, by its file, or as a copy of its logs, even cut,
    smoothed or from another datum. Each training case has the job's keys and its own noise, but no gas or windows
    that the keys place by depth.

    Parameters
    ----------
    wells
        Named wells or files. By default they are the other swept wells; or else the rest of the suite, or of the
        made-up wells.
    pseudo_wells
        How many pseudo-wells of each to add, at most 1000.
    """

    wells: Files | None = None
    pseudo_wells: Annotated[Whole, Field(le=1000)] = 0


@settings
class Compute:
    """How the work is divided. None of it changes a result.

    Parameters
    ----------
    workers
        The number of Dask processes on this machine. They share out a volume's chunks, or a sweep's jobs or, if
        those are few, their realisations. Each uses one thread for linear algebra, and they listen on 127.0.0.1
        only. With workers, `seconds` is the elapsed time for `run`, and the sum over chunks for `invert`.
    scheduler
        The address of a running Dask scheduler, as `tcp://host:8786`. Its workers need avobench, and the SEG-Y
        files at the same absolute paths. The module of your own backend is sent to them, and a lost worker's work
        is repeated.
    chunk_cdps
        The number of CDPs that `invert` takes at a time. By default it follows from the memory and the backend.
    """

    workers: Annotated[Count, Field(le=1024)] = 1
    scheduler: str | None = None
    chunk_cdps: Count | None = None
