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
_SWEEPING = ("run", "export")
_FIELD_EXAMPLE = (
    "pp.path=gathers.sgy pp.axis=angle pp.wavelet=estimate \\\n      well.path=my_well.las well.cdp=1200"
)
_EXAMPLES = {
    "run": (
        "",
        "well.path=my_well.las well.top=1300 well.base=1800 out=my_study",
        '-m noise.snr=2,4,8,inf "backends=[prestack,joint]"',
        '"noise.snr=interval(2,16)" points=32',
        "experiment=leaderboard_quick",
    ),
    "export": ("experiment=leaderboard out=surveys", '-m "well.pseudo=range(100)" truth=true', "segy=true"),
    "well": ("well.path=my_well.las",),
    "synth": ("noise.snr=8 out=gathers", "line=anderson out=line"),
    "tie": (_FIELD_EXAMPLE,),
    "invert": (_FIELD_EXAMPLE, "-cd line"),
}
# The keys that each command's help shows, with the commands that take them.
_USUAL_KEYS = {
    "out=FOLDER": ("where to write; by default a new folder in outputs/", " ".join(_STUDY_COMMANDS)),
    "well.path=FILE": ("your well's LAS, text or Excel file", " ".join(_STUDY_COMMANDS)),
    "well=NAME": ("a named well", "run export well synth"),
    "well.top=M well.base=M": ("the interval, in m of measured depth", " ".join(_STUDY_COMMANDS)),
    "well.checkshot=FILE": ("the well's times", "tie invert"),
    "pp.path=FILE ps.path=FILE": ("SEG-Y gathers", "tie invert"),
    "pp.axis=angle|offset": ("what a gather's traces are at", "tie invert"),
    "noise.snr=X": ("the signal-to-noise ratio; inf for none", "run export synth"),
    "backends=[A,B]": ("the methods of inversion", "run invert"),
    "realisations=N": ("the number of draws of the noise", "run export"),
    "experiment=NAME": ("a paper, a study or the leaderboard", "run export"),
    "compute.workers=N": ("the number of processes", "run invert"),
}
_MORE = """avobench list gives the names, and docs/keys.md every key. Hydra's
--config-name, --info, --package and --resolve work too."""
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


def _usual_keys(command: str) -> str:
    held = {key: text for key, (text, commands) in _USUAL_KEYS.items() if command in commands.split()}
    return "\n".join(["usual keys:", *(f"  {key:26}{text}" for key, text in held.items())])


def _examples(command: str) -> str:
    return "\n".join(["examples:", *(f"  avobench {command} {keys}".rstrip() for keys in _EXAMPLES[command])])


def _parser() -> argparse.ArgumentParser:
    layout = argparse.RawDescriptionHelpFormatter
    description = "Model PP and PS gathers from a well log, invert them, and score the results."
    parser = argparse.ArgumentParser(
        "avobench", description=description, epilog=_examples("run"), formatter_class=layout
    )
    version = f"avobench {__version__}"
    parser.add_argument("--version", action="version", version=version)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    sweeps = "sweep keys given as a,b,c or range(…)"
    for name, purpose in _STUDY_COMMANDS.items():
        command = commands.add_parser(
            name,
            help=purpose,
            usage=f"avobench {name} [key=value ...]{' [-m]' * (name in _SWEEPING)} [-cd DIR] [--cfg]",
            description=f"{purpose}\n\n{_usual_keys(name)}",
            epilog=f"{_examples(name)}\n\n{_MORE}",
            formatter_class=layout,
        )
        option, hidden = command.add_argument, argparse.SUPPRESS
        option("settings", nargs="*", help=hidden)
        option("-m", "--multirun", action="store_true", help=sweeps if name in _SWEEPING else hidden)
        option("-cd", "--config-dir", metavar="DIR", help="read keys from the YAML files in a folder")
        option(
            "-c", "--cfg", nargs="?", const="job", choices=_VIEWS["--cfg"], help="print every key, and stop"
        )
        option("-cp", "--config-path", dest="config_dir", help=hidden)
        option("-cn", "--config-name", help=hidden)
        option("--resolve", action="store_true", help=hidden)
        option("-p", "--package", help=hidden)
        option("-i", "--info", nargs="?", const="all", choices=_VIEWS["--info"], help=hidden)
        option("--version", action="version", version=version, help=hidden)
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
    from ..console import show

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
        show(title)
        for name, description in entries.items():
            show(f"  {name:18} {description}", hang=21 * " ")
        show("")
    return 0
