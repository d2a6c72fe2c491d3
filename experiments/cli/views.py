"""What `--cfg` and `--info` print."""

import logging
from dataclasses import replace
from pathlib import Path

import yaml
from hydra._internal.hydra import Hydra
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
    record |= {"sweep": jobs.keys} | ({} if request.out is None else {"out": request.out})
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
            cases[name] = replace(case, settings=plain(jobs.overrides), sweep=plain(jobs.keys), look_alike={})
        experiment = replace(experiment, settings={}, cases=cases)
    return yaml.safe_load(as_yaml(values_of(experiment)))


def print_info(request: Request, files: ConfigFiles, view: str) -> int:
    """Print Hydra's own account of its plug-ins, its search path and the defaults list."""
    hydra = Hydra("avobench", files.loader)
    views = {
        "all": ("plugins", "searchpath", "defaults-tree", "defaults"),
        "config": ("searchpath", "defaults"),
    }
    root = logging.getLogger()
    handlers, level = list(root.handlers), root.level
    for one in views.get(view, [view]):
        try:
            hydra.show_info(one, files.name, request.overrides)
        finally:  # Hydra prints by reconfiguring the root logger
            root.handlers[:] = handlers
            root.setLevel(level)
    if view in views:
        print("\nConfig\n******")
        print_config(request, "job", resolve=False, package=None)
    return 0
