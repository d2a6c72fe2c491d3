"""A sweep's jobs, run by one of Hydra's launchers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from hydra import compose, initialize
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.plugins import Plugins
from hydra.types import HydraContext
from omegaconf import DictConfig, open_dict, read_write
from threadpoolctl import threadpool_limits

from ..console import one_line, say
from .hydra_files import quoted

# Hydra keeps each job's configuration until its batch ends. A cluster's array job holds about a thousand.
_LOCAL_BATCH = 40
_CLUSTER_BATCH = 1000
_QUIET = ("hydra/hydra_logging=none", "hydra/job_logging=none", "hydra.output_subdir=null")


class _NoCallbacks:
    """What a launcher calls round each job. Hydra's own class for that is private, and we take no callbacks."""

    def on_job_start(self, **_: object) -> None:
        """Do nothing."""

    on_job_end = on_job_start


@dataclass(frozen=True)
class HydraLauncher:
    """The launcher of a composed `hydra` section."""

    hydra: DictConfig

    def __call__(self, work: Callable[[int], None], numbers: Sequence[int], folder: Path) -> Iterator[int]:
        """Run `work` on each job's number, and yield the numbers as their batches end."""
        keys = {"hydra.sweep.dir": (folder / "launcher").absolute(), "hydra.sweep.subdir": "."}
        keys |= {"hydra.job.name": self.hydra.job.name}
        keys |= {f"++hydra.job.env_set.{name}": value for name, value in self.hydra.job.env_set.items()}
        overrides = [
            *_QUIET,
            "hydra.mode=MULTIRUN",
            *(f"{key}={quoted(value)}" for key, value in keys.items()),
        ]
        # A launcher composes each job again, so it is given none of the study's files.
        with initialize(config_path=None, version_base="1.3"):
            config = compose(None, overrides, return_hydra_config=True)
            loader = GlobalHydra.instance().config_loader()
        with read_write(config), open_dict(config):
            config.hydra.launcher = self.hydra.launcher
        HydraConfig.instance().set_config(config)
        launcher = Plugins.instance().instantiate_launcher(
            hydra_context=HydraContext(loader, _NoCallbacks()),  # pyright: ignore[reportArgumentType]
            task_function=partial(_task, work),
            config=config,
        )
        size = _CLUSTER_BATCH if "Slurm" in type(launcher).__name__ else _LOCAL_BATCH
        for start in range(0, len(numbers), size):
            batch = numbers[start : start + size]
            try:
                for job in launcher.launch([[f"+job={one}"] for one in batch], initial_job_idx=start):
                    _ = job.return_value  # raises what the job raised
            except OSError:
                raise
            except Exception as error:  # a lost worker must not stop the later batches
                say(f"The launcher lost some jobs: {one_line(error)[:300]}")
            yield from batch


def _task(work: Callable[[int], None], config: DictConfig) -> None:
    with threadpool_limits(1):
        work(config.job)
