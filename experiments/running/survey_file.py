"""Reading the `survey.yaml` of a generated line or 3-D survey, wherever its folder now is."""

import re
from collections import Counter
from os import PathLike
from pathlib import Path
from typing import TypeVar

from ...geodata.checks import check_type
from ...geodata.errors import InputError
from ..settings.dotted_keys import map_leaves
from .folder import from_yaml
from .products import SURVEY, SYNTH_RECORD

T = TypeVar("T")
_LINE_FILE = re.compile(r"(.*[/\\])(wells|horizons)[/\\]([^/\\]+)")


def read_survey(folder: str | Path) -> dict[str, object]:
    """Return the keys that read a generated line, even if its folder has been moved, renamed or copied.

    Parameters
    ----------
    folder : str or Path
        What `synth` wrote with the key `line`.

    Returns
    -------
    dict
        The nested keys of its `survey.yaml`, for `tie` and `invert`. The paths lead into `folder`.

    Raises
    ------
    InputError
        If the folder holds no `survey.yaml`.

    Examples
    --------
    >>> from pathlib import Path
    >>> from avobench.experiments import read_survey, synth
    >>> _ = synth({"line": "anderson", "line.cdps": 15, "acquisition.sample_ms": 4}, out="line")
    >>> moved = Path("line").rename("moved")
    >>> Path(read_survey(moved)["pp"]["path"]).parent.name
    'moved'
    """
    check_type("folder", folder, str | PathLike, "Name a folder.")
    folder = Path(folder).expanduser()
    if not isinstance(keys := from_yaml(folder / SURVEY), dict):
        raise InputError(
            f"{folder} holds no readable {SURVEY}. Name the folder of avobench synth line=anderson or line=dipping."
        )
    return with_moved_survey(keys, folder)


def with_moved_survey(nested: T, folder: Path) -> T:
    """Return settings whose paths lead into `folder`, if they led to where its generated line was written.

    The file itself keeps whole paths, so that a program may load it as plain YAML from any working folder.
    """
    leaves: list[object] = []
    if (folder / SYNTH_RECORD).is_file():
        map_leaves(leaves.append, from_yaml(folder / SURVEY))
    named = filter(None, (_LINE_FILE.fullmatch(leaf) for leaf in leaves if isinstance(leaf, str)))
    # The user may have pointed some of the keys at files of their own.
    origins = Counter(match[1] for match in named if (folder / match[2] / match[3]).is_file())
    if not origins:
        return nested
    origin = origins.most_common(1)[0][0]

    def moved(value: object) -> object:
        if not isinstance(value, str) or not value.startswith(origin):
            return value
        return str(folder.absolute().joinpath(*value.removeprefix(origin).split(origin[-1])))

    return map_leaves(moved, nested)
