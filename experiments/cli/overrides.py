"""The command line's arguments, laid over the configuration's keys and its `sweep`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...geodata.errors import InputError
from ..running.sweep import checked_sweep
from ..settings.backends import without_other_backends
from ..settings.catalogue import BACKENDS, DEFAULT_BACKENDS, plugin_backends
from ..settings.dotted_keys import SHORTHANDS, as_typed, flatten, is_option, plain, values_of
from ..settings.groups import as_option, check_option, option_keys, set_members, without_sets
from ..settings.interpolation import INTERPOLATED
from ..settings.study import Study
from .arguments import Argument
from .config_files import ConfigFiles
from .options import chosen_keys, section_name, split_options, warn_of_overridden_options

Sweeps = dict[str, list[object]]


def apply_arguments(files: ConfigFiles, arguments: Sequence[Argument]) -> tuple[dict[str, object], Sweeps]:
    """Return the values by dotted key, and the values of each swept key."""
    arguments = [_spelled_out(files, one) for argument in arguments for one in _dotted(argument)]
    # Of two arguments for one key, the later wins.
    arguments = [
        one for n, one in enumerate(arguments) if all(one.key != later.key for later in arguments[n + 1 :])
    ]
    single = [one for one in arguments if not one.is_sweep and not one.is_deletion]
    choices: dict[str, str | None] = {
        one.key: name for one in single if (name := _option(files, one.key, one.values[0]))
    }
    choices |= {one.key: None for one in arguments if one.is_deletion and files.options(one.key)}
    new_well = any(
        one.key in ("well", "well.path", "sweep.well") and not one.is_deletion for one in arguments
    )
    values, own = chosen_keys(files, choices, new_well)
    warn_of_overridden_options(choices, values, own)

    sweep = checked_sweep(values.get("sweep"))
    replaced = {*choices, *(key for keys in own.values() for key in keys)} - {"sweep"}
    stored = [key for key in sweep if key in replaced or (new_well and section_name(key) == "well")]
    sweep = {key: _without_sets(files, key, items) for key, items in sweep.items() if key not in stored}
    for one in arguments:
        sweep.pop(one.key, None)
        if section_name(one.key) == "sweep":
            sweep = _edited_sweep(files, sweep, one)
        elif one.is_sweep:
            sweep[one.key] = one.values
    swept = {
        key: [name for one in items if (name := _option(files, key, one))] for key, items in sweep.items()
    }
    swept = {group: list(dict.fromkeys(names)) for group, names in swept.items() if names}
    if swept:
        values, options = split_options(files, choices, swept, new_well)
        for group, of_group in options.items():
            names = (_option(files, group, one) for one in sweep[group])
            sweep[group] = [
                {"option": n, "keys": of_group[n]} if n else one
                for n, one in zip(names, sweep[group], strict=True)
            ]
    values = {k: v for k, v in values.items() if k not in ("sweep", *sweep) and section_name(k) != "hydra"}

    if "backends" not in choices and (chosen := _named_backends(arguments, sweep)) is not None:
        values = without_other_backends(values, chosen)
    given = [one.key for one in single if one.key not in choices]
    for one in arguments:
        if one.is_deletion and section_name(one.key) != "sweep":
            values = _deleted(values, one, is_group=one.key in choices)
        elif one.key in given and section_name(one.key) != "sweep":
            values.pop(one.key, None)
            values[one.key] = one.values[0]
    if isinstance(listed := values.get(INTERPOLATED), list):
        values[INTERPOLATED] = [key for key in listed if key not in given]
    return values, {
        key: [_without_given_keys(key, one, given) for one in items] for key, items in sweep.items()
    }


def _dotted(argument: Argument) -> list[Argument]:
    """Return `noise={snr:2}` as `noise.snr=2`."""
    is_section = not (argument.is_sweep or argument.is_deletion) and isinstance(argument.values[0], dict)
    if not is_section or section_name(argument.key) in ("backends", "search"):
        return [argument]
    return [Argument(key, [value]) for key, value in flatten({argument.key: argument.values[0]}).items()]


def _option(files: ConfigFiles, key: str, value: object) -> str | None:
    """Return the option that a value names, if any."""
    if not isinstance(value, str | int | float) or (name := as_typed(value)) not in files.options(key):
        return None
    return None if key == "backends" and (name in BACKENDS or name in plugin_backends()) else name


def _members(files: ConfigFiles, key: str, name: str) -> list[object] | None:
    return set_members(key, files.option_file(key, name))


def _without_sets(files: ConfigFiles, key: str, values: Sequence[object]) -> list[object]:
    """Return a key's values with any sets spelled out, refusing those that can only be mistyped options."""
    if not (options := files.options(key)):
        return list(values)
    values = without_sets(values, options, lambda name: _members(files, key, name))
    takes_values = key in (*SHORTHANDS, "backends", "experiment") or values_of(Study()).get(key, ...) is None
    for value in (one for one in values if not takes_values and not isinstance(one, dict)):
        check_option(key, as_typed(value), options)
    return values


def _spelled_out(files: ConfigFiles, argument: Argument) -> Argument:
    """Return an argument with the options that its `glob` or its set stands for."""
    key = argument.key
    if argument.glob is not None:
        options = [name for name in files.options(key) if _members(files, key, name) is None]
        if not (matches := argument.glob.filter(options)):
            remedy = (
                f"Its options are {', '.join(options)}." if options else "It is no config group: write a,b,c."
            )
            raise InputError(f"{key}=glob(…) matches nothing. {remedy}")
        return replace(argument, values=[*matches])
    if argument.is_deletion or not files.options(key):
        return argument
    values = _without_sets(files, key, argument.values)
    if values != argument.values and not argument.is_sweep:
        return Argument(f"sweep.{key}", [values])
    return replace(argument, values=values)


def _edited_sweep(files: ConfigFiles, sweep: Sweeps, argument: Argument) -> Sweeps:
    """Apply `sweep.KEY=[a,b]`, `~sweep.KEY` or `~sweep`."""
    key = argument.key.partition(".")[2]
    if argument.is_deletion:
        if key and key not in sweep:
            raise InputError(f"~{argument.key}: {key} is not swept. Remove that argument.")
        return {name: items for name, items in sweep.items() if key and name != key}
    value = "several values" if argument.is_sweep else argument.values[0]
    added = checked_sweep({key: value} if key else value)
    return sweep | {name: _without_sets(files, name, items) for name, items in added.items()}


def _named_backends(arguments: Sequence[Argument], sweep: Sweeps) -> list[object] | None:
    """Return the backends that the command line chooses, if it does."""
    for one in arguments:
        if one.key == "backends" and not one.is_deletion:
            lists = (
                option_keys("backends", item).get("backends") for item in sweep.get("backends", one.values)
            )
            return [name for item in lists for name in (item if isinstance(item, list | dict) else [item])]
    return None


def _deleted(values: Mapping[str, object], argument: Argument, is_group: bool) -> dict[str, object]:
    """Apply `~key`, which returns a key or a section to its default, or drops a backend."""
    key, standard = argument.key, flatten({k: plain(v) for k, v in values_of(Study()).items()})
    kept = {name: value for name, value in values.items() if not f"{name}.".startswith(f"{key}.")}
    if argument.values and not is_group:
        held, expected = as_typed(values.get(key, standard.get(key))), as_typed(argument.values[0])
        if held != expected:
            raise InputError(f"~{key}={expected}: its value is {held}. Write ~{key}.")
    if key.count(".") == 1 and section_name(key) == "backends" and "experiment" not in values:
        listed = values.get("backends", list(DEFAULT_BACKENDS))
        names = listed if isinstance(listed, list) else [listed]
        if (name := key.partition(".")[2]) in names:
            return kept | {"backends": [one for one in names if one != name]}
    if len(kept) == len(values) and "experiment" in values:
        raise InputError(f"~{key} cannot remove a key of an experiment. Give it a value.")
    is_known = any(f"{name}.".startswith(f"{key}.") for name in (*standard, "out"))
    if len(kept) == len(values) and not is_known and not is_group:
        raise InputError(f"~{key}: the configuration has no such key. See those that --cfg prints.")
    return kept


def _without_given_keys(group: str, value: object, given: Sequence[str]) -> object:
    """Return a swept option without the keys that the command line gives, since those win."""
    if not isinstance(value, dict) or not is_option(value):
        return value
    return as_option(group, value["option"], {k: v for k, v in value["keys"].items() if k not in given})
