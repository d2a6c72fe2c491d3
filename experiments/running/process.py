"""Settings for a process that is ours alone: the command line's, or a local worker's. Python calls change none."""

import atexit
import ctypes
import gc
import platform

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_MEGABYTE = 1 << 20


def tune_process() -> None:
    """Spend less time in the garbage collector, and in asking the system for memory."""
    # At the default of 700, collections take a tenth of the time in which the libraries load.
    gc.set_threshold(20_000)
    # The last collection would go through every object of those libraries, only to exit.
    atexit.register(gc.freeze)
    if platform.libc_ver()[0] == "glibc":
        # It otherwise hands back each freed matrix, and the solvers pay a page fault for every 4 kB of the next.
        libc = ctypes.CDLL(None)
        libc.mallopt(_M_MMAP_THRESHOLD, 32 * _MEGABYTE)
        libc.mallopt(_M_TRIM_THRESHOLD, 128 * _MEGABYTE)
