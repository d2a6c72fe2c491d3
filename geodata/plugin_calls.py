"""Calling a plug-in, so that whatever goes wrong in it is told in one line that names it."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import InputError


class PluginError(InputError):
    """A fault, score or engine failed, or returned something that its contract does not allow."""


def is_ours(plugin: object) -> bool:
    """Return whether a plug-in, which may be a function, is one of avobench's own."""
    return f"{getattr(plugin, '__module__', '')}.".startswith("avobench.")


def broken(key: str, plugin: object, cause: str, remedy: str) -> PluginError:
    """Return the error of a plug-in that is set under a key."""
    return PluginError(f"{key} ({getattr(plugin, '__name__', type(plugin).__name__)}) {cause}. {remedy}")


@contextmanager
def calling(key: str, plugin: object) -> Iterator[None]:
    """Turn any exception into a `PluginError`, with the line of the plug-in that it came from."""
    try:
        yield
    except (Exception, SystemExit) as error:  # other people's code runs here, and may raise anything
        if isinstance(error, InputError) and is_ours(plugin):
            raise
        # The first two frames are this one and our call of the plug-in.
        frames = traceback.extract_tb(error.__traceback__)[2:3]
        where = "".join(f" at line {frame.lineno} of {Path(frame.filename).name}" for frame in frames)
        cause = f"{type(error).__name__}: {' '.join(str(error).split()).rstrip('.')}"
        raise broken(key, plugin, f"failed{where} with {cause}", "Mend it, or leave it out.") from error
