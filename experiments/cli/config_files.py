"""The configuration's files, ours and the user's, in the order that Hydra's defaults lists give them.

Hydra takes 0.15 s to merge a configuration. So it merges only its own section, once, and the study's keys are
merged here as plain dictionaries, for each choice of options.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast

from hydra import version
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.config_repository import CachingConfigRepository, ConfigRepository, IConfigRepository
from hydra._internal.defaults_list import DefaultsList, create_defaults_list
from hydra._internal.utils import create_config_search_path
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.config_store import ConfigStore
from hydra.core.default_element import ConfigDefault, ResultDefault
from hydra.core.object_type import ObjectType
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.core.utils import JobRuntime, setup_globals
from hydra.errors import HydraException
from hydra.plugins.config_source import ConfigResult
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from ...geodata.errors import InputError
from ..running.search import NEEDS_OPTUNA
from ..running.survey_file import with_moved_survey
from ..settings.catalogue import CONF, standard_options
from ..settings.dotted_keys import map_leaves
from ..settings.given_wells import with_given_wells
from ..settings.groups import keys_of_file
from ..settings.text_keys import with_names_quoted
from .arguments import marked

# The provider of our files, and a second name for our config.yaml, which the user's may hide.
_OURS = "avobench"
_NEEDS_LAUNCHER = "For a launcher: pip install hydra-joblib-launcher, or hydra-submitit-launcher."
_RECORDS = ("config", "field", "survey", "synth", "well")
Choices = Mapping[str, str | None]  # each chosen group's option; None drops the group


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


class _Repository(ConfigRepository):
    def load_config(self, config_path: str) -> ConfigResult | None:
        """Let the user's `config.yaml` start from ours, where Hydra would have it include itself."""
        result = super().load_config(config_path)
        if result and config_path.removesuffix(".yaml") == "config":
            for entry in result.defaults_list or ():
                if isinstance(entry, ConfigDefault) and entry.path in ("config", "/config"):
                    entry.path = _OURS
        return result


class _HydraSectionLoader(ConfigLoaderImpl):
    def _load_single_config(self, default: ResultDefault, repo: IConfigRepository) -> ConfigResult:
        result = super()._load_single_config(default, repo)
        if (default.package or "").partition(".")[0] == "hydra" or not isinstance(result.config, DictConfig):
            return result
        return replace(result, config=OmegaConf.masked_copy(result.config, ["hydra"]))


class ConfigFiles:
    """A configuration, looked for in the folder of `-cd` and then in `conf/`."""

    def __init__(self, config_dir: str | None, config_name: str | None, command: str) -> None:
        self.folder = None if config_dir is None else Path(config_dir).expanduser().absolute()
        self.name = config_name or "config"
        if self.folder is not None:
            self.name = _primary_name(self.folder, str(config_dir), config_name, command)
        version.setbase("1.3")
        setup_globals()
        JobRuntime().set("name", _OURS)
        ConfigStore.instance().store(_OURS, OmegaConf.load(CONF / "config.yaml"), provider=_OURS)
        path = create_config_search_path(self.folder and f"file://{self.folder}")
        path.prepend(_OURS, f"file://{CONF}", SearchPathQuery(provider="schema"))
        self.loader = _HydraSectionLoader(path)
        self.loader.repository = _Repository(path)
        self._repository = CachingConfigRepository(self.loader.repository)
        self._for_hydra: list[str] = []
        self._options: dict[str, list[str]] = {}
        self._parsed: dict[str, Override] = {}
        self._layers: dict[tuple[str | None, str | None], Layer] = {}
        self._lists: dict[tuple[str, ...], DefaultsList] = {}

    def use(self, for_hydra: Sequence[str]) -> None:
        """Take the overrides of Hydra's own keys, which may lengthen the search path."""
        self._for_hydra = list(for_hydra)
        with self._composing():
            _, self._repository = self.loader._parse_overrides_and_create_caching_repo(
                self.name, [*for_hydra]
            )

    def options(self, key: str) -> list[str]:
        """Return the options of a group, which may be written `group@package`. Other keys have none."""
        group = key.partition("@")[0]
        if "." in group or group == "out":
            return []
        if group not in self._options:
            self._options[group] = self._repository.get_group_options(group, ObjectType.CONFIG)
        return self._options[group]

    def option_file(self, key: str, option: str) -> dict[str, object]:
        """Return the keys of an option's own file, without its package."""
        with self._composing():
            return self._layer(f"{key.partition('@')[0]}/{option}", "").keys

    def overrides(self, choices: Choices) -> list[str]:
        """Return the overrides that make some choices. A group that no defaults list names is added last."""
        overrides = list(self._for_hydra)
        for group, option in choices.items():
            is_listed = group in self._defaults(overrides).overrides.known_choices
            if option is not None:
                overrides.append(f"{'' if is_listed else '+'}{group}='{option}'")
            elif is_listed:
                overrides.append(f"~{group}")
        return overrides

    def hydra_section(self, choices: Choices) -> DictConfig:
        """Return a configuration that holds only the section `hydra`."""
        with self._composing():
            return self.loader.load_configuration(self.name, self.overrides(choices), RunMode.RUN)

    def hydra_choices(self, choices: Choices) -> dict[str, str | None]:
        """Return the option of each of Hydra's own groups, such as its launcher, that some choices lead to."""
        known = self._defaults(self.overrides(choices)).overrides.known_choices
        return {group: option for group, option in known.items() if group.startswith("hydra/")}

    def layers(self, choices: Choices) -> list[Layer]:
        """Return the files to merge, in order. Those of Hydra and its plug-ins are left out."""
        defaults = self._defaults(self.overrides(choices)).defaults
        parents = {entry.config_path: entry.parent for entry in defaults}
        chosen = {f"{group.partition('@')[0]}/{option}": group for group, option in choices.items()}
        layers = []
        with self._composing():
            for entry in defaults:
                path = entry.config_path
                while path in parents and path not in chosen and parents[path] != path:
                    path = parents[path]
                layers.append(
                    replace(self._layer(entry.config_path, entry.package), group=chosen.get(path or ""))
                )
        return layers

    def _defaults(self, overrides: Sequence[str]) -> DefaultsList:
        if (key := tuple(overrides)) not in self._lists:
            with self._composing():
                for text in set(overrides) - self._parsed.keys():
                    self._parsed[text] = OverridesParser.create().parse_override(text)
                parsed = [self._parsed[text] for text in overrides]
                self._lists[key] = create_defaults_list(self._repository, self.name, parsed, True, False)
        return self._lists[key]

    def _layer(self, path: str | None, package: str | None) -> Layer:
        if (path, package) not in self._layers:
            self._layers[path, package] = self._read(str(path), package or "")
        return self._layers[path, package]

    def _read(self, path: str, package: str) -> Layer:
        result = self._repository.load_config(path)
        assert result is not None
        is_ours = result.provider == _OURS
        if path.startswith("hydra/") and (result.provider == "hydra" or result.is_schema_source):
            return Layer({})
        content = OmegaConf.to_container(result.config)
        file = Path(result.path.partition("://")[2], f"{path.removesuffix('.yaml')}.yaml")
        has_cases = isinstance(content, dict) and ("cases" in content or "based_on" in content)
        if path.startswith("experiment/") and has_cases:
            return Layer({"experiment": path.partition("/")[2] if is_ours else str(file)})
        if not is_ours and result.path.startswith("file://") and isinstance(content, dict) and content:
            # Hydra's loader has already turned names such as 3.10 into numbers.
            content = OmegaConf.to_container(OmegaConf.create(with_names_quoted(file.read_bytes(), package)))
            cast(dict, content).pop("defaults", None)
        for name in reversed(package.split(".") if package else []):
            content = {name: content}
        nested = cast(dict[str, object], content if isinstance(content, dict) else {})
        nested = {str(key): value for key, value in nested.items() if key != "provenance"}
        if self.folder is not None and not is_ours:
            nested = with_given_wells(with_moved_survey(nested, self.folder), self.folder)
        standard = ("config", _OURS, *map("/".join, standard_options().items()))
        adds_backends = isinstance(nested.get("backends"), dict)
        return Layer(keys_of_file(map_leaves(marked, nested)), adds_backends, is_ours and path in standard)

    @contextmanager
    def _composing(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (HydraException, OmegaConfBaseException, YAMLError, ValueError, RecursionError) as error:
            cause = " ".join(f"{error} {error.__cause__ or ''}".split("\n\n")[0].split())
            cause = "a defaults list includes itself" if isinstance(error, RecursionError) else cause
            remedy = f" {_NEEDS_LAUNCHER}" * ("hydra/launcher" in cause)
            remedy += f" {NEEDS_OPTUNA}" * ("hydra/sweeper/optuna" in cause)
            remedy += " A search's keys need hydra/sweeper=optuna." * ("BasicSweeperConf" in cause)
            message = f"The configuration {self.name} cannot be composed: {cause.rstrip('.')}.{remedy}"
            raise InputError(message) from error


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
