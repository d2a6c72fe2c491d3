"""Running work in this process, or on Dask's workers."""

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
from ...inversion.batches.cautions import joined_estimates
from ...inversion.protocol import Backend
from ..console import say
from ..settings.processing_keys import Compute

if TYPE_CHECKING:
    from distributed import Client

Item = TypeVar("Item")
Result = TypeVar("Result")
_CONNECT_SECONDS = 10
_ONE_THREAD = {"OMP_NUM_THREADS": 1, "OPENBLAS_NUM_THREADS": 1, "MKL_NUM_THREADS": 1}
_LOCAL_CLUSTER = {
    "distributed.nanny.pre-spawn-environ": _ONE_THREAD,
    # The profiler samples a hundred times a second, and serves only the dashboard, which is off.
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "250ms",
}
# Several parts for each worker even out their finishing times.
_PARTS_PER_SLOT = 4


@dataclass(frozen=True)
class Executor:
    """Maps a function over items: in this process, or through a Dask client."""

    client: "Client | None" = None

    @property
    def slots(self) -> int:
        """How many items can be worked on at once."""
        return max(1, sum(cast(dict[str, int], self.client.nthreads()).values())) if self.client else 1

    def share(self, backend: object) -> object:
        """Return a backend that divides its realisations among the workers, if there are any."""
        return _ParallelBackend(backend, self) if self.client and isinstance(backend, Backend) else backend

    def map(
        self, work: Callable[[Item], Result], items: Sequence[Item], *plugins: object
    ) -> Iterator[tuple[int, Result]]:
        """Yield each item's position and result as it finishes, with only a few results held at once.

        The modules of the `plugins` are pickled with the work, so a user's file need not be on the workers.
        """
        if self.client is None:
            yield from enumerate(map(work, items))
            return
        from distributed import KilledWorker
        from distributed.comm.core import CommClosedError

        try:
            yield from _on_workers(self.client, work, plugins, items, 3 * self.slots)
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
    client: "Client",
    work: Callable[[Item], Result],
    plugins: Sequence[object],
    items: Sequence[Item],
    at_once: int,
) -> Iterator[tuple[int, Result]]:
    import cloudpickle
    from distributed import as_completed

    for module in {plugin.__module__ for plugin in plugins if hasattr(plugin, "__module__")}:
        if (
            not module.startswith(("avobench.", "__main__"))
            and module.partition(".")[0] not in sys.stdlib_module_names
        ):
            cloudpickle.register_pickle_by_value(sys.modules[module])
    # A task, unlike scattered data, is made again if the worker that holds its result dies.
    shared = client.submit(pickle.loads, cloudpickle.dumps(work), pure=False)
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
        raise InputError('The compute keys need Dask: pip install "dask[distributed]"') from error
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
            client.run(_import_avobench)  # so that no backend's time includes that
            yield Executor(client)
        return
    key = f"compute.scheduler={chosen.scheduler}"
    try:
        client = Client(chosen.scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"{key} does not answer. Start it, or correct the address.") from error
    with client:
        if not client.nthreads():
            say(f"{key} has no workers yet. Waiting for one.")
        yield Executor(client)


@dataclass(frozen=True)
class _ParallelBackend:
    """A backend whose realisations are divided among an executor's workers."""

    backend: Backend
    executor: Executor

    def invert(self, survey: Survey) -> xr.Dataset:
        """Return the estimate that the backend itself would give."""
        count = survey.leading["realisation"]
        edges = np.linspace(0, count, min(count, _PARTS_PER_SLOT * self.executor.slots) + 1).astype(int)
        parts = [survey.select({"realisation": slice(*pair)}) for pair in pairwise(edges.tolist())]
        done = dict(self.executor.map(self.backend.invert, parts, self.backend))
        estimates = [done[number] for number in range(len(parts))]
        if "realisation" not in estimates[0].dims:
            return estimates[0]
        return joined_estimates(estimates)


def _import_avobench() -> None:
    """Do nothing. A worker has to import this module to call it."""


def _on_one_thread(work: Callable[[Item], Result], number: int, item: Item) -> tuple[int, Result]:
    with threadpool_limits(1):
        return number, work(item)
