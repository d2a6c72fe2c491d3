"""The `avobench` command. Slow imports wait until a command needs them."""

import argparse
import atexit
import gc
import io
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..settings.catalogue import BACKENDS, WELLS, experiment_descriptions, plugin_backends

_STUDY_COMMANDS = {
    "run": "model, invert, score and report; -m sweeps",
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
        "--cfg          (print every key with its value)",
    ),
    "well": ("well.path=my_well.las",),
    "synth": ("noise.snr=8 out=gathers", "line=anderson out=line"),
    "tie": ("pp.path=gathers.sgy pp.wavelet=estimate well.path=my_well.las well.cdp=1200",),
    "invert": ("pp.path=gathers.sgy pp.wavelet=estimate well.path=my_well.las well.cdp=1200", "-cd line"),
}
_BAD_INPUT = 2
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Return 0, or 1 if a job or backend failed, or 2 for bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")  # its encoding may lack a character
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
    arguments.resume = ""
    try:
        return _run_command(arguments, rest)
    except KeyboardInterrupt:
        print(f"avobench: interrupted. To carry on, repeat the command{arguments.resume}.", file=sys.stderr)
        return _INTERRUPTED


def _run_command(arguments: argparse.Namespace, rest: list[str]) -> int:
    # Of the 9 s of CPU in `avobench run`, rarer garbage collections save 0.4 s, and none at exit saves 0.2 s.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    from ...geodata.errors import InputError
    from ..console import input_warnings_to, say
    from ..running.folder import locked_folder
    from ..running.workers import keep_freed_memory
    from . import commands
    from .compose import read_request

    keep_freed_memory()
    commands.warned.clear()
    try:
        with input_warnings_to(commands.warn_once):
            if arguments.command == "report":
                return commands.report(arguments.folder)
            keys = [*arguments.settings, *rest]
            request = read_request(keys, arguments.multirun, arguments.config_dir, _config_name(arguments))
            if arguments.cfg:
                return commands.configuration(request)
            with locked_folder(request.out, arguments.command) as folder:
                arguments.resume = f" with out={folder}" if request.out is None else ""
                return getattr(commands, arguments.command)(replace(request, out=str(folder)))
    except InputError as error:
        say(f"avobench: {error}")
    except OSError as error:
        cause = f"{error.filename or 'a file'}: {error.strerror or error}"
        say(f"avobench: {cause}. Mend that, or choose another out=.")
    return _BAD_INPUT


def _config_name(arguments: argparse.Namespace) -> str:
    if arguments.config_name is not None or arguments.config_dir is None:
        return arguments.config_name or "config"
    folder = Path(arguments.config_dir).expanduser()
    # After config.yaml come the record that the command writes, and a generated line's keys.
    records = ("field", "survey") if arguments.command in ("tie", "invert") else (arguments.command,)
    return next((name for name in ("config", *records) if (folder / f"{name}.yaml").is_file()), "config")


def _examples(command: str) -> str:
    return "\n".join(["examples:", *(f"  avobench {command} {keys}".rstrip() for keys in _EXAMPLES[command])])


def _parser() -> argparse.ArgumentParser:
    layout = argparse.RawDescriptionHelpFormatter
    description = "Model PP and PS gathers from a well log, invert them, and score each inversion."
    parser = argparse.ArgumentParser(
        "avobench", description=description, epilog=_examples("run"), formatter_class=layout
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    sweeps = "sweep keys given as a,b,c or range(…)"
    for name, purpose in _STUDY_COMMANDS.items():
        option = commands.add_parser(
            name, help=purpose, description=purpose, epilog=_examples(name), formatter_class=layout
        ).add_argument
        option("settings", nargs="*", metavar="key=value")
        option("-m", "--multirun", action="store_true", help=sweeps if name == "run" else argparse.SUPPRESS)
        option("--cfg", nargs="?", const="job", choices=["job"], help="print the settings and stop")
        option("-cd", "--config-dir", metavar="DIR", help="start from a configuration in this folder")
        option("-cn", "--config-name", metavar="NAME", help="its name, if the folder holds several")
    report = commands.add_parser("report", help="collect and redraw a folder, computing nothing again")
    report.add_argument("folder")
    commands.add_parser("list", help="list the wells, backends and experiments")
    return parser


def _list() -> int:
    backends = {name: entry.description for name, entry in BACKENDS.items()}
    backends |= {name: f"plug-in: {entry.value}" for name, entry in plugin_backends().items()}
    for title, entries in (
        ("Wells (well=NAME)", WELLS),
        ("Backends (backends=[a,b])", backends),
        ("Experiments (avobench run experiment=NAME)", experiment_descriptions()),
    ):
        print(title, *(f"  {name:18} {description}" for name, description in entries.items()), "", sep="\n")
    return 0
