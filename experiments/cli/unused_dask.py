"""Keeping xarray from importing Dask only to learn that it is not in use, which costs every command 0.6 s."""

import sys
from traceback import walk_stack

# Each module, and the part of xarray that asks it whether an array is Dask's, or whether a client is running.
# Until something else imports the module, the answer is no, which is also what xarray makes of an ImportError.
_ASKED_BY = {"dask.array": "xarray.namedarray.pycompat", "distributed": "xarray.backends.locks"}


class _Finder:
    def find_spec(self, fullname: str, path: object, target: object = None, /) -> None:
        if fullname not in _ASKED_BY:
            return
        # Not a generator: kept in this frame, that would hold every caller's data until the next full collection.
        callers = {frame.f_globals.get("__name__") for frame, _ in walk_stack(sys._getframe())}
        if _ASKED_BY[fullname] in callers:
            raise ModuleNotFoundError(f"{fullname} is not in use", name=fullname)


def skip_unused_dask() -> None:
    """Refuse those two imports to xarray. Any other code that imports them gets them. It is process-wide."""
    sys.meta_path.insert(0, _Finder())
