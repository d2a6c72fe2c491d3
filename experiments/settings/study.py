"""Every setting of a study. The defaults are the standard case."""

from collections.abc import Mapping
from dataclasses import field, replace
from pathlib import Path
from typing import Annotated, Literal

import pandas as pd
import xarray as xr
from pydantic import AfterValidator, BeforeValidator, Field, InstanceOf

from ...analysis.reference import Scoring
from ...geodata.errors import InputError
from ...geodata.gather import Mode, checked_mode
from ...geodata.layers import LAYER_KEYS
from ...geodata.segy.layout import SegyLayout
from ...geodata.settings import (
    Angle,
    Count,
    Interval,
    NotNegative,
    Number,
    Positive,
    Rising,
    Several,
    Share,
    Whole,
    settings,
)
from ...geodata.well import Well
from ...geodata.wells.well_file import Curves
from ...inversion.well_tie.tie import TieSettings
from ...synth.engines import Engine, FullWave, Primaries
from ...synth.faults import Faults
from ...synth.fluids import Substitution
from ...synth.kennett import Effects
from ...synth.noise import Noise
from .backends import choose_backends
from .catalogue import DEFAULT_BACKENDS
from .dotted_keys import changed_keys, flatten, map_leaves, updated, values_of
from .drawn_keys import Ranges, changed_ranges
from .given_wells import GivenWell, with_given_wells
from .groups import with_options
from .interpolation import INTERPOLATED, interpolations, resolved, unescaped
from .plugins import with_keys

MOST_TRACES = 500
MOST_REALISATIONS = 10_000
Files = Annotated[Several[str], Field(min_length=1)]
NumberRange = tuple[int, int]
Pairs = Annotated[tuple[tuple[NotNegative, Number], ...], Field(min_length=1)]


@settings
class LayerKeys:
    """One layer, in m, m/s and kg/m³. What is unset stays as the well's layer of this name has it.

    Parameters
    ----------
    name
        The layer's name.
    thickness
        In m.
    vp, vs
        The P and S velocities, in m/s.
    rho
        The density, in kg/m³.
    """

    name: str
    thickness: NotNegative | None = None
    vp: Positive | None = None
    vs: Positive | None = None
    rho: Positive | None = None


def _named_rows(rows: object) -> object:
    def named(number: int, row: object) -> object:
        is_row = isinstance(row, list | tuple) and len(row) == len(LAYER_KEYS)
        return (
            {"name": f"layer_{number}", **dict(zip(LAYER_KEYS, row, strict=True))}
            if is_row and isinstance(row, list | tuple)
            else row
        )

    return [named(*pair) for pair in enumerate(rows, 1)] if isinstance(rows, list | tuple) else rows or ()


@settings
class WellSettings(Curves):
    """Which well, and which part of it. Depths are measured, in m.

    Parameters
    ----------
    name
        A named well, as `avobench list` shows them. `well=NAME` is short for this, and resets the other `well`
        keys.
    path
        A LAS, text or `.xlsx` file of logs or of layers. It replaces the named well, and inherits neither that
        well's interval nor its target. Without it, `tie` and `invert` use the default well, which suits only the
        gathers that `synth` models from that well.
    layers
        A layered model, from the top down in the order typed. If the well is already layered, a layer of the same
        name is changed.
    top, base
        The interval, in m of measured depth. By default it is the named well's own, or the longest usable one in
        the file. With only one end given, it runs to the next long gap.
    target
        The centre of the `short` window, in m of measured depth. By default it is the named well's own, or else the
        strongest anomaly in Vp/Vs.
    seed
        The seed of a made-up well's fine layering.
    pseudo
        Replaces the well by its pseudo-well of this number. That keeps the well's trends in depth, over about 150
        m, and draws new beds with the real ones' histograms and about their spectra and correlations. The beds are
        spread evenly, so a single reservoir becomes scattered thin beds.
    backus_length
        The window of the Backus average, in m; 0 keeps the raw log. Without it, thin hard beds in logs sampled at
        15 cm give post-critical spikes that no seismic wave would see.
    surround_ms
        The PP time, in ms and up to 2000, of the rock that is added above and below the scored interval. The real
        log is used as far as it is unbroken, and seeded rock beyond. The SNR and `trends=well` still refer to the
        scored interval. A shallow well is lowered to leave room, with a note: keys that place gas, targets and
        horizons by depth still name the same rock, but receivers' depths are the new ones. A generated line is not
        buried.
    top_time_ms, top_ps_time_ms
        The PP and PS times of the first sample, in ms, which a well tie refines. By default they come from a
        checkshot, or else from an assumed overburden: its Vp rises evenly from 1800 m/s, and its Vp/Vs is that of
        the log's first 30 m.
    deviation
        A file of `MD`, `INC` and `AZI`, or of `MD` and `TVD`; without a header, of measured depth, inclination and
        azimuth. Azimuths are from the grid's north. It must reach to within 200 m of the logs' base, and the logs
        must not lie in a level or climbing hole. By default the well is vertical.
    checkshot
        A file of `MD` or `TVD`, and `TWT`, `OWT` or `Time`; without a header, of measured depth and time. Times are
        vertical P-wave times. Units may go in the headings, as in `MD (ft), OWT (ms)`. The sonic's PP and PS times
        are stretched to meet each level, and the logs keep their values. `top_time_ms` still fixes the first
        sample.
    cdp, inline, crossline, x, y
        Where the wellhead stands, for `tie` and `invert`: a CDP, grid numbers, or coordinates in m. A single gather
        needs none.
    blind
        Whether `invert` only scores this well. It is then not tied, so its own keys must put it at the right time.
    """

    name: str = "anderson"
    path: str | InstanceOf[GivenWell] | None = None
    layers: Annotated[tuple[LayerKeys, ...], BeforeValidator(_named_rows)] = ()
    top: Number | None = None
    base: Number | None = None
    target: Number | None = None
    seed: Whole = 0
    pseudo: Whole | None = None
    backus_length: NotNegative = 3.0
    surround_ms: Annotated[NotNegative, Field(le=2000)] = 0.0
    top_time_ms: NotNegative | None = None
    top_ps_time_ms: NotNegative | None = None
    deviation: str | None = None
    checkshot: str | None = None
    cdp: int | None = None
    inline: int | None = None
    crossline: int | None = None
    x: Number | None = None
    y: Number | None = None
    blind: bool = False


def _one_if_single(wavelets: str | tuple[str, ...]) -> str | tuple[str, ...]:
    return wavelets[0] if isinstance(wavelets, tuple) and len(wavelets) == 1 else wavelets


@settings
class ModeSettings(SegyLayout):
    """One wave mode's files, wavelet and traces.

    SEG-Y header bytes count from 1. A field is two bytes wide where the standard has a two-byte field, and four
    elsewhere.

    Parameters
    ----------
    path
        For `tie` and `invert`: a SEG-Y file of moveout-corrected CDP gathers or of one stack, or a list of partial
        stacks. A single stack is modelled at 0° for PP and 15° for PS, unless `angles` says otherwise.
    wavelet
        `ormsby`, `butterworth`, `ricker`, or a wavelet file. `tie` and `invert` also take `estimate`, or a list of
        files in the order of `path` or `angles`. They scale a named or estimated wavelet to the data, whereas a
        file keeps its own scale.
    frequencies
        In Hz. For `ormsby`, the corners of a trapezoid: by default [5,10,80,110] for PP and [2,4,30,50] for PS. For
        `butterworth`, where a zero-phase, fourth-order band-pass is at half amplitude: [10,80] and [4,35]. For
        `ricker`, the peak: 40 and 20.
    phase_deg
        Rotates the wavelet, in degrees, both in the data and for the backends.
    angles
        This mode's own angles, in degrees and at most 500; `ps.angles=[15]` is one PS trace. By default they are
        the acquisition's or, in SEG-Y, the offset field's. For SEG-Y give one for each file, or for each trace of a
        gather. A rising list is paired with the field's rising values if it has as many, and otherwise with the
        traces in the file's order.
    axis
        Whether the traces are at an `angle` or an `offset`. When it is unset, `run`, `export` and `synth` model
        angles, but offsets for a VSP or if `offsets` is set; and PS follows PP unless `ps.angles` is set. `tie` and
        `invert` go by whichever of `angles` and `offsets` is set. Failing that, they read the offset field as
        angles if its values end between 10 and 60 and are not 1, 2, 3, …. Otherwise PS takes `pp.axis`, and a file
        that is still in doubt is refused.
    offsets
        This mode's own offsets, in m and at most 500; for a VSP, those of the sources. By default they are the
        acquisition's or, in SEG-Y, the offset field's. A VSP has four, at 0.35 to 0.86 times the log's middle
        depth.
    mute_ms
        A top mute through the points `[[angle or offset, ms],…]`.
    mute_depths
        The same in m, for gathers in depth.
    stacks
        Averages the traces into this many partial stacks, each at its mean angle or offset. ProMAX: `noffPP`,
        `noffPS`.
    polarity
        `aki_richards`, or `reversed` to read and write SEG-Y of the opposite sign.
    """

    path: Files | None = None
    wavelet: Annotated[str | Files, AfterValidator(_one_if_single)] = "ormsby"
    frequencies: Rising[NotNegative] | None = None
    phase_deg: Number = 0.0
    angles: Annotated[Several[Angle], Field(min_length=1, max_length=MOST_TRACES)] | None = None
    axis: Literal["angle", "offset"] | None = None
    offsets: Annotated[Rising[NotNegative], Field(max_length=MOST_TRACES)] | None = None
    mute_ms: Pairs | None = None
    mute_depths: Pairs | None = None
    stacks: Count | None = None
    polarity: Literal["aki_richards", "reversed"] = "aki_richards"

    @property
    def wavelet_varies(self) -> bool:
        """Whether each range of angles may have its own wavelet."""
        return self.wavelet == "estimate" or isinstance(self.wavelet, tuple)


@settings
class Acquisition:
    """What both modes share. Angles are in degrees, and lengths in m.

    Parameters
    ----------
    geometry
        `surface`, or `vsp` for a walkaway VSP. That has a trace for each pair of source and receiver, with the
        up-going waves in two-way time and nothing from above the receiver.
    max_angle, angle_step
        The widest angle and the spacing of the angles, in degrees. They start at 0.
    max_offset
        The farthest offset, in m and at most 50,000. By default it is 1.2 times the log's middle depth.
    offset_count
        The number of offsets, from 0 m; at most 500.
    receiver_depths
        A VSP's receivers, in m. By default there are 12, down the well.
    stretch
        Whether offset gathers, modelled or recorded, have moveout stretch. Without it, modelled events are placed
        directly at their vertical times.
    mute_angle
        In degrees. A sample of an offset gather is muted within one period of a reflection at a wider angle. That
        includes rays that graze a thin fast bed, where ray theory fails, so the mute can have holes. To keep a
        VSP's shallow reflectors, raise this and the backend's `max_angle`.
    sample_ms
        The sample interval, in ms, from 0.1 to 16. For `invert` it is that of the output, if the input is in depth.
    """

    geometry: Literal["surface", "vsp"] = "surface"
    max_angle: Angle = 30.0
    angle_step: Positive = 5.0
    max_offset: Positive | None = None
    offset_count: Annotated[Count, Field(le=MOST_TRACES)] = 20
    receiver_depths: Rising[NotNegative] | None = None
    stretch: bool = True
    mute_angle: Angle = 45.0
    sample_ms: Annotated[Number, Field(ge=0.1, le=16)] = 1.0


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


def _as_text(given: object) -> object:
    """Return labels and names as text, though they be typed as numbers."""
    if isinstance(given, Mapping):
        return {str(key): str(name) for key, name in given.items()}
    return [*map(str, given)] if isinstance(given, list | tuple) else {} if given is None else given


@settings
class FaciesKeys:
    """Where a well's facies come from, and which wells train the classes.

    Parameters
    ----------
    curve
        A curve of the well's file, of labels or numbers, or a property such as `vp_vs`. Labels from `make_well(…,
        facies=)` need no key.
    cuts
        Rising values at which a curve of numbers is cut into facies.
    names
        A name for each facies, in rising order; or `facies.names.LABEL=NAME` for some. Labels with one name are
        merged.
    wells
        The wells that train the classes. The scored well is left out. Under `invert` they are wells of the survey,
        and by default those that are not blind.
    target
        The facies whose net thickness is given. By default it is the first with "sand" in its name, or else the
        first.
    """

    curve: str | None = None
    cuts: Annotated[Rising[Number], Field(min_length=1)] | None = None
    names: Annotated[dict[str, str] | tuple[str, ...], BeforeValidator(_as_text)] = field(
        default_factory=dict, hash=False
    )
    wells: Annotated[Several[str | InstanceOf[GivenWell]], Field(min_length=1)] | None = None
    target: str | None = None


@settings
class Physics:
    """How gathers are modelled. The effects, and constant Q within the logs, belong to `full_wave`.

    Parameters
    ----------
    kind
        `primaries`, or `full_wave` for angle gathers up to 60°. `physics=NAME` is short for this.
    transmission
        Whether a wave loses energy at each interface that it crosses. `false` is refused where the waves would then
        grow without bound.
    multiples
        Whether there are internal multiples of every order. Short ones return much of the energy that transmission
        takes away, so either effect alone is overstated.
    conversions
        Whether P and S convert, beyond the one reflection that makes a PS wave.
    qp, qs
        Constant Q of P and S waves, from 5 up. `qs` follows `qp` unless it is set. By default nothing is
        attenuated. They are refused with `primaries`.
    delta, epsilon
        Thomsen's δ and ε in pure shale, for angle gathers. Both are multiplied by a shale fraction, which runs from
        0 to 1 between the 5th and 95th percentiles of `well.shale`, or else of Vp/Vs, averaged over
        `well.backus_length`. Each CDP of a line has its own percentiles, and gas does not change the fraction.
        Values that give an impossible stiffness are refused, and so is a shale curve that is constant or has a long
        gap.
    plugins
        A modelling engine of your own, by its `_target_` or installed name, or as an object.
    """

    kind: Literal["primaries", "full_wave"] = "primaries"
    transmission: bool = True
    multiples: bool = True
    conversions: bool = True
    qp: Annotated[Number, Field(ge=5)] | None = None
    qs: Annotated[Number, Field(ge=5)] | None = None
    delta: Annotated[Number, Field(gt=-0.5, le=1)] = 0.0
    epsilon: Annotated[Number, Field(gt=-0.5, le=1)] = 0.0
    plugins: dict[str, InstanceOf[Engine]] = field(default_factory=dict, hash=False, repr=False)

    @property
    def engine(self) -> Engine:
        """The plug-in, or else the built-in engine of this `kind`."""
        effects = Effects(self.transmission, self.multiples, self.conversions, self.qp, self.qs)
        return self.plugins.get("engine", FullWave(effects) if self.kind == "full_wave" else Primaries())


@settings
class LineSettings:
    """A generated line, or the 3-D survey `dipping`, which `synth` writes in place of one gather.

    Parameters
    ----------
    name
        `anderson` is a 2-D line after Anderson's: 4 km of folded shales, sands and coals, with five channels. Wells
        A and C find gas sand, D a shale-plugged channel, and B and E none; B, C and D are blind. `dipping` is nine
        inlines over beds that dip at 11°, with a gas channel under a coal. Its well A is vertical, B is deviated by
        17°, and C is blind. `line=NAME` is short for this. A line takes the modelling keys of `run`, except those
        under `fluid`.
    cdps
        The number of CDPs, or of crosslines for `dipping`, from 15 to 5000.
    time_error_ms
        Each vertical well but the first gets a time-depth table with a smooth error of this RMS, in ms and at most
        10.
    """

    name: Literal["anderson", "dipping"] | None = None
    cdps: Annotated[Whole, Field(ge=15, le=5000)] = 81
    time_error_ms: Annotated[NotNegative, Field(le=10)] = 0.0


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


def _as_well_settings(value: object) -> object:
    return WellSettings(path=GivenWell.of(value)) if isinstance(value, Well) else value


def _as_backends(value: object) -> dict[str, object]:
    return choose_backends({}, {"": value})


@settings
class Study:
    """Every setting of one job: the well, how its gathers are modelled, the backends and the scoring.

    A study is frozen, and its defaults are the standard case. `updated` changes it by the dotted keys of
    the command line, which docs/keys.md lists with their units and defaults. Each section below is
    a frozen dataclass of those keys. The repr shows only the keys that differ from the defaults.

    Parameters
    ----------
    well : section or Well
        A named well, a file or a `Well`; its interval, in m of measured depth; its averaging; the rock
        above and below it.
    wells : dict of sections
        Further wells by name, for `tie` and `invert`. Each `wells.NAME` has all the keys of `well`.
    horizons, ps_horizons : tuple of str, optional
        Files of horizons in PP and in PS time, for `invert`. They guide the background between wells, and
        `registration=horizon` pairs the two lists. A file may hold several horizons.
    line : section
        A generated line, which `synth` writes in place of one gather.
    fluid : section
        Gas substituted into one bed.
    pp, ps : section
        Each mode's wavelet, angles in degrees or offsets in m, mutes, and SEG-Y files.
    acquisition : section
        The geometry and the sample interval, in ms, that both modes share.
    physics : section
        Primaries, full-wave modelling or another engine, Q, and the anisotropy of shale.
    noise : section
        The signal-to-noise ratio of RMS amplitudes, and the noise's spectrum.
    faults : section
        Errors in the gathers that the backends are not told of.
    conditioning : section
        Processing of the gathers before inversion.
    registration : section
        The source of the PP-to-PS time map, and its error.
    background : section
        The low-frequency model: the user's volumes, or the wells' high-cut in Hz; and its error.
    tie : section
        Well ties and wavelet estimation, for `tie` and `invert`.
    area : section
        The inlines, crosslines, CDPs and horizons that bound what `invert` does.
    write : section
        Which jobs keep their traces, and further SEG-Y volumes from `invert`.
    train : section
        The wells that train a backend with `fit`.
    compute : section
        Workers and chunks. They change no result.
    score : Scoring
        The band and windows in which estimates are scored.
    backends : dict of Backend
        The inversions to run, by name. A list of names will do. `invert` takes one, and by default `prestack`.
    realisations : int
        The number of draws of the noise, at most 10,000. A job holds at most 200 million samples of one mode.
    seed : int
        The seed of all random numbers.
    trends : str
        Where the rock trends come from: `well` for the scored log, `generic` for the mean of the suite's wells, or
        another well by its name or file.
    drawn : dict of ranges
        `drawn.KEY=[low,high]` draws a number under `noise`, `faults`, `physics`, `registration` or `background`
        uniformly, anew for each well and seed. Of a list of ranges, one is first chosen at random. A job's
        realisations share the values, which its file and `model_case` give as `drawn`. `drawn.KEY=null` stops the
        drawing, and in an experiment so does setting the key itself.
    facies : section
        The labels of the rock, and the wells that train their classes.

    Raises
    ------
    pydantic.ValidationError
        If an argument has a wrong type or value. `updated` raises `InputError`. Each is a `ValueError`.

    Examples
    --------
    >>> from avobench.experiments import Study
    >>> study = Study().updated({"noise.snr": 2, "backends": ["joint"], "backends.joint.ps_weight": 0.5})
    >>> study
    <Study: backends=[joint] noise.snr=2 backends.joint.ps_weight=0.5>
    >>> study.noise.snr
    2.0
    """

    well: Annotated[WellSettings, BeforeValidator(_as_well_settings)] = field(default_factory=WellSettings)
    wells: dict[str, WellSettings] = field(default_factory=dict)
    horizons: Files | None = None
    ps_horizons: Files | None = None
    line: LineSettings = field(default_factory=LineSettings)
    fluid: Substitution = field(default_factory=Substitution)
    pp: ModeSettings = field(default_factory=ModeSettings)
    ps: ModeSettings = field(default_factory=ModeSettings)
    acquisition: Acquisition = field(default_factory=Acquisition)
    physics: Physics = field(default_factory=Physics)
    noise: Noise = field(default_factory=Noise)
    faults: Faults = field(default_factory=Faults)
    conditioning: Conditioning = field(default_factory=Conditioning)
    registration: Registration = field(default_factory=Registration)
    background: BackgroundSettings = field(default_factory=BackgroundSettings)
    tie: TieSettings = field(default_factory=TieSettings)
    area: Area = field(default_factory=Area)
    write: Write = field(default_factory=Write)
    train: Train = field(default_factory=Train)
    compute: Compute = field(default_factory=Compute)
    score: Scoring = field(default_factory=Scoring)
    backends: Annotated[dict[str, object], BeforeValidator(_as_backends)] = field(
        default_factory=lambda: _as_backends(DEFAULT_BACKENDS)
    )
    realisations: Annotated[Count, Field(le=MOST_REALISATIONS)] = 10
    seed: Whole = 0
    trends: str = "well"
    drawn: dict[str, Ranges] = field(default_factory=dict)
    facies: FaciesKeys = field(default_factory=FaciesKeys)

    def mode(self, mode: Mode) -> ModeSettings:
        """Return one wave mode's section.

        Parameters
        ----------
        mode : {"pp", "ps"}
            The wave mode.

        Returns
        -------
        section
            `study.pp` or `study.ps`.
        """
        return self.pp if checked_mode(mode) == "pp" else self.ps

    def axis_of(self, mode: Mode) -> str:
        """Return whether a mode's traces are at angles or offsets. Unless its keys say, PS follows PP.

        Parameters
        ----------
        mode : {"pp", "ps"}
            The wave mode.

        Returns
        -------
        {"angle", "offset"}
        """
        chosen = self.mode(mode)
        if chosen.axis is not None:
            return chosen.axis
        if chosen.offsets is not None or self.acquisition.geometry == "vsp":
            return "offset"
        return self.axis_of("pp") if mode == "ps" and chosen.angles is None else "angle"

    def updated(self, overrides: Mapping[str, object]) -> "Study":
        """Return a copy with some keys changed, as on the command line.

        Parameters
        ----------
        overrides : dict
            Values by key, dotted or nested. `well` takes a name or a `Well`, and resets the `well` keys that
            are not given with it. `backends` takes a list of names, and `backends.NAME`,
            `faults.NAME`, `score.NAME` and `physics.engine` take an object.
            A config group takes the name of an option, as in `{"noise": "heavy"}`.

        Returns
        -------
        Study

        Raises
        ------
        InputError
            If a key does not exist, or its value is wrong. The message names the nearest keys.
        """
        changes = with_options(as_keys(overrides))
        pending = interpolations(changes)
        changes = {key: value for key, value in changes.items() if key not in (*pending, INTERPOLATED)}
        if pending:
            values = resolved(pending, values_of(self.updated(changes)))
            # A key within an interpolated section wins over it.
            inner = {key: value for key, value in changes.items() if key.rpartition(".")[0] in values}
            return self.updated({k: v for k, v in changes.items() if k not in inner} | values | inner)
        study = self
        if isinstance(well := changes.get("well"), str | GivenWell):
            if (path := changes.get("well.path")) is not None:
                raise InputError(f"well={well} and well.path={path} name two wells. Give one.")
            study = replace(self, well=WellSettings())
        if isinstance(well, GivenWell):
            changes["well.path"] = changes.pop("well")
        backends = choose_backends(self.backends, _take(changes, "backends"))
        wells, of_wells = dict(self.wells), _take(changes, "wells")
        of_wells = flatten({"wells": of_wells.pop("", {})}) | flatten(of_wells, "wells.")
        for name in dict.fromkeys(key.split(".")[1] if "." in key else "" for key in list(of_wells)):
            own = _take(of_wells, f"wells.{name}")
            if isinstance(own.get(""), GivenWell):
                own["path"] = own.pop("")
            if not name or "" in own:
                raise InputError("wells has a section for each well: set wells.NAME.path and so on.")
            wells[name] = updated(wells.get(name, WellSettings()), own, f"wells.{name}.")
        ranges = _take(changes, "drawn")
        study = with_keys(study, changes | {"backends": backends, "wells": wells})
        return replace(study, drawn=changed_ranges(study, self.drawn, ranges)) if ranges else study

    def __repr__(self) -> str:
        chosen = [f"backends=[{','.join(self.backends)}]"] * (tuple(self.backends) != DEFAULT_BACKENDS)
        return f"<Study: {' '.join([*chosen, *map('='.join, changed_keys(self))]) or 'the standard case'}>"


# What the Python calls take: a study, keys that change the standard one, or a well to use in the standard one.
StudyLike = Study | Mapping[str, object] | Well | None


def as_keys(settings: object) -> dict[str, object]:
    """Return the keys that settings other than a `Study` stand for. A stored record will do."""
    settings = {"well": settings} if isinstance(settings, Well | xr.Dataset | pd.DataFrame) else settings
    if settings is None:
        return {}
    if not isinstance(settings, Mapping) or not all(isinstance(key, str) for key in settings):
        example = {"well.path": str(settings)} if isinstance(settings, str | Path) else {"noise.snr": 2}
        raise InputError(f"settings must be a Study, a Well or a dictionary of keys, such as {example}.")
    if isinstance(settings.get("well"), xr.Dataset | pd.DataFrame):
        raise InputError("well takes a Well, not a table of logs. Call make_well(depth, vp, vs, rho).")
    keys: dict[str, object] = {key: value for key, value in settings.items() if key != "provenance"}
    return with_given_wells(map_leaves(unescaped, keys) if "provenance" in settings else keys)


def as_study(settings: StudyLike) -> Study:
    """Return a study as it is, or the standard one with some keys changed."""
    if isinstance(settings, Study):
        return settings
    keys = as_keys(settings)
    if keys.pop("sweep", None):
        raise InputError("These settings hold a sweep, which only run takes. Remove it.")
    return Study().updated(keys)


def _take(overrides: dict[str, object], section: str) -> dict[str, object]:
    """Remove a section's keys, and return them relative to it: its own value is under ""."""
    keys = [key for key in overrides if f"{key}.".startswith(f"{section}.")]
    return {key.removeprefix(section).removeprefix("."): overrides.pop(key) for key in keys}


def plugins_of(study: Study) -> list[object]:
    """Return a study's backends, faults, scores and any engine of the user's."""
    sections = (study.backends, study.faults.plugins, study.score.plugins, study.physics.plugins)
    return [plugin for section in sections for plugin in section.values()]
