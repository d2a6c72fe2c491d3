"""Hydra's own keys: those that avobench honours, and a refusal of the rest.

The others, such as `hydra.sweep.subdir` and those for callbacks and logging, are refused, because the jobs of a
sweep share one folder and one table. A key that asks for what happens anyway, such as `hydra.job.chdir=false`, is
accepted.

Keys
----
hydra.run.dir, hydra.sweep.dir : null
    The output folder, as `out`, but with interpolation. A sweep takes the second, or else the first. A folder that
    would differ between its jobs is refused.
hydra.mode : null
    `MULTIRUN` is the same as `-m`.
hydra.sweeper.params : null
    A sweep's or a search's arguments, given in a file. Those on the command line come after them.
hydra/launcher : basic
    `joblib`, `submitit_slurm` or `submitit_local` runs a sweep's jobs side by side, with its settings under
    `hydra.launcher`. One launcher serves a whole sweep. Ray's is not supported: by its source, Ray calls cloud
    metadata addresses when it starts.
hydra.job.env_set, hydra.job.env_copy : null
    Environment variables for a launcher's jobs.
hydra/sweeper : basic
    `optuna` makes a search. Several objectives, a storage URL, a custom search space, the grid sampler and an
    experiment are refused.
hydra.sweeper.n_trials : 20
    The number of trials.
hydra.sweeper.n_jobs : 2
    The number of trials that are proposed before the sampler sees their scores. Trials run one after another, but a
    launcher can run the jobs within each in parallel.
hydra.sweeper.direction : null
    `minimize` or `maximize`. By default it is the way in which the score improves, whereas Hydra would always
    minimise.
hydra/sweeper/sampler : tpe
    Or `random` or `cmaes`, with settings under `hydra.sweeper.sampler`. `seed` seeds it.
hydra.searchpath, hydra.job.name, hydra.job.config : Hydra's own
    As in Hydra.
"""

import re
from collections.abc import Mapping
from typing import cast

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from ...geodata.errors import InputError
from ..settings.interpolation import escaped
from .arguments import Interpolation

_HONOURED = "run.dir sweep.dir mode searchpath sweeper.params launcher job.name job.config"
_OF_OPTUNA = "sweeper.n_trials sweeper.n_jobs sweeper.direction sweeper.sampler sweeper._target_"
_OF_A_LAUNCHER = "job.env_set job.env_copy"
# Keys that may be set only to what avobench does anyway, and why.
_FIXED: dict[str, tuple[tuple[object, ...], str]] = {
    "job.chdir": ((False, None), "the working folder never changes"),
    "output_subdir": ((None,), "the record is config.yaml in the output folder"),
    "verbose": ((False,), "nothing is logged"),
    "sweep.subdir": ((), "a sweep's jobs share one folder"),
    "sweeper.max_failure_rate": ((1,), "a failed trial is reported, and the search goes on"),
    "sweeper.max_batch_size": ((None,), "jobs are batched to suit the launcher"),
    "sweeper.storage": ((None,), "the output folder keeps the trials, and a rerun resumes"),
    "sweeper.study_name": ((None,), "the output folder names the search"),
    "sweeper.search_space": ((None,), "hydra.sweeper.params has taken its place"),
}
_FREE_GROUPS = ("hydra/launcher", "hydra/sweeper", "hydra/sweeper/sampler", "hydra/output")
_UNSET = object()
_CONSTANT = r"(?:now|hydra|oc\.env|python_version):"


def has_launcher(hydra: DictConfig) -> bool:
    """Return whether jobs go to a launcher other than Hydra's plain loop."""
    return not hydra.launcher._target_.endswith(".BasicLauncher")


def has_optuna(hydra: DictConfig) -> bool:
    """Return whether the sweeper is Optuna's. Any other but the grid is refused."""
    name = hydra.sweeper._target_.rpartition(".")[2]
    if name not in ("BasicSweeper", "OptunaSweeper"):
        raise InputError(f"hydra/sweeper: {name} is not supported. Use basic or optuna.")
    return name == "OptunaSweeper"


def refuse_unhonoured(config: DictConfig, given: Mapping[str, object]) -> None:
    """Refuse those of the `given` keys and groups of Hydra that would have no effect."""
    hydra = config.hydra
    honoured = [_HONOURED]
    if has_optuna(hydra):
        honoured.append(_OF_OPTUNA)
    if has_launcher(hydra):
        honoured.append(_OF_A_LAUNCHER)
    prefixes = tuple(f"hydra.{name}." for name in " ".join(honoured).split())
    for key in (key for key in given if "/" not in key and not f"{key}.".startswith(prefixes)):
        allowed, reason = _FIXED.get(key.removeprefix("hydra."), ((), "avobench has no use for it"))
        if not allowed or OmegaConf.select(config, key, throw_on_resolution_failure=False) not in allowed:
            raise InputError(f"{key} cannot be honoured: {reason}. Remove it.")
    for group, option in hydra.runtime.choices.items():
        is_plain = option in (None, "default") or (
            group.endswith("_logging") and option in ("none", "disabled")
        )
        if group.startswith("hydra/") and group not in _FREE_GROUPS and not is_plain:
            raise InputError(f"{group}={option} cannot be honoured: avobench has no use for it. Remove it.")


def search_keys(hydra: DictConfig, given: Mapping[str, object]) -> dict[str, object]:
    """Return the Optuna sweeper's settings as the keys of `search`."""
    try:
        sweeper = cast(
            dict, OmegaConf.to_container(OmegaConf.masked_copy(hydra.sweeper, ["sampler"]), resolve=True)
        )
        keys = {"trials": hydra.sweeper.n_trials, "batch": hydra.sweeper.n_jobs}
        direction = hydra.sweeper.direction
    except OmegaConfBaseException as error:
        raise InputError(f"hydra.sweeper: {str(error).splitlines()[0]}. Give it a plain value.") from None
    sampler = {key: value for key, value in sweeper["sampler"].items() if key != "_partial_"}
    keys |= {"sampler": sampler.pop("_target_").removeprefix("optuna.samplers."), "sampler_settings": sampler}
    # The plug-in minimises unless told, which for a correlation would find the worst settings.
    if "hydra.sweeper.direction" in given:
        keys["direction"] = getattr(direction, "name", str(direction))
    return keys


def settled(value: object) -> object:
    """Resolve what is the same for every job, such as `${now:…}`. References to keys are left."""
    if not isinstance(value, Interpolation):
        return value

    def resolve(text: str) -> object:
        try:
            found = OmegaConf.to_container(OmegaConf.create({"value": text}), resolve=True)
        except OmegaConfBaseException as error:
            raise InputError(
                f"{value} cannot be resolved: {str(error).splitlines()[0]}. Correct it."
            ) from None
        return cast(dict, found)["value"]

    text = re.sub(r"(?<!\\)\$\{hydra\.([\w.]+)\}", r"${hydra:\1}", value)
    # Hydra's resolver gives None for a key that is mistyped, or that only its own jobs have.
    for key in re.findall(r"(?<!\\)\$\{hydra:\s*([\w./@-]+)\s*\}", text):
        hydra = cast(DictConfig, HydraConfig.get())
        if OmegaConf.select(hydra, key, default=_UNSET, throw_on_resolution_failure=False) is _UNSET:
            raise InputError(
                f"{value} cannot be resolved: hydra.{key} has no value here. Name a key that --cfg all gives one."
            )
    if not re.search(rf"(?<!\\)(?:\\\\)*\$\{{(?!{_CONSTANT}|oc\.decode:)", text):
        return resolve(text)
    pieces = rf"(?<![\\:,])\$\{{{_CONSTANT}[^${{}}]*\}}"
    return Interpolation(re.sub(pieces, lambda piece: escaped(str(resolve(piece[0]))), text))
