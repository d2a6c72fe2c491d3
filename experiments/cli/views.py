"""What `--cfg` and `--info` print."""

from dataclasses import replace
from pathlib import Path

import yaml
from hydra.core.plugins import Plugins
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from ...geodata.errors import InputError
from ..api import experiment_keys
from ..papers.definition import CaseSpec, load_experiment
from ..papers.evidence import Evidence
from ..running.folder import as_yaml, output_folder
from ..settings.dotted_keys import map_leaves, plain, values_of
from ..settings.interpolation import INTERPOLATED, interpolations, unescaped
from .compose import Request, first_jobs
from .config_files import ConfigFiles
from .hydra_files import original
from .options import section_name


def print_config(request: Request, view: str, resolve: bool, package: str | None) -> int:
    """Print the study's keys, Hydra's or all. With `resolve`, they are those of the first job."""
    shown: dict[str, object] = {}
    if view != "job":
        hydra = OmegaConf.masked_copy(request.config, ["hydra"])
        shown = yaml.safe_load(OmegaConf.to_yaml(hydra))
        shown = map_leaves(lambda value: _resolved_in_hydra(request, value), shown) if resolve else shown
    if view != "hydra":
        shown |= _experiment(request) if "experiment" in request.values else _study(request, resolve)
    section: object = shown
    for name in package.split(".") if package and package != "_global_" else ():
        if not isinstance(section, dict) or name not in section:
            raise InputError(f"--package {package} is no key. See those that --cfg {view} prints.")
        section = section[name]
    print(
        yaml.safe_dump(section, sort_keys=False, allow_unicode=True, width=110).removesuffix("...\n"), end=""
    )
    return 0


def _resolved_in_hydra(request: Request, value: object) -> object:
    """Resolve a value of Hydra's, unless it needs a running job, as `${hydra.job.num}` does."""
    try:
        return (
            OmegaConf.create({"hydra": request.config.hydra, "value": value}).value
            if "${" in str(value)
            else value
        )
    except OmegaConfBaseException:
        return value


def _study(request: Request, resolve: bool) -> dict[str, object]:
    jobs = first_jobs(request)
    record = values_of(jobs.study(jobs.choice(0)) if resolve else jobs.first_study())
    record |= {k: v for k, v in request.values.items() if section_name(k) in ("search", "objective")}
    record |= {"design": jobs.design.keys, "points": jobs.design.points} if jobs.design else {}
    record |= {"sweep": jobs.grid} | ({} if request.out is None else {"out": request.out})
    shown = yaml.safe_load(as_yaml(record, output_folder(request.out, "run")))
    for key, value in ({} if resolve else interpolations(jobs.overrides)).items():
        *sections, name = key.split(".")
        place = shown
        for section in sections:
            place = place.setdefault(section, {})
        place[name] = value
    if INTERPOLATED in jobs.overrides:
        shown["sweep"] = map_leaves(unescaped, shown["sweep"])
    return shown


def _experiment(request: Request) -> dict[str, object]:
    """Return an experiment's definition, with the user's keys in each of its cases."""
    keys = dict(request.values)
    experiment = load_experiment(str(keys.pop("experiment")))
    if keys or request.sweep:
        evidence = Evidence(experiment, *experiment_keys(keys, request.sweep), Path())
        cases: dict[str, CaseSpec] = {}
        for name, case in experiment.cases.items():
            jobs = evidence.sweep(name)
            jobs.study(jobs.choice(0))  # refuses a wrong key
            cases[name] = replace(case, settings=plain(jobs.overrides), sweep=plain(jobs.grid), look_alike={})
        experiment = replace(experiment, settings={}, cases=cases)
    return yaml.safe_load(as_yaml(values_of(experiment)))


def print_info(request: Request, files: ConfigFiles, view: str) -> int:
    """Print Hydra's plug-ins, its search path and the defaults list."""
    entries = files.hydra.defaults(request.choices)[0]

    def tree(parent: str | None, indent: str) -> list[str]:
        children = [str(one.config_path) for one in entries if one.parent == parent != one.config_path]
        return [line for path in children for line in [indent + original(path), *tree(path, indent + "  ")]]

    parts = {
        "plugins": ("Installed Hydra Plugins", [one.__name__ for one in Plugins.instance().discover()]),
        "searchpath": (
            "Config search path",
            [f"{one.provider}: {one.full_path()}" for one in files.hydra.sources],
        ),
        "defaults-tree": ("Defaults Tree", tree("<root>", "")),
        "defaults": (
            "Defaults List",
            [f"{original(one.config_path)} @ {one.package or '_global_'}" for one in entries],
        ),
    }
    for name in {"all": parts, "config": ("searchpath", "defaults")}.get(view, [view]):
        title, lines = parts[name]
        print(title, "*" * len(title), *lines, "", sep="\n")
    if view in ("all", "config"):
        print("Config\n******")
        print_config(request, "job", resolve=False, package=None)
    return 0
