"""The commands as plain Python calls, and the settings that they take."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .case import model_case
    from .exports import synth, well
    from .field.commands import invert, tie
    from .run_and_report import report, run
    from .study import Study

__all__ = ["Study", "invert", "model_case", "report", "run", "synth", "tie", "well"]

# Imported on first use, so that `avobench --help` does not wait for NumPy and xarray.
_HOMES = {
    "case": ("model_case",),
    "exports": ("synth", "well"),
    "field.commands": ("invert", "tie"),
    "run_and_report": ("report", "run"),
    "study": ("Study",),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
