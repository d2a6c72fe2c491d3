"""From the command line and the configuration's files to what a command is asked to do.

Without `-cn`, the user's `config.yaml` is the start if there is one. Then:

- As in Hydra, a later file in the defaults list wins. So if your file sets `noise.snr` after the group,
  `noise=heavy` cannot change it. A run warns of this, and a sweep whose options would all give the same settings is
  refused.
- `well=`, `registration=`, `physics=` and `backends=` on the command line always win. A well chosen there inherits
  none of the file's `well` keys.
- If a file gives `backends` as a mapping, they are added to those of earlier files. If it gives a list, the list
  replaces them.
- An experiment keeps its own keys, except those that you set.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import cast

from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from ...geodata.errors import InputError
from ..console import say
from ..running.sweep import Sweep
from ..settings.dotted_keys import is_option, values_of
from ..settings.given_wells import with_given_wells
from ..settings.interpolation import INTERPOLATED, resolved
from .arguments import Argument, Interpolation, key_of, marked, parse
from .config_files import ConfigFiles
from .hydra_keys import has_launcher, has_optuna, refuse_unhonoured, search_keys, settled
from .launcher import HydraLauncher
from .options import chosen_keys, section_name
from .overrides import apply_arguments

_FOLDERS = ("hydra.run.dir", "hydra.sweep.dir")
_OF_HYDRA = r"[+~]*hydra[./]"
_PARAMS = "hydra.sweeper.params."


@dataclass(frozen=True)
class Request:
    """What a command line asks for: values by dotted key, the keys to sweep, and the output folder.

    `config` holds the section `hydra`, and `choices` the options that Hydra composed it for.
    """

    values: dict[str, object]
    sweep: dict[str, list[object]]
    out: str | None
    config: DictConfig
    choices: dict[str, str] = field(default_factory=dict)
    launcher: HydraLauncher | None = None


def overrides_for_hydra(arguments: Sequence[str]) -> list[str]:
    """Return the arguments that Hydra itself applies. Its grammar refuses many paths, and a swept key's dots."""
    return [
        one
        for one in arguments
        if re.match(_OF_HYDRA, one) and not key_of(one).startswith((*_FOLDERS, _PARAMS))
    ]


def read_request(arguments: Sequence[str], multirun: bool, files: ConfigFiles) -> Request:
    """Compose the configuration, then lay the command line's values over it."""
    of_hydra = [one for one in arguments if re.match(_OF_HYDRA, one)]
    ours = [one for one in arguments if one not in of_hydra]
    typed = {key_of(one): one.partition("=")[2] for one in of_hydra if not one.startswith("~")}
    named = {key_of(one): one.partition("=")[2].strip("'\"") for one in ours if not one.startswith("~")}
    choices = {group: name for group, name in named.items() if name in files.options(group)}
    config = files.hydra.hydra_section(choices)
    hydra = config.hydra
    in_files = {k: v for k, v in chosen_keys(files, choices, False)[0].items() if section_name(k) == "hydra"}
    deleted = tuple(f"{key_of(one)}." for one in of_hydra if one.startswith("~"))
    in_files = {key: value for key, value in in_files.items() if not f"{key}.".startswith(deleted)}
    refuse_unhonoured(config, in_files | typed)
    hydra.job.override_dirname = _override_dirname(ours, hydra.job.config.override_dirname)
    HydraConfig.instance().set_config(config)

    if multirun and hydra.mode == RunMode.RUN:
        say("No effect here: hydra.mode=RUN, since -m wins.")
    multirun = multirun or hydra.mode == RunMode.MULTIRUN
    params = _sweeper_params(hydra, typed, deleted)
    if not multirun and (params or has_optuna(hydra)):
        if any(key.startswith(("hydra.sweeper", "hydra/sweeper")) for key in typed):
            raise InputError("hydra.sweeper acts only in a multirun. Add -m.")
        say("No effect here: hydra.sweeper. That needs -m.")
    is_search = multirun and has_optuna(hydra)
    held = chosen_keys(files, choices, False)[0]
    is_design = not is_search and ("points" in named or "design" in held)
    parsed = [
        parse(one, multirun or is_design, is_search, is_design)
        for one in [*(params if multirun else ()), *ours]
    ]
    values, sweep = apply_arguments(files, parsed)
    if is_design:
        values, sweep = _with_design(values, sweep, parsed)
    if launching := _choosing_a_launcher(files, choices, sweep):
        config = files.hydra.hydra_section(choices | launching)
        config.hydra.job.override_dirname, hydra = hydra.job.override_dirname, config.hydra
        HydraConfig.instance().set_config(config)
    if is_search:
        searched = {one.key: one for one in parsed if one.is_sweep and one.key in sweep}
        space = {key: one.limits or sweep[key] for key, one in searched.items()}
        sweep = {key: items for key, items in sweep.items() if key not in space}
        values["search"] = search_keys(hydra, in_files | typed) | {"space": space}
    elif has_optuna(hydra):
        values = {key: value for key, value in values.items() if section_name(key) != "objective"}
    if "out" in sweep:
        raise InputError("out cannot be swept: a sweep writes one folder. Give it one value.")

    out = _chosen_folder(values.pop("out", None), parsed, typed, in_files, multirun or bool(sweep))
    for group in re.findall(r"runtime\.choices\.(\w+)", str([values, sweep, out])):
        if group in sweep:
            raise InputError(
                f"hydra.runtime.choices.{group} has no one value in this sweep. Name a key instead."
            )
    values, sweep = _with_interpolations(values, sweep)
    launcher = HydraLauncher(hydra) if has_launcher(hydra) else None
    request = Request(values, sweep, None, config, choices, launcher)
    return replace(request, out=_resolved_folder(settled(out), request))


def _with_design(
    values: dict[str, object], sweep: dict[str, list[object]], parsed: Sequence[Argument]
) -> tuple[dict[str, object], dict[str, list[object]]]:
    """Move the command line's ranges and choices into `design`. A key that it sets or sweeps leaves a file's design."""
    named = {one.key.removeprefix("sweep.") for one in parsed if one.key != "backends"}
    varied = {one.key: one.limits or sweep[one.key] for one in parsed if one.is_sweep and one.key in named}
    held = values.get("design", {})
    design = (
        {k: v for k, v in held.items() if k not in named - varied.keys()} if isinstance(held, dict) else {}
    )
    values = {key: value for key, value in values.items() if key != "design"}
    design |= varied
    return values | ({"design": design} if design else {}), {
        k: v for k, v in sweep.items() if k not in varied
    }


def _choosing_a_launcher(
    files: ConfigFiles, choices: Mapping[str, str], sweep: Mapping[str, Sequence[object]]
) -> dict[str, str]:
    """Return one option of each swept group whose files all choose one launcher. Hydra's other groups are refused."""
    usual, chosen = files.hydra_choices(choices), {}
    for group, items in sweep.items():
        names = [str(one["option"]) for one in items if isinstance(one, dict) and is_option(one)]
        names = [
            name for name in names if name in files.options(group)
        ]  # a record holds their keys, not their files
        each = [files.hydra_choices({**choices, group: name}) for name in names]
        changed = {key for one in each for key in one if one[key] != usual.get(key)}
        if changed - {"hydra/launcher"} or (changed and (chosen or each != each[:1] * len(items))):
            key = min(changed)
            raise InputError(
                f"The swept options of {group} choose {key}, but one serves the whole sweep. Give {key}=NAME on the "
                "command line."
            )
        chosen |= {group: names[0]} if changed else {}
    return chosen


def first_jobs(request: Request) -> Sweep:
    """Return the jobs of a request, as if it named no experiment and no search."""
    apart = ("experiment", "search", "objective", "report", "truth", "segy")
    return Sweep.of({k: v for k, v in request.values.items() if section_name(k) not in apart}, request.sweep)


def _override_dirname(arguments: Sequence[str], style: DictConfig) -> str:
    kept = sorted(one for one in arguments if key_of(one) not in style.exclude_keys)
    name = style.item_sep.join(kept).replace("=", style.kv_sep)
    return name.replace("${", r"\${")


def _sweeper_params(hydra: DictConfig, typed: Mapping[str, str], deleted: tuple[str, ...]) -> list[str]:
    """Return `hydra.sweeper.params` as arguments, which those of the command line follow."""
    listed = cast(dict, OmegaConf.to_container(hydra.sweeper)).get("params") or {}
    listed = {key: text for key, text in listed.items() if f"{_PARAMS}{key}." not in deleted}
    for key, text in typed.items():
        if key.startswith(_PARAMS):
            listed[key.removeprefix(_PARAMS)] = re.sub(r"""^(['"])([^'"]*)\1$""", r"\2", text)
    return [f"{key}={text}" for key, text in listed.items()]


def _chosen_folder(
    out: object,
    parsed: Sequence[Argument],
    typed: Mapping[str, str],
    in_files: Mapping[str, object],
    is_sweep: bool,
) -> object:
    """Return `out` or Hydra's key for it. The command line wins over the files."""
    keys = _FOLDERS[::-1] if is_sweep else _FOLDERS
    given = {key: marked(typed[key].strip("'\"")) for key in keys if typed.get(key, "null") != "null"}
    if any(one.key == "out" and not one.is_deletion for one in parsed):
        if given:
            raise InputError(f"out and {next(iter(given))} both name the output folder. Give one.")
        return out
    # A file's folder for sweeps is not for single runs, which would move the sweep's results aside.
    stored = {key: in_files.get(key) for key in (keys if is_sweep else keys[:1]) if key not in typed}
    named = {key: value for key, value in [*given.items(), ("out", out)] if value is not None}
    named |= {key: value for key, value in stored.items() if value is not None and key not in named}
    if not given and "out" in named and len(named) > 1:
        say(f"No effect here: {list(named)[1]}, since out names the output folder.")
    elif not named and _FOLDERS[1] in in_files:
        say(f"No effect here: {_FOLDERS[1]}. That needs -m.")
    return next(iter(named.values()), None)


def _with_interpolations(
    values: dict[str, object], sweep: dict[str, list[object]]
) -> tuple[dict[str, object], dict[str, list[object]]]:
    """Return plain values, and list under `interpolated` the keys that each job must resolve."""
    listed = values.pop(INTERPOLATED, [])
    live = dict.fromkeys(listed if isinstance(listed, list) else [listed])

    def settle(key: str, value: object) -> object:
        if isinstance(value, dict) and (key == "search" or "option" in value):
            inner = "space" if key == "search" else "keys"
            if isinstance(keys := value.get(inner), dict):
                return value | {inner: {name: settle(name, item) for name, item in keys.items()}}
        if isinstance(value, list | dict):
            items = {
                name: settle(key, one)
                for name, one in (enumerate(value) if isinstance(value, list) else value.items())
            }
            return list(items.values()) if isinstance(value, list) else items
        if value == "???":
            raise InputError(f"{key} is ???, which must be replaced. Give it a value.")
        if isinstance(value := settled(value), Interpolation):
            live[key] = None
            return str(value)
        return value

    values = {key: settle(key, value) for key, value in values.items()}
    sweep = {key: [settle(key, one) for one in items] for key, items in sweep.items()}
    return with_given_wells(values | {INTERPOLATED: list(live)} if live else values), with_given_wells(sweep)


def _resolved_folder(out: object, request: Request) -> str | None:
    if not isinstance(out, Interpolation):
        return None if out is None else str(out)
    jobs = first_jobs(request)
    searched = cast(dict, request.values.get("search", {})).get("space", ())
    folders = (resolved({"out": str(out)}, values_of(jobs.study(one)))["out"] for one in jobs.choices())
    first = next(folders)
    if any(folder != first for folder in folders) or any(f"{{{key}}}" in out for key in searched):
        raise InputError(
            f"The output folder {out} differs between jobs, but a sweep writes one. Add out=FOLDER."
        )
    return str(first)
