"""The `avobench` command. Slow imports wait until a command needs them."""

import argparse
import sys
from collections.abc import Sequence

from .catalogue import BACKENDS, WELLS, experiment_descriptions
from .process import tune_process

_STUDY_COMMANDS = {
    "run": "model, invert, score and report; -m sweeps",
    "well": "show what is read from a well and how",
    "synth": "write modelled gathers as SEG-Y and NetCDF",
    "tie": "tie wells to SEG-Y gathers, and estimate wavelets",
    "invert": "invert SEG-Y gathers to property volumes",
}
_EXAMPLES = """examples:
  avobench run
  avobench run well.path=my_well.las well.top=1300 well.base=1800
  avobench run -m noise.snr=2,4,8,inf "backends=[prestack,joint]"
  avobench run --cfg          (print every key with its value)"""
_BAD_INPUT = 2
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Return 0, or 1 if a job or backend failed, or 2 for bad input."""
    parser = _parser()
    # Options may stand between the settings, which argparse then leaves over.
    arguments, rest = parser.parse_known_args(argv)
    if rest and (arguments.command not in _STUDY_COMMANDS or any(item.startswith("-") for item in rest)):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if arguments.command is None:
        parser.print_help()
        return 0
    if arguments.command == "list":
        return _list()
    try:
        return _work(arguments, rest)
    except KeyboardInterrupt:
        print("avobench: interrupted. The same command with the same out= carries on.", file=sys.stderr)
        return _INTERRUPTED


def _work(arguments: argparse.Namespace, rest: list[str]) -> int:
    tune_process()
    from ..geodata.errors import InputError
    from . import commands
    from .console import say
    from .hydra_config import read_request

    try:
        if arguments.command == "report":
            return commands.report(arguments.folder)
        request = read_request(
            [*arguments.settings, *rest], arguments.multirun, arguments.config_dir, arguments.config_name
        )
        return (
            commands.configuration(request)
            if arguments.cfg
            else getattr(commands, arguments.command)(request)
        )
    except InputError as error:
        say(f"avobench: {error}")
    except OSError as error:
        cause = f"{error.filename or 'a file'}: {error.strerror or error}"
        say(f"avobench: {cause}. Mend that, or choose another out=.")
    return _BAD_INPUT


def _parser() -> argparse.ArgumentParser:
    layout = argparse.RawDescriptionHelpFormatter
    description = "Model PP and PS gathers from a well log, invert them, and score each inversion."
    parser = argparse.ArgumentParser(
        "avobench", description=description, epilog=_EXAMPLES, formatter_class=layout
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, purpose in _STUDY_COMMANDS.items():
        command = commands.add_parser(
            name, help=purpose, description=purpose, epilog=_EXAMPLES, formatter_class=layout
        )
        command.add_argument("settings", nargs="*", metavar="key=value")
        command.add_argument(
            "-m", "--multirun", action="store_true", help="sweep keys given as a,b,c or range(…)"
        )
        command.add_argument(
            "--cfg", nargs="?", const="job", choices=["job"], help="print the settings and stop"
        )
        command.add_argument(
            "-cd", "--config-dir", metavar="DIR", help="start from a configuration in this folder"
        )
        command.add_argument("-cn", "--config-name", metavar="NAME", default="config", help="its name")
    commands.add_parser("report", help="collect and redraw a folder, computing nothing again").add_argument(
        "folder"
    )
    commands.add_parser("list", help="list the wells, backends and experiments")
    return parser


def _list() -> int:
    backends = {name: entry.description for name, entry in BACKENDS.items()}
    for title, entries in (
        ("Wells (well=NAME)", WELLS),
        ("Backends (backends=[a,b])", backends),
        ("Experiments (avobench run experiment=NAME)", experiment_descriptions()),
    ):
        print(title, *(f"  {name:19}{description}" for name, description in entries.items()), "", sep="\n")
    return 0
