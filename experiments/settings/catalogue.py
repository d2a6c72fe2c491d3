"""The names that a user can choose from. Nothing slow is imported here, so that listing them is quick."""

from contextlib import suppress
from importlib.metadata import EntryPoint, distributions
from pathlib import Path
from typing import NamedTuple


class BackendEntry(NamedTuple):
    """A built-in backend: its class in `avobench.inversion` and what it is."""

    class_name: str
    description: str


BACKENDS = {
    "background": BackendEntry("Background", "the smooth background alone: the control"),
    "two_step": BackendEntry("TwoStep", "Fatti AVO, then independent poststack inversions"),
    "prestack": BackendEntry("Prestack", "simultaneous inversion of PP gathers"),
    "joint": BackendEntry("Joint", "simultaneous PP and PS inversion through a fixed time map"),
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
}
PLUGIN_GROUP = "avobench.backends"
DEFAULT_BACKENDS = ("background", "two_step", "prestack", "joint", "coupled")

WELLS = {
    "anderson": "made up, after Anderson (2010): shales, thin coals, a gas sand at 800 m (the default)",
    "blocky": "made up: four uniform layers",
    "blackfoot": "made up, after the Blackfoot field: a channel sand under coals at 1560 m",
    "red_deer": "made up, after the Red Deer VSP: a coal 11.7 m thick at 284 m",
    "pikes_peak": "made up, after the Pikes Peak field: a heavy-oil sand below 486 m",
    "force_31_3-4": "North Sea, FORCE 2020, downloaded on first use: thin hard stringers",
    "force_25_11-24": "North Sea, FORCE 2020, downloaded on first use: soft rock, Vp/Vs near 2.7",
    "force_16_5-3": "North Sea, FORCE 2020, downloaded on first use",
}


def plugin_backends() -> dict[str, EntryPoint]:
    """Return the backends that installed packages offer, without importing any. Built-in names are left out."""
    found: dict[str, EntryPoint] = {}
    for package in distributions():
        # One package's malformed metadata must not hide the others' backends.
        with suppress(TypeError, ValueError):
            found = {entry.name: entry for entry in package.entry_points.select(group=PLUGIN_GROUP)} | found
    return {name: found[name] for name in sorted(found) if name not in BACKENDS}


def experiment_files() -> dict[str, Path]:
    """Return each built-in experiment's YAML file."""
    folder = Path(__file__).parents[2] / "conf" / "experiment"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def experiment_descriptions() -> dict[str, str]:
    """Return what each built-in experiment is, from its file's first line."""
    lines = {name: path.read_text("utf-8").splitlines()[0] for name, path in experiment_files().items()}
    return {name: line.removeprefix("description: ").strip('"') for name, line in lines.items()}
