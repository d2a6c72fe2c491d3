"""The keys that each file of the configuration sets, in the order that Hydra's defaults lists give them.

`hydra.compose` would return only the merged whole. That cannot say which keys an option or the user set, as a sweep's
record and an experiment need; nor can it merge a list of backends with a section, or keep a name such as 3.10.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast

from omegaconf import OmegaConf

from ...geodata.errors import InputError
from ..running.survey_file import with_moved_survey
from ..settings.catalogue import standard_options
from ..settings.dotted_keys import map_leaves
from ..settings.given_wells import with_given_wells
from ..settings.groups import keys_of_file
from ..settings.text_keys import with_names_quoted
from .arguments import marked
from .hydra_files import OURS, Choices, HydraFiles, original

_RECORDS = ("config", "field", "survey", "synth", "well")


@dataclass(frozen=True)
class Layer:
    """One file's dotted keys.

    Attributes
    ----------
    adds_backends
        Whether its `backends` are a section, which adds to earlier ones, and not a list.
    is_standard
        Whether it is our `config.yaml`, or one of the options that that chooses.
    group
        The chosen group that brought it in, if any.
    """

    keys: dict[str, object]
    adds_backends: bool = False
    is_standard: bool = False
    group: str | None = None


class ConfigFiles:
    """A configuration, looked for in the folder of `-cd` and then in `conf/`."""

    def __init__(
        self, config_dir: str | None, config_name: str | None, command: str, for_hydra: Sequence[str]
    ) -> None:
        self.folder = None if config_dir is None else Path(config_dir).expanduser().absolute()
        name = config_name or "config"
        if self.folder is not None:
            name = _primary_name(self.folder, str(config_dir), config_name, command)
        self.hydra = HydraFiles(self.folder, name, for_hydra)
        self._options: dict[str, list[str]] = {}
        self._layers: dict[tuple[str, str], Layer] = {}

    def options(self, key: str) -> list[str]:
        """Return the options of a group, which may be written `group@package`. Other keys have none."""
        group = key.partition("@")[0]
        if "." in group or group == "out":
            return []
        if group not in self._options:
            self._options[group] = self.hydra.options(group)
        return self._options[group]

    def option_file(self, key: str, option: str) -> dict[str, object]:
        """Return the keys of an option's own file, without its package."""
        return self._layer(f"{key.partition('@')[0]}/{option}", "").keys

    def hydra_choices(self, choices: Choices) -> dict[str, str | None]:
        """Return the option of each of Hydra's own groups, such as its launcher, that some choices lead to."""
        return {
            group: name
            for group, name in self.hydra.defaults(choices)[1].items()
            if group.startswith("hydra/")
        }

    def layers(self, choices: Choices) -> list[Layer]:
        """Return the files to merge, in order. Those of Hydra and its plug-ins are left out."""
        defaults = self.hydra.defaults(choices)[0]
        parents = {entry.config_path: entry.parent for entry in defaults}
        chosen = {f"{group.partition('@')[0]}/{option}": group for group, option in choices.items()}
        layers = []
        for entry in defaults:
            path = entry.config_path
            while path in parents and path not in chosen and parents[path] != path:
                path = parents[path]
            layer = self._layer(original(entry.config_path), entry.package or "")
            layers.append(replace(layer, group=chosen.get(path or "")))
        return layers

    def _layer(self, path: str, package: str) -> Layer:
        if (path, package) not in self._layers:
            with self.hydra.composing():
                self._layers[path, package] = self._read(path, package)
        return self._layers[path, package]

    def _read(self, path: str, package: str) -> Layer:
        result = self.hydra.load(path)
        is_ours = result.provider == OURS
        if path.startswith("hydra/") and (
            result.provider == "hydra" or result.path.startswith("structured://")
        ):
            return Layer({})
        content = OmegaConf.to_container(result.config)
        file = Path(result.path.partition("://")[2], f"{path.removesuffix('.yaml')}.yaml")
        has_cases = isinstance(content, dict) and ("cases" in content or "based_on" in content)
        if path.startswith("experiment/") and has_cases:
            return Layer({"experiment": path.partition("/")[2] if is_ours else str(file)})
        if not is_ours and result.path.startswith("file://") and isinstance(content, dict) and content:
            # Hydra's loader has already turned names such as 3.10 into numbers.
            content = OmegaConf.to_container(OmegaConf.create(with_names_quoted(file.read_bytes(), package)))
        if isinstance(content, dict):
            content.pop("defaults", None)
        for name in reversed(package.split(".") if package else []):
            content = {name: content}
        nested = cast(dict[str, object], content if isinstance(content, dict) else {})
        nested = {str(key): value for key, value in nested.items() if key != "provenance"}
        if self.folder is not None and not is_ours:
            nested = with_given_wells(with_moved_survey(nested, self.folder), self.folder)
        standard = ("config", OURS, *map("/".join, standard_options().items()))
        adds_backends = isinstance(nested.get("backends"), dict)
        return Layer(keys_of_file(map_leaves(marked, nested)), adds_backends, is_ours and path in standard)


def _primary_name(folder: Path, typed: str, name: str | None, command: str) -> str:
    """Return the configuration to start from. It is ours if the user's folder only adds options."""
    # After config.yaml come the record that the command writes, and a generated line's keys.
    names = (
        [name] if name else ["config", *(("field", "survey") if command in ("tie", "invert") else [command])]
    )
    for one in names:
        if any((folder / f"{one}{suffix}").is_file() for suffix in ("", ".yaml")):
            return one
    has_options = any(path.stem not in _RECORDS for path in folder.glob("*/*.yaml"))
    if has_options and name in (None, "config"):
        return "config"
    others = " or -cn ".join(path.stem for path in sorted(folder.glob("*.yaml"))[:5])
    remedy = f"Add -cn {others}." if others else "Name a folder with a configuration."
    raise InputError(f"-cd {typed} holds no {names[0]}.yaml. {remedy}")
