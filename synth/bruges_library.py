"""The one place that imports bruges, which is slow to load and warns about its own dependencies."""

import warnings
from functools import cache
from importlib import import_module
from types import ModuleType


@cache
def bruges() -> ModuleType:
    """Return the bruges package."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return import_module("bruges")
