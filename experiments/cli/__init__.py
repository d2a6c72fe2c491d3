"""The `avobench` command. Slow imports wait until a command needs them."""

import argparse
import io
import shlex
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ... import __version__
from ..settings.catalogue import (
    BACKENDS,
    config_groups,
    entry_points,
    experiment_descriptions,
    standard_options,
)

_STUDY_COMMANDS = {
    "run": "model, invert, score and report; -m sweeps",
    "export": "write a study's surveys, for a method in any language to answer",
    "well": "show what is read from a well and how",
    "synth": "write modelled gathers as SEG-Y and NetCDF",
    "tie": "tie wells to SEG-Y gathers, and estimate wavelets",
    "invert": "invert SEG-Y gathers to property volumes",
}
_EXAMPLES = {
    "run": (
        "",
        "well.path=my_well.las well.top=1300 well.base=1800",
        '-m noise.snr=2,4,8,inf "backends=[prestack,joint]"',
        '"noise.snr=interval(2,16)" "registration.shift_ms=interval(0,12)" points=32',
        "-m wavelet=ricker,butterworth noise=clean,heavy",
        "--cfg          (print every key with its value)",
    ),
    "export": ("experiment=leaderboard out=surveys", '-m "well.pseudo=range(100)" truth=true', "segy=true"),
    "well": ("well.path=my_well.las",),
    "synth": ("noise.snr=8 out=gathers", "line=anderson out=line"),
    "tie": ("pp.path=gathers.sgy pp.wavelet=estimate well.path=my_well.las well.cdp=1200",),
    "invert": ("pp.path=gathers.sgy pp.wavelet=estimate well.path=my_well.las well.cdp=1200", "-cd line"),
}
_VIEWS = {
    "--cfg": ("job", "hydra", "all"),
    "--info": ("all", "config", "defaults", "defaults-tree", "plugins", "searchpath"),
}
_BAD_INPUT = 2
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Return 0, or 1 if a job or backend failed, or 2 for bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")  # its encoding may lack a character
    parser = _parser()
    # Options may stand between the settings, which argparse then leaves over.
    arguments, rest = parser.parse_known_args(_with_views(sys.argv[1:] if argv is None else argv))
    if rest and (arguments.command not in _STUDY_COMMANDS or any(item.startswith("-") for item in rest)):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if arguments.command is None:
        parser.print_help()
        return 0
    if arguments.command == "list":
        return _list()
    if (
        arguments.command in _STUDY_COMMANDS
        and not arguments.cfg
        and (arguments.resolve or arguments.package)
    ):
        parser.error("--resolve and --package need --cfg")
    arguments.resume = ""
    try:
        return _run_command(arguments, rest)
    except KeyboardInterrupt:
        print(f"avobench: interrupted. To carry on, repeat the command{arguments.resume}.", file=sys.stderr)
        return _INTERRUPTED


def _with_views(argv: Sequence[str]) -> list[str]:
    """Give `--cfg` and `--info` their default values, so that they do not take the setting after them."""
    words = []
    for word, following in zip(argv, [*argv[1:], ""], strict=False):
        views = _VIEWS.get({"-c": "--cfg", "-i": "--info"}.get(word, word))
        words += [word, views[0]] if views and not following.replace("-", "").isalpha() else [word]
    return words


def _run_command(arguments: argparse.Namespace, rest: list[str]) -> int:
    from ...geodata.errors import InputError
    from ..console import input_warnings_to, say
    from ..running.folder import locked_folder
    from . import commands
    from .compose import overrides_for_hydra, read_request
    from .config_files import ConfigFiles

    commands.warned.clear()
    try:
        with input_warnings_to(commands.warn_once):
            if arguments.command == "report":
                return commands.report(arguments.folder, arguments.settings)
            if arguments.command == "compare":
                return commands.compare(arguments.words)
            keys = [*arguments.settings, *rest]
            files = ConfigFiles(
                arguments.config_dir, arguments.config_name, arguments.command, overrides_for_hydra(keys)
            )
            request = read_request(keys, arguments.multirun, files)
            if arguments.cfg or arguments.info:
                from .views import print_config, print_info

                if arguments.cfg:
                    return print_config(request, arguments.cfg, arguments.resolve, arguments.package)
                return print_info(request, files, arguments.info)
            with locked_folder(request.out, arguments.command) as folder:
                if not any(key.startswith("out=") for key in keys):
                    arguments.resume = f" with out={shlex.quote(str(folder))}"
                return getattr(commands, arguments.command)(replace(request, out=str(folder)))
    except InputError as error:
        say(f"avobench: {error}")
    except OSError as error:
        cause = f"{error.filename or 'a file'}: {error.strerror or error}"
        say(f"avobench: {cause}. Mend that, or choose another out=.")
    return _BAD_INPUT


def _examples(command: str) -> str:
    return "\n".join(["examples:", *(f"  avobench {command} {keys}".rstrip() for keys in _EXAMPLES[command])])


def _parser() -> argparse.ArgumentParser:
    layout = argparse.RawDescriptionHelpFormatter
    description = "Model PP and PS gathers from a well log, invert them, and score each inversion."
    parser = argparse.ArgumentParser(
        "avobench", description=description, epilog=_examples("run"), formatter_class=layout
    )
    version = f"avobench {__version__}"
    parser.add_argument("--version", action="version", version=version)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    sweeps = "sweep keys given as a,b,c or range(…)"
    for name, purpose in _STUDY_COMMANDS.items():
        option = commands.add_parser(
            name, help=purpose, description=purpose, epilog=_examples(name), formatter_class=layout
        ).add_argument
        option("settings", nargs="*", metavar="key=value")
        option(
            "-m",
            "--multirun",
            action="store_true",
            help=sweeps if name in ("run", "export") else argparse.SUPPRESS,
        )
        option(
            "-c", "--cfg", nargs="?", const="job", choices=_VIEWS["--cfg"], help="print the settings and stop"
        )
        option("--resolve", action="store_true", help="with --cfg, resolve each ${…}")
        option("-p", "--package", metavar="KEY", help="with --cfg, print one section")
        option(
            "-i", "--info", nargs="?", const="all", choices=_VIEWS["--info"], help="print what Hydra found"
        )
        option("--version", action="version", version=version)
        folder_flags = ("-cd", "--config-dir", "-cp", "--config-path")
        option(*folder_flags, metavar="DIR", help="add this folder's configurations and options")
        option("-cn", "--config-name", metavar="NAME", help="its name, if the folder holds several")
    report = commands.add_parser("report", help="collect and redraw a folder, computing nothing again")
    report.add_argument("folder")
    report.add_argument("settings", nargs="*", metavar="key=value", help="score, property, window or against")
    purpose = "give the paired differences of two runs, or of a run's backends"
    forms = "RUN OTHER_RUN, RUN BACKEND, or RUN BACKEND OTHER_BACKEND; then score=, property=, window=, out=FILE.csv"
    commands.add_parser("compare", help=purpose, description=purpose).add_argument(
        "words", nargs="+", metavar="A", help=forms
    )
    commands.add_parser("list", help="list the config groups' options, the plug-ins and the experiments")
    return parser


def _list() -> int:
    from ...analysis.metrics import BUILT_IN_SCORES
    from ...synth.trace_faults import BUILT_IN_FAULTS

    def offered(noun: str, built_in: Mapping[str, str]) -> dict[str, str]:
        installed = entry_points(noun).items()
        return {
            **built_in,
            **{name: f"plug-in: {one.value}" for name, one in installed if name not in built_in},
        }

    def summaries(plugins: Mapping[str, object], remark: str = "") -> dict[str, str]:
        return {name: str(one.__doc__).splitlines()[0].rstrip(".") + remark for name, one in plugins.items()}

    backends = offered("backend", {name: entry.description for name, entry in BACKENDS.items()})
    engines = {name: f"as physics={name}" for name in config_groups()["physics"]}
    groups = {
        f"{group}=NAME": {
            name: option.description + " (the default)" * (name == standard_options().get(group))
            for name, option in config_groups()[group].items()
        }
        for group in standard_options() | config_groups()
    }
    for title, entries in (
        *groups.items(),
        ("Backends (backends=[a,b])", backends),
        ("Faults (faults.NAME=true)", offered("fault", summaries(BUILT_IN_FAULTS))),
        ("Scores (score.NAME=true)", offered("score", summaries(BUILT_IN_SCORES, " (always given)"))),
        ("Engines (physics.engine=NAME)", offered("engine", engines)),
        ("Experiments (avobench run experiment=NAME)", experiment_descriptions()),
    ):
        print(title, *(f"  {name:18} {description}" for name, description in entries.items()), "", sep="\n")
    return 0
