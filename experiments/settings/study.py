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
    """One layer, in m, m/s and kg/m³. What is unset stays as the well's layer of this name has it."""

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

    A `path` takes the place of the `name`. It is a file, or a well that was given as a Python object.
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
    """One wave mode's files, wavelet and traces."""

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
    """What both modes share. Angles are in degrees, and lengths in m."""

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
    """What is done to the gathers before any backend sees them."""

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

    `path` is the user's own map. `applied` says that the PS traces are already in PP time.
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
    """The smooth model that every backend starts from: the wells', or the user's own volumes."""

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
    """The part of a survey to invert: ranges with both ends included, and a window between two horizons."""

    inlines: NumberRange | None = None
    crosslines: NumberRange | None = None
    cdps: NumberRange | None = None
    top: str | None = None
    base: str | None = None
    margin_ms: NotNegative = 50.0


@settings
class Write:
    """What is written: the number of jobs that keep their `traces`, and further SEG-Y volumes from `invert`."""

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
    """The wells on which a backend with `fit` is trained, and how many pseudo-wells of each are added."""

    wells: Files | None = None
    pseudo_wells: Annotated[Whole, Field(le=1000)] = 0


def _as_text(given: object) -> object:
    """Return labels and names as text, though they be typed as numbers."""
    if isinstance(given, Mapping):
        return {str(key): str(name) for key, name in given.items()}
    return [*map(str, given)] if isinstance(given, list | tuple) else {} if given is None else given


@settings
class FaciesKeys:
    """Where a well's facies come from, and which wells train the classes."""

    curve: str | None = None
    cuts: Annotated[Rising[Number], Field(min_length=1)] | None = None
    names: Annotated[dict[str, str] | tuple[str, ...], BeforeValidator(_as_text)] = field(
        default_factory=dict, hash=False
    )
    wells: Annotated[Several[str | InstanceOf[GivenWell]], Field(min_length=1)] | None = None
    target: str | None = None


@settings
class Physics:
    """How gathers are modelled. The effects, and constant Q within the logs, belong to `full_wave`."""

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
    """A generated line, or the 3-D survey `dipping`, which `synth` writes in place of one gather."""

    name: Literal["anderson", "dipping"] | None = None
    cdps: Annotated[Whole, Field(ge=15, le=5000)] = 81
    time_error_ms: Annotated[NotNegative, Field(le=10)] = 0.0


@settings
class Compute:
    """How the work is divided. None of it changes a result."""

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
    the command line, which docs/configuration.md lists with their units and defaults. Each section below is
    a frozen dataclass of those keys. The repr shows only the keys that differ from the defaults.

    Parameters
    ----------
    well : section or Well
        A named well, a file or a `Well`; its interval, in m of measured depth; its averaging; the rock
        above and below it.
    wells : dict of sections
        Further wells by name, for `tie` and `invert`.
    horizons, ps_horizons : tuple of str, optional
        Files of horizons in PP and PS time, for `invert`.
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
        The inversions to run, by name. A list of names will do.
    realisations : int
        The number of noise draws.
    seed : int
        The source of all randomness.
    trends : str
        Where the rock trends come from: `well`, `generic`, or another well by its name or file.
    drawn : dict of ranges
        The keys whose values are drawn for each well and seed, each with its ranges as (low, high).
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
