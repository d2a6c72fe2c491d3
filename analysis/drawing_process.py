"""A second process that imports Matplotlib while a command computes, and then draws its figures side by side.

It only saves time: whatever it fails to draw is drawn by the command, which raises any error as usual.
"""

import gc
import io
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing import Pipe, get_context
from multiprocessing.connection import Connection

import xarray as xr

from .style import journal_style, sheet

_MOST_WORKERS = 4
_connections: list[Connection] = []


@contextmanager
def drawing_process() -> Iterator[None]:
    """Keep the process for a block, if there is a second core and forking is safe. For the command line."""
    workers = min(len(os.sched_getaffinity(0)), _MOST_WORKERS) if sys.platform == "linux" else 1
    ours, theirs = Pipe()
    pid = None
    if workers > 1 and threading.active_count() == 1:
        xr.DataArray([0.0]).sum()  # so that what xarray imports on first use is imported once, and shared
        sys.stdout.flush()
        with suppress(OSError):
            pid = os.fork()
    if pid == 0:
        try:
            ours.close()
            _serve(theirs, workers)
        finally:
            os._exit(0)
    theirs.close()
    _connections.append(ours)
    try:
        if pid:
            # In a group of its own, Ctrl-C reaches only the command, and one signal ends every worker.
            os.setpgid(pid, pid)
        yield
    finally:
        _connections.clear()
        ours.close()
        if pid:
            with suppress(OSError):
                os.killpg(pid, signal.SIGKILL)
                os.waitpid(pid, 0)


def drawn_elsewhere(tasks: Sequence[Callable[[], object]]) -> Iterator[bool]:
    """Yield whether the drawing process has done each task, in turn. It serves only the first call."""
    # There may be no process, or it may be lost, or a task may not pickle: the caller then draws the rest.
    with suppress(Exception):
        connection = _connections.pop()
        connection.send(tasks)
        for _ in tasks:
            yield connection.recv()


def _serve(connection: Connection, workers: int) -> None:
    from concurrent.futures import ProcessPoolExecutor

    with journal_style():
        sheet(1, 1, (2, 2))[0].savefig(io.BytesIO(), format="png")  # loads the modules and the font
    gc.freeze()  # or each worker's collections would copy all the memory that it shares
    tasks = connection.recv()
    # Workers close their copies of the pipe, so that the command would see this process end.
    pool = ProcessPoolExecutor(workers, get_context("fork"), connection.close)
    futures = [pool.submit(task) for task in tasks]
    try:
        for future in futures:
            if future is futures[-1]:
                pool.shutdown()  # before the command ends this process, which would orphan the workers
            connection.send(future.exception() is None)
    finally:
        pool.shutdown(cancel_futures=True)
