"""The commands as plain Python calls, and the settings that they take."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .api import export, report, run
    from .cases.case import model_case
    from .field.commands import invert, tie
    from .running.export import synth, well
    from .running.survey_file import read_survey
    from .settings.study import Study

__all__ = ["Study", "export", "invert", "model_case", "read_survey", "report", "run", "synth", "tie", "well"]

# Imported on first use, so that `avobench --help` does not wait for NumPy and xarray.
_MODULES = {
    "cases.case": ("model_case",),
    "running.export": ("synth", "well"),
    "running.survey_file": ("read_survey",),
    "field.commands": ("invert", "tie"),
    "api": ("export", "report", "run"),
    "settings.study": ("Study",),
}


def __getattr__(name: str) -> object:
    for module in (module for module, names in _MODULES.items() if name in names):
        return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
