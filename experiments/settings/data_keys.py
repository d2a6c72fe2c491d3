"""The sections of keys that say what the data are: the wells, their facies, and the gathers."""

from collections.abc import Mapping
from dataclasses import field
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field, InstanceOf

from ...geodata.layers import LAYER_KEYS
from ...geodata.segy.layout import SegyLayout
from ...geodata.settings import (
    Angle,
    Count,
    NotNegative,
    Number,
    Positive,
    Rising,
    Several,
    Whole,
    settings,
)
from ...geodata.wells.well_file import Curves
from ...synth.engines import Engine, FullWave, Primaries
from ...synth.kennett import Effects
from .given_wells import GivenWell

MOST_TRACES = 500
Files = Annotated[Several[str], Field(min_length=1)]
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
