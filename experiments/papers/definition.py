"""The schema of an experiment's YAML file, and its loading.

A file lists `cases` to run, and the `figures`, `tables` and `claims` to make from them. Each of those names a piece
under `use`. These pieces are public. Their arguments after the first semicolon are optional, and `at` selects
values of swept keys.

- `scores.score`: `case`, `backend`; `metric`, `property`, `window`, `at`. It makes a measure, for a claim.
- `scores.bars`: `case`; `at`. It makes a figure of one job's scores by property.
- `scores.curves`: `case`, `key`; `at`. It makes a figure of scores against a swept key.
- `scores.families`: `case`, `key`, `groups` of backends by title. It makes the same, in a column for each group.
- `scores.heat_maps`: `case`, `across`, `down`. It makes a figure of Vp/Vs correlation against two swept keys.
- `scores.one_at_a_time`: `cases`, each with its axis label. It makes a figure with a panel for each case's swept
  key.
- `scores.estimates`: `case`, `backends`; `properties`, `at`. It makes a figure of estimates over the log.
- `scores.differences`: `case`, `against`. It makes a table of paired leads over one backend.

A claim's conditions are:

- `near` with `within`: each mean within that distance of the value.
- `within` alone: each two means within that distance of each other.
- `above`, `below`: each mean on that side.
- `falling_by`: each measure above the next by more than this.

A score at the blind wells of a line must also beat the background's, unless the claim ranks it last.

With `based_on: NAME`, the file starts from a built-in experiment. Its `settings` are then added to that
experiment's, and its other sections replace those of the same name.
"""

from collections.abc import Callable, Mapping
from dataclasses import field
from importlib import import_module
from pathlib import Path
from typing import Annotated, cast

import yaml
from pydantic import Field, TypeAdapter, ValidationError

from ...geodata.errors import InputError, suggest
from ...geodata.settings import NotNegative, Number, settings
from ..settings.backends import without_other_backends
from ..settings.catalogue import experiment_files
from ..settings.text_keys import with_names_quoted

Name = Annotated[str, Field(pattern=r"^\w[\w.-]*$")]
Piece = dict[str, object]


@settings
class CaseSpec:
    """One run or sweep of an experiment.

    Attributes
    ----------
    settings, sweep
        Dotted keys, and those to sweep. With the key `line`, the case is a generated line, written to
        SEG-Y and inverted by each backend with the further keys of `invert`.
    design, points
        The ranges or choices of a space-filling design's keys, and its size.
    invert_with
        Keys of `invert` for one backend, by its name.
    look_alike
        Keys, such as depths, for the built-in look-alike well. They are dropped if the user names a well.
    own_well
        Whether the case keeps its well even if the user names one.
    repeats, only_backends
        Another case to run again with this one's settings, which win even over the user's. Only those of its
        backends that are listed take part, so that the rest never see what it gives away.
    """

    settings: dict[str, object] = field(default_factory=dict)
    sweep: dict[str, list[object]] = field(default_factory=dict)
    design: dict[str, object] = field(default_factory=dict)
    points: int | None = None
    invert: dict[str, object] = field(default_factory=dict)
    invert_with: dict[str, dict[str, object]] = field(default_factory=dict)
    look_alike: dict[str, object] = field(default_factory=dict)
    own_well: bool = False
    repeats: str | None = None
    only_backends: list[str] = field(default_factory=list)


@settings
class Exhibit:
    """A figure or a table: its file's name, its caption, the piece that makes it, and what it redraws."""

    name: Name
    caption: str
    piece: Piece
    shows: list[str] = field(default_factory=list)


@settings
class NotRedrawn:
    """Figures or tables of a paper that the experiment leaves out, and why."""

    shows: list[str]
    reason: str


@settings
class Claim:
    """A statement, and the test that gives its verdict: see `claims.judge`.

    Attributes
    ----------
    our_threshold
        Whether the test's number is ours, because the paper gives none.
    ours
        Whether the claim itself is ours: a weaker or repaired form of the paper's, or a control.
    readings
        Where the paper's text allows several models: by label, the cases that replace those of the measures.
        Each reading gets its own verdict.
    cause
        Why the claim differs, where it does. With readings it may be given by their labels.
    caveat
        Why the verdict, whichever it is, may not carry over to the paper's data.
    incomparable
        Why the measures are no test of the claim. They are shown, and not judged.
    untestable
        Why nothing can be measured.
    """

    claim: str
    paper: str = ""
    measures: dict[str, Piece] = field(default_factory=dict)
    near: Number | None = None
    within: NotNegative | None = None
    above: Number | None = None
    below: Number | None = None
    falling_by: NotNegative | None = None
    our_threshold: bool = False
    ours: bool = False
    readings: dict[str, dict[str, str]] = field(default_factory=dict)
    cause: str | dict[str, str] = ""
    caveat: str = ""
    incomparable: str | None = None
    untestable: str | None = None


@settings
class Offline:
    """The built-in wells that stand in for public ones that cannot be had, and the edition that then results."""

    edition: str
    wells: Annotated[list[str], Field(min_length=1)]


@settings
class Experiment:
    """Cases, and the figures, tables, findings and claims drawn from them.

    `settings` and `sweep` apply to every case. `edition` names the version of a benchmark, in its exhibits.
    `labels` gives the words that figures show for the names of the experiment's own backends.
    """

    description: str
    source: str = ""
    summary: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    settings: dict[str, object] = field(default_factory=dict)
    sweep: dict[str, list[object]] = field(default_factory=dict)
    edition: str = ""
    offline: Offline | None = None
    cases: Annotated[dict[Name, CaseSpec], Field(min_length=1)]
    labels: dict[str, str] = field(default_factory=dict)
    key_figure: str = ""
    figures: list[Exhibit] = field(default_factory=list)
    tables: list[Exhibit] = field(default_factory=list)
    not_redrawn: list[NotRedrawn] = field(default_factory=list)
    findings: list[Piece] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)


def load_experiment(name: str) -> Experiment:
    """Return a built-in experiment, or the one in a YAML file."""
    known = experiment_files()
    path = known.get(name) or Path(name).expanduser()
    if not path.is_file():
        raise InputError(f"experiment={name} is neither an experiment nor a file. {suggest(name, known)}")
    try:
        experiment = TypeAdapter(Experiment).validate_python(_content(path))
    except ValidationError as error:
        problem = error.errors()[0]
        key = ".".join(map(str, problem["loc"]))
        raise InputError(f"{path}: {key}: {problem['msg']}. Correct it.") from None
    except yaml.YAMLError as error:
        raise InputError(f"{path} is not YAML: {' '.join(str(error).split())}") from None
    originals = [case for case, spec in experiment.cases.items() if spec.repeats is None]
    for case, spec in experiment.cases.items():
        if spec.repeats is not None and (spec.repeats not in originals or not spec.only_backends):
            raise InputError(
                f"{path}: cases.{case}: repeats must name one of {', '.join(originals)}, and only_backends must "
                "list some backends. Correct them."
            )
    for claim in experiment.claims:
        named = {case for cases in claim.readings.values() for pair in cases.items() for case in pair}
        if unknown := sorted(named - set(experiment.cases)):
            raise InputError(
                f"{path}: the readings of {claim.claim!r} name {unknown[0]}, which is no case. "
                f"{suggest(unknown[0], experiment.cases)}"
            )
        if isinstance(claim.cause, dict) and not set(claim.readings) >= set(claim.cause) > set():
            raise InputError(
                f"{path}: the cause of {claim.claim!r} must be text, or text by reading. Correct it."
            )
    return experiment


def _content(path: Path) -> object:
    """Return a file's sections, over those of the built-in experiment that it is `based_on`.

    Its `settings` add to the other's. It never inherits an edition, since it may differ in anything.
    """
    content, known = yaml.safe_load(with_names_quoted(path.read_bytes())), experiment_files()
    if not isinstance(content, dict) or "based_on" not in content:
        return content
    if (name := str(content.pop("based_on"))) not in known:
        raise InputError(f"{path}: based_on: {name} is no built-in experiment. {suggest(name, known)}")
    base = cast(dict, _content(known[name]))
    if isinstance(content.get("settings"), dict):
        inherited, listed = base.get("settings", {}), content["settings"].get("backends")
        inherited = without_other_backends(inherited, listed) if isinstance(listed, list) else inherited
        content["settings"] = inherited | content["settings"]
    return base | {"edition": f"a variant of {name}"} | content


def resolve(piece: Mapping[str, object]) -> tuple[Callable[..., object], dict[str, object]]:
    """Return the function that a piece names under `use`, as module.function in `pieces`, and its arguments."""
    arguments = dict(piece)
    module, _, name = str(arguments.pop("use", "")).rpartition(".")
    try:
        return getattr(import_module(f".pieces.{module}", __package__), name), arguments
    except (ImportError, AttributeError) as error:
        raise InputError(f"use: {module}.{name} names no piece. See the files in conf/experiment.") from error
