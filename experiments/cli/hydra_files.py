"""Hydra's view of the configuration: where its files are, the order of its defaults list, and its own section."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import cast

from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.core.default_element import ResultDefault
from hydra.core.global_hydra import GlobalHydra
from hydra.core.object_type import ObjectType
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.core.plugins import Plugins
from hydra.errors import HydraException
from hydra.plugins.config_source import ConfigResult, ConfigSource
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from ...geodata.errors import InputError
from ..running.search import NEEDS_OPTUNA
from ..settings.catalogue import CONF
from ..settings.interpolation import escaped

# The provider of our files, and a second name for our config.yaml, which the user's may hide.
OURS = "avobench"
_COPY = "avobench_copy_of_"
_SECTION = "avobench_hydra_section"
_SEARCH_PATH = "hydra.searchpath"
_NEEDS_LAUNCHER = "For a launcher: pip install hydra-joblib-launcher, or hydra-submitit-launcher."
Choices = Mapping[str, str | None]  # each chosen group's option; None drops the group


def quoted(value: object) -> str:
    """Return a value as text that Hydra's grammar takes as it stands."""
    return QuotedString(escaped(str(value)), Quote.single).with_quotes()


class HydraFiles:
    """A configuration `name`, looked for in a `folder` and then in `conf/`, with overrides of Hydra's own keys."""

    def __init__(self, folder: Path | None, name: str, overrides: Sequence[str]) -> None:
        self.folder, self.name = folder, name
        self._overrides = [one for one in overrides if one.lstrip("+~").partition("=")[0] != _SEARCH_PATH]
        self._lists: dict[tuple[str, ...], tuple[list[ResultDefault], dict[str, str | None]]] = {}
        ConfigStore.instance().store(OURS, OmegaConf.load(CONF / "config.yaml"), provider=OURS)
        with self.composing():
            hydras, *main, stored = GlobalHydra.instance().config_loader().get_sources()
            self.sources = [hydras, *(main if folder else ()), _source(OURS, f"file://{CONF}"), stored]
            # Hydra looks for the first file before it reads the search path.
            is_ours = name == "config" and folder is not None and not (folder / "config.yaml").is_file()
            self._primary = OURS if is_ours else self._startable(name.removesuffix(".yaml"))
            self._search_path = OmegaConf.select(self.load(self._primary).config, _SEARCH_PATH) or []
            for typed in (one for one in overrides if one not in self._overrides):
                self._search_path = OverridesParser.create().parse_override(typed).value() or []
            if isinstance(self._search_path, str):
                raise InputError(
                    f"{_SEARCH_PATH} must be a list. Write {_SEARCH_PATH}=[{self._search_path}]."
                )
            self.sources[-1:-1] = [_source(_SEARCH_PATH, str(path)) for path in cast(list, self._search_path)]

    def load(self, path: str) -> ConfigResult:
        """Return a file from the first source that has it. A copy is read from its original."""
        path = path.removeprefix(_COPY)
        for source in (source for source in self.sources if source.available() and source.is_config(path)):
            return source.load_config(path)
        raise ValueError(f"there is no {path}.yaml")

    def options(self, group: str) -> list[str]:
        """Return a group's options."""
        holding = (source for source in self.sources if source.available() and source.is_group(group))
        return sorted({name for source in holding for name in source.list(group, ObjectType.CONFIG)})

    def defaults(self, choices: Choices) -> tuple[list[ResultDefault], dict[str, str | None]]:
        """Return the files in order, and every group's option. A group that no defaults list names is added last."""
        overrides: list[str] = []
        for group, option in choices.items():
            is_listed = group in self._defaults(overrides)[1]
            if option is not None:
                overrides.append(f"{'' if is_listed else '+'}{group}='{option}'")
            elif is_listed:
                overrides.append(f"~{group}")
        return self._defaults(overrides)

    def hydra_section(self, choices: Choices) -> DictConfig:
        """Return a configuration that holds only the section `hydra`."""
        entries, chosen = self.defaults(choices)
        with self.composing():
            section = OmegaConf.create()
            for entry in (entry for entry in entries if not str(entry.config_path).startswith("hydra/")):
                placed = OmegaConf.create()
                OmegaConf.update(
                    placed, f"all.{entry.package or ''}".rstrip("."), self.load(str(entry.config_path)).config
                )
                section.merge_with(
                    OmegaConf.masked_copy(placed.all, ["hydra"]) if OmegaConf.is_dict(placed.all) else {}
                )
            ConfigStore.instance().store(_SECTION, section, provider=OURS)
            groups = [f"{key}={name}" for key, name in chosen.items() if key.startswith("hydra/") and name]
            values = [one for one in self._overrides if "/" not in one.partition("=")[0]]
            config = compose(
                _SECTION, [self._whole_search_path(), *groups, *values], return_hydra_config=True
            )
        config.hydra.runtime.choices, config.hydra.job.config_name = chosen, self.name
        config.hydra.searchpath, config.hydra.overrides.hydra = self._search_path, self._overrides
        return config

    @contextmanager
    def composing(self) -> Iterator[None]:
        """Start Hydra, and turn its errors into one line."""
        try:
            with initialize_config_dir(str(self.folder or CONF), job_name=OURS, version_base="1.3"):
                yield
        except InputError:
            raise
        except (HydraException, OmegaConfBaseException, YAMLError, ValueError, RecursionError) as error:
            cause = " ".join(f"{error} {error.__cause__ or ''}".split("\n\n")[0].split()).replace(_COPY, "")
            cause = "a defaults list includes itself" if isinstance(error, RecursionError) else cause
            remedy = f" {_NEEDS_LAUNCHER}" * ("hydra/launcher" in cause)
            remedy += f" {NEEDS_OPTUNA}" * ("hydra/sweeper/optuna" in cause)
            remedy += " A search's keys need hydra/sweeper=optuna." * ("BasicSweeperConf" in cause)
            message = f"The configuration {self.name} cannot be composed: {cause.rstrip('.')}.{remedy}"
            raise InputError(message) from error

    def _defaults(self, overrides: Sequence[str]) -> tuple[list[ResultDefault], dict[str, str | None]]:
        if (key := tuple(overrides)) not in self._lists:
            with self.composing():
                every = [self._whole_search_path(), *self._overrides, *overrides]
                found = (
                    GlobalHydra.instance()
                    .config_loader()
                    .compute_defaults_list(self._primary, every, RunMode.RUN)
                )
            self._lists[key] = found.defaults, dict(found.overrides.known_choices)
        return self._lists[key]

    def _whole_search_path(self) -> str:
        return f"{_SEARCH_PATH}=[{','.join(map(quoted, [f'file://{CONF}', *cast(list, self._search_path)]))}]"

    def _startable(self, name: str) -> str:
        """Return a file's name, or that of a copy in which the user's `config.yaml` starts from ours.

        Hydra would have it include itself.
        """
        if self.folder is None or not (self.folder / f"{name}.yaml").is_file() or "/" in name:
            return name
        config = self.load(name).config
        listed = config.get("defaults") if isinstance(config, DictConfig) else None
        if not OmegaConf.is_list(listed):
            return name
        entries = cast(list, OmegaConf.to_container(listed))
        files = [(at, entry.lstrip("/")) for at, entry in enumerate(entries) if isinstance(entry, str)]
        starts = {at: OURS if file == name == "config" else self._startable(file) for at, file in files}
        if all(starts[at] == file for at, file in files):
            return name
        defaults = [starts.get(at, entry) for at, entry in enumerate(entries)]
        ConfigStore.instance().store(_COPY + name, {"defaults": defaults}, provider=OURS)
        return _COPY + name


def original(path: str | None) -> str:
    """Return the name of a file in a defaults list."""
    return str(path).removeprefix(_COPY)


def _source(provider: str, path: str) -> ConfigSource:
    scheme = path.partition("://")[0] if "://" in path else "file"
    for kind in cast(list[type[ConfigSource]], Plugins.instance().discover(ConfigSource)):
        if kind.scheme() == scheme:
            return kind(provider, f"{scheme}://{path.removeprefix(f'{scheme}://')}")
    raise ValueError(f"{path} is neither a folder nor a package")
