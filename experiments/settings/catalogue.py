"""The names that a user can choose from. Nothing slow is imported here, so that listing them is quick."""

from pathlib import Path
from typing import NamedTuple


class BackendEntry(NamedTuple):
    """A built-in backend: its class in `avobench.inversion`, its colour in every figure, and what it is."""

    class_name: str
    colour: str
    description: str


# Okabe and Ito's colours, then Tol's: both sets stay distinct for colour-blind readers.
BACKENDS = {
    "background": BackendEntry("Background", "#8C8C8C", "the smooth background alone: the control"),
    "two_step": BackendEntry("TwoStep", "#E69F00", "Fatti AVO, then independent poststack inversions"),
    "prestack": BackendEntry("Prestack", "#0072B2", "simultaneous inversion of PP gathers"),
    "joint": BackendEntry("Joint", "#D55E00", "simultaneous PP and PS inversion through a fixed time map"),
    "coupled": BackendEntry(
        "Coupled", "#009E73", "nonlinear PP and PS inversion that finds its own time map"
    ),
    "stack_pp": BackendEntry("StackPP", "#56B4E9", "weighted stacking of PP for I and J, then BLIMP"),
    "stack_ps": BackendEntry("StackPS", "#B8860B", "weighted stacking of PS: nearly singular for I"),
    "stack_joint": BackendEntry("StackJoint", "#882255", "weighted stacking of PP and PS"),
    "svd_pp": BackendEntry("SvdPP", "#332288", "damped SVD of PP for I, J and density, then BLIMP"),
    "svd_ps": BackendEntry("SvdPS", "#999933", "damped SVD of PS, for J and density only"),
    "svd_joint": BackendEntry("SvdJoint", "#AA4499", "damped SVD of PP and PS"),
    "pylops": BackendEntry("PyLops", "#CC79A7", "PyLops' PP inversion, as a peer (optional extra)"),
}
DEFAULT_BACKENDS = ("background", "two_step", "prestack", "joint", "coupled")
SPARE_COLOURS = ("#6A3D9A", "#8C510A", "#01665E", "#B2ABD2", "#4D4D4D")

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


def experiment_files() -> dict[str, Path]:
    """Return each built-in experiment's YAML file."""
    folder = Path(__file__).parents[2] / "conf" / "experiment"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def experiment_descriptions() -> dict[str, str]:
    """Return what each built-in experiment is, from its file's first line."""
    lines = {
        name: path.read_text(encoding="utf-8").partition("\n")[0] for name, path in experiment_files().items()
    }
    return {name: line.removeprefix("description: ").strip('"') for name, line in lines.items()}
