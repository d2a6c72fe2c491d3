"""A sweep's jobs, run through one of Hydra's launchers."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from hydra import compose
from hydra._internal.callbacks import Callbacks
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.plugins import Plugins
from hydra.types import HydraContext
from omegaconf import DictConfig, open_dict, read_write
from threadpoolctl import threadpool_limits

from ..console import one_line, say

# Hydra keeps each job's configuration until its batch ends. A cluster's array job holds about a thousand.
_LOCAL_BATCH = 40
_CLUSTER_BATCH = 1000
_QUIET = ("hydra/hydra_logging=none", "hydra/job_logging=none", "hydra.output_subdir=null")


@dataclass(frozen=True)
class HydraLauncher:
    """The launcher that some `hydra` overrides choose, within a context that finds the configuration."""

    context: Callable[[], AbstractContextManager[object]]
    config_name: str
    overrides: Sequence[str]

    def __call__(self, work: Callable[[int], None], numbers: Sequence[int], folder: Path) -> Iterator[int]:
        """Run `work` on each job's number, and yield the numbers as their batches end."""
        overrides = [*_QUIET, "hydra.mode=MULTIRUN", *self.overrides]
        with self.context():
            config = compose(self.config_name, overrides, return_hydra_config=True)
            with read_write(config), open_dict(config):
                config.hydra.sweep.dir = str((folder / "launcher").absolute()).replace("${", r"\${")
                config.hydra.sweep.subdir = "."
                # The launcher composes each job again from these.
                where = config.hydra.sweep._get_node("dir")._value().replace("'", r"\'")
                config.hydra.overrides.hydra += [f"hydra.sweep.dir='{where}'", "hydra.sweep.subdir=."]
            HydraConfig.instance().set_config(config)
            context = HydraContext(GlobalHydra.instance().config_loader(), Callbacks(config))
            launcher = Plugins.instance().instantiate_launcher(
                hydra_context=context, task_function=partial(_task, work), config=config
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
