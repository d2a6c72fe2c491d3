"""Where work runs: here, or on Dask's workers."""

import pickle
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import TYPE_CHECKING, TypeVar, cast

import numpy as np
import xarray as xr
from threadpoolctl import threadpool_limits

from ...geodata.errors import InputError
from ...geodata.survey import Survey
from ...inversion.protocol import Backend
from ..console import say
from ..settings.study import Compute
from .process import tune_process

if TYPE_CHECKING:
    from distributed import Client

Item = TypeVar("Item")
Result = TypeVar("Result")
_CONNECT_SECONDS = 10
_LOCAL_CLUSTER = {
    "distributed.nanny.pre-spawn-environ": {
        "OMP_NUM_THREADS": 1,
        "OPENBLAS_NUM_THREADS": 1,
        "MKL_NUM_THREADS": 1,
    },
    # It samples the work a hundred times a second, for a dashboard that is not there.
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "250ms",
}
# Several parts for each worker even out their finishing times.
_PARTS_A_SLOT = 4


@dataclass(frozen=True)
class Executor:
    """Maps a function over items: in this process, or through a Dask client."""

    client: "Client | None" = None

    @property
    def slots(self) -> int:
        """How many items can be worked on at once."""
        return (
            1 if self.client is None else max(1, sum(cast(dict[str, int], self.client.nthreads()).values()))
        )

    def map(
        self, work: Callable[[Item], Result], items: Sequence[Item], backend: object
    ) -> Iterator[tuple[int, Result]]:
        """Yield each item's position and result as it finishes, with only a few results held at once.

        The work's `backend` travels with it, so a user's file need not be on the workers.
        """
        if self.client is None:
            yield from enumerate(map(work, items))
            return
        from distributed import KilledWorker
        from distributed.comm.core import CommClosedError

        try:
            yield from _on_workers(self.client, work, backend, items, 3 * self.slots)
        except (KilledWorker, CancelledError, CommClosedError) as error:
            raise InputError(
                f"compute: Dask lost the work ({type(error).__name__}), as when the scheduler stops or workers "
                "keep running out of memory. See their logs. The same command with the same out= carries on."
            ) from error
        except ImportError as error:
            raise InputError(
                f"compute.scheduler: a worker cannot load the work ({error}). Install the same packages there."
            ) from error


def _on_workers(
    client: "Client", work: Callable[[Item], Result], backend: object, items: Sequence[Item], at_once: int
) -> Iterator[tuple[int, Result]]:
    from distributed import as_completed

    # A task, unlike scattered data, is made again if the worker that holds its result dies.
    shared = client.submit(pickle.loads, _by_value(work, backend), pure=False)
    waiting = (client.submit(_on_one_thread, shared, *numbered, pure=False) for numbered in enumerate(items))
    running = as_completed(list(islice(waiting, at_once)), loop=client.loop)
    for future in running:
        result = future.result()
        running.update(list(islice(waiting, 1)))
        yield result


@contextmanager
def executor_for(chosen: Compute) -> Iterator[Executor]:
    """Connect to a scheduler, start a local cluster, or neither, as the `compute` keys say."""
    if chosen.scheduler is None and chosen.workers == 1:
        yield Executor()
        return
    try:
        import dask.config
        from distributed import Client, LocalCluster
    except ImportError as error:
        raise InputError(
            'compute.workers and compute.scheduler need Dask: pip install "dask[distributed]"'
        ) from error
    if chosen.scheduler is None:
        with dask.config.set(_LOCAL_CLUSTER):
            cluster = LocalCluster(
                n_workers=chosen.workers,
                threads_per_worker=1,
                host="127.0.0.1",
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                memory_limit=0,
            )
        with cluster, Client(cluster, set_as_default=False) as client:
            client.run(_start_worker)
            yield Executor(client)
        return
    try:
        client = Client(chosen.scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"compute.scheduler={chosen.scheduler} does not answer. Start it, or correct the address."
        ) from error
    with client:
        if not client.nthreads():
            say(f"compute.scheduler={chosen.scheduler} has no workers yet. Waiting for one.")
        yield Executor(client)


@dataclass(frozen=True)
class SharedOut:
    """A backend whose realisations are shared out among an executor's workers."""

    backend: Backend
    executor: Executor

    def invert(self, survey: Survey) -> xr.Dataset:
        """Return the estimate that the backend itself would give."""
        count = survey.leading["realisation"]
        edges = (
            np.linspace(0, count, min(count, _PARTS_A_SLOT * self.executor.slots) + 1).astype(int).tolist()
        )
        parts = [survey.select({"realisation": slice(*pair)}) for pair in pairwise(edges)]
        done = dict(self.executor.map(self.backend.invert, parts, self.backend))
        estimates = [done[number] for number in range(len(parts))]
        if "realisation" not in estimates[0].dims:
            return estimates[0]
        joined = xr.concat(
            estimates, "realisation", data_vars="minimal", coords="minimal", compat="override", join="outer"
        )
        warnings = dict.fromkeys(str(e.attrs["warning"]) for e in estimates if "warning" in e.attrs)
        return joined.assign_attrs(warning="; ".join(warnings)) if warnings else joined


def _start_worker() -> None:
    """Tune a local worker. Unpickling this loads avobench there, so that no backend's time includes that."""
    tune_process()


def _by_value(work: object, backend: object) -> bytes:
    import cloudpickle

    module = sys.modules[type(backend).__module__]
    if not module.__name__.startswith(("avobench.", "__main__")):
        cloudpickle.register_pickle_by_value(module)
    return cloudpickle.dumps(work)


def _on_one_thread(work: Callable[[Item], Result], number: int, item: Item) -> tuple[int, Result]:
    with threadpool_limits(1):
        return number, work(item)
