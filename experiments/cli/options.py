"""From a choice of options to the study's keys, and from swept options to the keys that each one changes."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import product

from ...geodata.errors import InputError
from ..console import say
from ..settings.backends import without_other_backends
from ..settings.dotted_keys import SHORTHANDS, as_typed, flatten, plain
from ..settings.groups import in_shorthand
from ..settings.study import Study
from .config_files import ConfigFiles, Layer
from .hydra_files import Choices

_ABSENT = object()
_OF_THE_WHOLE_RUN = ("hydra", "sweep", "search", "objective", "out", "experiment", "design", "points")


def section_name(key: str) -> str:
    """Return the first part of a dotted key."""
    return key.partition(".")[0]


@cache
def _standard() -> dict[str, str]:
    keys = flatten({"": plain(Study())}) | {".backends": list(Study().backends), ".out": None}
    return {key[1:]: as_typed(value) for key, value in keys.items()}


def _merge(layers: Sequence[Layer]) -> dict[str, object]:
    """Merge files as Hydra does. What only restates the standard case is left out: experiments differ."""
    keys: dict[str, object] = {}
    restated: set[str] = set()
    for layer in layers:
        for key, value in layer.keys.items():
            old = keys.pop(key, None)
            if (
                key == "backends"
                and layer.adds_backends
                and isinstance(old, list)
                and isinstance(value, list)
            ):
                value = list(dict.fromkeys([*old, *value]))
            keys[key] = old | value if isinstance(old, dict) and isinstance(value, dict) else value
            is_standard = layer.is_standard and not layer.group and _standard().get(key) == as_typed(value)
            restated = restated | {key} if is_standard else restated - {key}
    return {key: value for key, value in keys.items() if key not in restated}


def chosen_keys(
    files: ConfigFiles, choices: Choices, new_well: bool
) -> tuple[dict[str, object], dict[str, dict[str, object]]]:
    """Return the configuration's keys for some choices, and what each chosen group's own files hold.

    With `new_well`, the well inherits nothing from the configuration's.
    """
    layers = files.layers(choices)
    keys, own = _merge(layers), {}
    if new_well:
        chosen = _merge([layer for layer in layers if layer.group])
        keys = {key: value for key, value in keys.items() if section_name(key) != "well"}
        keys |= {key: value for key, value in chosen.items() if section_name(key) == "well"}
    for group in choices:
        own[group] = in_shorthand(group, _merge([layer for layer in layers if layer.group == group]))
        # `registration=warp` and `backends=NAME` also set a key, so they win over every file.
        if group in own[group] and group != "experiment":
            keys.pop(f"{group}.{SHORTHANDS.get(group)}", None)
            keys[group] = value = own[group][group]
            keys = (
                without_other_backends(keys, value)
                if group == "backends" and isinstance(value, list)
                else keys
            )
        elif group in SHORTHANDS:
            keys.pop(group, None)
    return keys, own


def warn_of_overridden_options(
    choices: Choices, keys: Mapping[str, object], own: Mapping[str, Mapping[str, object]]
) -> None:
    """Name the keys of a chosen option that a later file replaces."""
    for group, held in own.items():
        simple = {
            key: value for key, value in held.items() if key != "backends" and not isinstance(value, dict)
        }
        if lost := [key for key, value in simple.items() if keys.get(key, value) != value]:
            say(
                f"{group}={choices[group]} does not set {', '.join(lost)}: the configuration does so later in "
                "its defaults list, and wins. To change that, give the key itself."
            )


def split_options(
    files: ConfigFiles, choices: Choices, swept: Mapping[str, Sequence[str]], new_well: bool
) -> tuple[dict[str, object], dict[str, dict[str, dict[str, object]]]]:
    """Return the keys that all jobs share, and those that each option of each swept group lays over them."""
    first = {**choices, **{group: names[0] for group, names in swept.items()}}
    shared = chosen_keys(files, first, new_well)[0]
    options: dict[str, dict[str, dict[str, object]]] = {}
    for group, names in swept.items():
        each = {name: chosen_keys(files, first | {group: name}, new_well) for name in names}
        options[group] = {name: {} for name in names}
        # Options that end up all alike are refused later, with no need of a warning.
        if any(keys != each[names[0]][0] for keys, _ in each.values()):
            for name, (keys, own) in each.items():
                warn_of_overridden_options({group: name}, keys, {group: own[group]})
        for key in dict.fromkeys(key for keys, _ in each.values() for key in keys):
            values = {name: keys.get(key, _ABSENT) for name, (keys, _) in each.items()}
            setting = [name for name, (_, own) in each.items() if key in own[group]]
            inherited = [value for name, value in values.items() if name not in setting]
            if any(value != inherited[0] for value in inherited):
                setting, inherited = list(names), []
            if not setting:
                continue
            if section_name(key) in _OF_THE_WHOLE_RUN:
                raise InputError(f"{group} cannot be swept: its options set {key}. Run each on its own.")
            shared.pop(key, None)
            shared |= {key: inherited[0]} if inherited and inherited[0] is not _ABSENT else {}
            for name in (name for name in setting if values[name] is not _ABSENT):
                options[group][name][key] = values[name]
    interacting = _interacting_groups(files, first, swept)
    for names in product(*interacting.values()) if len(interacting) > 1 else ():
        combination = {group: swept[group][0] for group in swept} | dict(zip(interacting, names, strict=True))
        laid = shared | {k: v for group, name in combination.items() for k, v in options[group][name].items()}
        composed = chosen_keys(files, first | combination, new_well)[0]
        if clash := [key for key in laid | composed if laid.get(key, _ABSENT) != composed.get(key, _ABSENT)]:
            raise InputError(
                f"More than one of {', '.join(interacting)} sets {clash[0]}. Sweep one at a time."
            )
    return shared, options


def _interacting_groups(
    files: ConfigFiles, first: Choices, swept: Mapping[str, Sequence[str]]
) -> dict[str, Sequence[str]]:
    """Return the swept groups whose options may depend on each other's. Each combination costs 30 ms to check."""
    keys: dict[str, set[str]] = {group: set() for group in swept}
    for group, names in swept.items():
        usual = [layer for layer in files.layers(first) if layer.group != group]
        for layers in (files.layers({**first, group: name}) for name in names):
            own = [layer for layer in layers if layer.group == group]
            if len(own) > 1 or [layer for layer in layers if layer.group != group] != usual:
                return dict(swept)  # an option brings in or replaces other files
            held = (key for layer in own for key in layer.keys)
            keys[group] |= {"backends" if section_name(key) == "backends" else key for key in held}
    return {
        g: names for g, names in swept.items() if any(keys[g] & keys[other] for other in swept if other != g)
    }
