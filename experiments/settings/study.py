"""Every setting of a study. The defaults are the standard case."""

from collections.abc import Mapping
from dataclasses import field, replace
from pathlib import Path
from typing import Annotated

import pandas as pd
import xarray as xr
from pydantic import BeforeValidator, Field

from ...analysis.reference import Scoring
from ...geodata.errors import InputError
from ...geodata.gather import Mode, checked_mode
from ...geodata.settings import (
    Count,
    Whole,
    settings,
)
from ...geodata.well import Well
from ...inversion.well_tie.tie import TieSettings
from ...synth.faults import Faults
from ...synth.fluids import Substitution
from ...synth.noise import Noise
from .backends import choose_backends
from .catalogue import DEFAULT_BACKENDS
from .data_keys import (
    Acquisition,
    FaciesKeys,
    Files,
    LineSettings,
    ModeSettings,
    Physics,
    WellSettings,
)
from .dotted_keys import changed_keys, flatten, map_leaves, updated, values_of
from .drawn_keys import Ranges, changed_ranges
from .given_wells import GivenWell, with_given_wells
from .groups import with_options
from .interpolation import INTERPOLATED, interpolations, resolved, unescaped
from .plugins import with_keys
from .processing_keys import (
    Area,
    BackgroundSettings,
    Compute,
    Conditioning,
    Registration,
    Train,
    Write,
)

MOST_REALISATIONS = 10_000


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
