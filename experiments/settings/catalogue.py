"""The names that a user can choose from."""

from contextlib import suppress
from functools import cache
from importlib.metadata import EntryPoint, distributions
from pathlib import Path
from typing import NamedTuple

import yaml


class BackendEntry(NamedTuple):
    """A built-in backend: its class in `avobench.inversion` and what it is."""

    class_name: str
    description: str


BACKENDS = {
    "background": BackendEntry("Background", "the smooth background alone: the control"),
    "map_only": BackendEntry("MapOnly", "all of the survey but its amplitudes: the control for leaks"),
    "poststack": BackendEntry("Poststack", "the nearest PP trace and the rock trends: a control without AVO"),
    "two_step": BackendEntry("TwoStep", "Fatti AVO, then independent poststack inversions"),
    "prestack": BackendEntry("Prestack", "simultaneous inversion of PP gathers"),
    "joint": BackendEntry("Joint", "simultaneous PP and PS inversion through a fixed time map"),
    "joint_warped": BackendEntry("JointWarped", "joint, after an automatic warp has corrected the time map"),
    "coupled": BackendEntry("Coupled", "nonlinear PP and PS inversion that finds its own time map"),
    "waveform": BackendEntry(
        "Waveform", "coupled, with the multiples and transmission loss of its own estimate"
    ),
    "stack_pp": BackendEntry("StackPP", "weighted stacking of PP for I and J, then BLIMP"),
    "stack_ps": BackendEntry("StackPS", "weighted stacking of PS: nearly singular for I"),
    "stack_joint": BackendEntry("StackJoint", "weighted stacking of PP and PS"),
    "svd_pp": BackendEntry("SvdPP", "damped SVD of PP for I, J and density, then BLIMP"),
    "svd_ps": BackendEntry("SvdPS", "damped SVD of PS, for J and density only"),
    "svd_joint": BackendEntry("SvdJoint", "damped SVD of PP and PS"),
    "pylops": BackendEntry("PyLops", "PyLops' PP inversion, as a peer (optional extra)"),
    "pylops_joint": BackendEntry("PyLopsJoint", "PyLops' PP and PS operators, as a peer (optional extra)"),
}
DEFAULT_BACKENDS = ("background", "two_step", "prestack", "joint", "coupled")

CONF = Path(__file__).parents[2] / "conf"


class Option(NamedTuple):
    """A file of a config group: its first comment, and its keys, nested as in a whole configuration."""

    description: str
    content: dict[str, object]


@cache
def config_groups() -> dict[str, dict[str, Option]]:
    """Return the options of each folder in `conf/` but `experiment`, by name."""
    groups: dict[str, dict[str, Option]] = {}
    for path in sorted(CONF.glob("*/*.yaml")):
        if (group := path.parent.name) != "experiment":
            text = path.read_text("utf-8")
            comments = [line[2:] for line in text.splitlines() if line.startswith("# ")]
            description = next((line for line in comments if not line.startswith("@package")), "")
            content = (
                yaml.safe_load(text) if "@package _global_" in comments else {group: yaml.safe_load(text)}
            )
            groups.setdefault(group, {})[path.stem] = Option(description, content)
    return groups


@cache
def standard_options() -> dict[str, str]:
    """Return the option of each group that `config.yaml` chooses."""
    defaults = yaml.safe_load((CONF / "config.yaml").read_bytes())["defaults"]
    return {group: name for entry in defaults if isinstance(entry, dict) for group, name in entry.items()}


# The values of `well.name`. The group's other options are sets of them.
WELLS = {name: one.description for name, one in config_groups()["well"].items() if "well" in one.content}


def entry_points(noun: str) -> dict[str, EntryPoint]:
    """Return the plug-ins of one kind, such as `fault`, that installed packages offer, without importing any."""
    found: dict[str, EntryPoint] = {}
    for package in distributions():
        # One package's malformed metadata must not hide the others' plug-ins.
        with suppress(TypeError, ValueError):
            found = {one.name: one for one in package.entry_points.select(group=f"avobench.{noun}s")} | found
    return dict(sorted(found.items()))


def plugin_backends() -> dict[str, EntryPoint]:
    """Return the installed backends, less those with a built-in one's name."""
    return {name: entry for name, entry in entry_points("backend").items() if name not in BACKENDS}


def experiment_files() -> dict[str, Path]:
    """Return each built-in experiment's YAML file."""
    return {path.stem: path for path in sorted(CONF.glob("experiment/*.yaml"))}


def experiment_descriptions() -> dict[str, str]:
    """Return what each built-in experiment is, from its file's first line."""
    lines = {name: path.read_text("utf-8").splitlines()[0] for name, path in experiment_files().items()}
    return {name: line.removeprefix("description: ").strip('"') for name, line in lines.items()}
