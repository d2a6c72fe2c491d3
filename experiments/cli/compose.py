"""From the command line to settings and a launcher, through Hydra's grammar and composition."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import cast

from hydra import compose, initialize_config_dir, initialize_config_module
from hydra._internal.callbacks import Callbacks
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import QuotedString
from hydra.core.plugins import Plugins
from hydra.errors import HydraException
from hydra.types import HydraContext
from omegaconf import DictConfig, OmegaConf, open_dict, read_write
from omegaconf.errors import OmegaConfBaseException
from threadpoolctl import threadpool_limits
from yaml import YAMLError

from ...geodata.errors import InputError
from ..console import one_line, say
from ..running.folder import is_file, section_of
from ..running.survey_file import with_moved_survey
from ..running.sweep import MOST_JOBS
from ..settings.dotted_keys import flatten, map_leaves
from ..settings.given_wells import with_given_wells

# Hydra keeps each job's configuration until its batch ends. A cluster's array job holds about a thousand.
_LOCAL_BATCH = 40
_CLUSTER_BATCH = 1000
_QUIET = ("hydra/hydra_logging=none", "hydra/job_logging=none", "hydra.output_subdir=null")
_FILE_LISTS = ("pp.path", "ps.path", "horizons", "ps_horizons")
# Hydra's grammar refuses many ordinary names of files and curves, and reads others as numbers.
_FILE_KEYS = ("out", "experiment", "path", "wavelet", "deviation", "checkshot", "horizons", "ps_horizons")
_TEXT_KEYS = (*_FILE_KEYS, "scheduler", "_target_", "depth", "vp", "vs", "rho")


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


@dataclass(frozen=True)
class Request:
    """What a command line asks for: values by dotted key, the keys to sweep, and the output folder."""

    values: dict[str, object]
    sweep: dict[str, list[object]]
    out: str | None
    launcher: HydraLauncher | None = None


def read_request(
    arguments: Sequence[str], multirun: bool, config_dir: str | None, config_name: str
) -> Request:
    """Compose the configuration, then lay the command line's values over it.

    Composing takes a fifth of a second, so it is done once however many jobs there are. Values on the
    command line are never interpolated.
    """
    for_hydra = [argument for argument in arguments if re.match(r"\+*hydra\b", argument)]
    context = partial(initialize_config_module, "avobench.conf", version_base="1.3")
    if config_dir is not None:
        folder = Path(config_dir).expanduser().absolute()
        if not any((folder / f"{config_name}{suffix}").is_file() for suffix in ("", ".yaml")):
            others = " or -cn ".join(path.stem for path in sorted(folder.glob("*.yaml"))[:5])
            remedy = f"Add -cn {others}." if others else "Name a folder with a configuration."
            raise InputError(f"-cd {config_dir} holds no {config_name}.yaml. {remedy}")
        context = partial(initialize_config_dir, str(folder), version_base="1.3")
    with context():
        config, has_launcher = _compose(config_name, for_hydra)
    config = with_given_wells(config, Path(config_dir or "").expanduser())
    config = with_moved_survey(config, Path(config_dir).expanduser()) if config_dir else config
    sweep = {key: list(items) for key, items in section_of(config, "sweep").items()}
    config = {key: value for key, value in config.items() if key not in ("sweep", "provenance")}
    values = {key: value for key, value in flatten(config).items() if key not in sweep}
    if isinstance(backends := config.get("backends"), dict):
        values["backends"] = list(backends)
    if {"well", "well.path"} & {_key_of(argument) for argument in arguments}:
        # Another well inherits nothing from the configuration's.
        values = {key: value for key, value in values.items() if key.split(".")[0] != "well"}
        sweep = {key: items for key, items in sweep.items() if key.split(".")[0] != "well"}
    for argument in (argument for argument in arguments if argument not in for_hydra):
        key, items, is_sweep = _parse(argument, multirun)
        sweep.pop(key, None)
        if key == "backends":
            # The configuration's other backends go, with their settings.
            groups = (item if isinstance(item, list | dict) else [item] for item in items)
            listed = tuple(f"backends.{name}." for group in groups for name in group)
            for name in flatten({"backends": section_of(config, "backends")}):
                if not f"{name}.".startswith(listed):
                    values.pop(name, None)
        if is_sweep:
            sweep[key] = items
            values.pop(key, None)
        else:
            values[key] = items[0]
    if "out" in sweep:
        raise InputError("out cannot be swept: a sweep writes one folder. Give it one value.")
    out = values.pop("out", None)
    launcher = HydraLauncher(context, config_name, for_hydra) if has_launcher else None
    return Request(values, sweep, None if out is None else str(out), launcher)


def _key_of(argument: str) -> str:
    return argument.partition("=")[0].lstrip("+")


def _compose(config_name: str, overrides: list[str]) -> tuple[dict[str, object], bool]:
    """Return the configuration, and whether it chooses a launcher."""
    try:
        composed = compose(config_name, overrides, return_hydra_config=True)
        has_launcher = not composed.hydra.launcher._target_.endswith(".BasicLauncher")
        own = OmegaConf.masked_copy(composed, [str(key) for key in composed if key != "hydra"])
        config = OmegaConf.to_container(own, resolve=True)
    except (HydraException, OmegaConfBaseException, YAMLError) as error:
        cause = " ".join(str(error).split("\n\n")[0].split())
        remedy = " Launchers come with the extras joblib and submitit." if "hydra/launcher" in cause else ""
        raise InputError(f"The configuration {config_name} cannot be composed: {cause}.{remedy}") from error
    return cast(dict[str, object], config), has_launcher


def _parse(argument: str, multirun: bool) -> tuple[str, list[object], bool]:
    """Return an argument's key, its values, and whether they are a sweep."""
    key, text = _key_of(argument), argument.partition("=")[2]
    if "=" not in argument or not key or key.startswith("~"):
        remedy = f"For a well's file, write well.path={argument}" if is_file(argument) else "Write key=value."
        raise InputError(f"{argument!r} is no setting. {remedy}")
    is_text = key.rpartition(".")[2] in _TEXT_KEYS and text != "null" and not text.startswith(("'", '"'))
    is_list = key in _FILE_LISTS and text.startswith("[") and text.endswith("]") and "],[" not in text
    if is_text and is_list and not is_file(text):
        return key, [[item.strip().strip("'\"") for item in text[1:-1].split(",")]], False
    if is_text and (key == "out" or not multirun or "," not in text or is_file(text)):
        return key, [text], False
    if is_text and not text.startswith("choice("):
        return key, [None if item == "null" else item for item in text.split(",")], True
    try:
        override = OverridesParser.create().parse_override(f"key={text}")
    except HydraException as error:
        quoted = f"\"{key}='{text}'\""
        raise InputError(f"{argument} cannot be read. If the value is text, quote it: {quoted}") from error
    is_sweep = override.is_sweep_override()
    if is_sweep and not multirun:
        raise InputError(f"{argument} has several values. Add -m to sweep them, or write {key}=[{text}].")
    if is_sweep and not (override.is_choice_sweep() or override.is_range_sweep()):
        raise InputError(f"{argument} cannot be swept. Write a,b,c or range(start,stop,step).")
    items = islice(override.sweep_iterator(), MOST_JOBS + 1) if is_sweep else [override.value()]
    return key, map_leaves(lambda one: one.text if isinstance(one, QuotedString) else one, [*items]), is_sweep
