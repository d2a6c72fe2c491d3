"""Every key is in the docs under its whole name, or in a table that says whose setting it is."""

import re
from fnmatch import fnmatch
from pathlib import Path

import pytest

from avobench.experiments import Study
from avobench.experiments.settings.catalogue import BACKENDS
from avobench.experiments.settings.dotted_keys import dotted_keys

DOCS = Path(__file__).parents[3] / "docs"


def quoted(text):
    return re.findall(r"`([\w.…]+)[`=]", text)


def documented(text):
    """Return a page's keys, in which `…` stands for any text.

    A table's rows hold short names if its first heading is their prefix, such as `tie.`, or if it has the
    columns `setting` and `backends`.
    """
    keys = set(quoted(text))
    for table in re.findall(r"(?:^\|.*\n)+", text, re.M):
        header, _, *rows = ([cell.strip() for cell in row.split("|")[1:]] for row in table.splitlines())
        for row in rows:
            prefixes = [name for name in quoted(header[0]) if name.endswith(".")]
            if header[:2] == ["setting", "backends"]:
                prefixes = [f"backends.{name}." for name in quoted(row[1])]
            keys |= {prefix + name for prefix in prefixes for name in quoted(row[0])}
    return {key.replace("…", "*") for key in keys if not key.endswith("…")}


def undocumented(keys, pages):
    patterns = set().union(*map(documented, pages))
    if any(re.search(r"^\| `ps\.…` \|", page, re.M) for page in pages):
        patterns |= {f"ps.{key[3:]}" for key in patterns if key.startswith("pp.")}
    if any("`joint_warped` has the settings of `joint`" in page for page in pages):
        patterns |= {key.replace(".joint.", ".joint_warped.") for key in patterns}
    return [key for key in keys if not any(fnmatch(key, pattern) for pattern in patterns)]


def test_every_key_is_documented():
    study = Study().updated({"backends": list(BACKENDS)})
    keys = [*dotted_keys(study)]
    keys += [key for name, one in study.backends.items() for key in dotted_keys(one, f"backends.{name}.")]
    assert not undocumented(keys, [page.read_text() for page in DOCS.glob("*.md")])


@pytest.mark.parametrize(
    ("key", "page", "found"),
    [
        ("noise.snr", "Set `noise.snr=2`.", True),
        ("noise.snr", "The `snr` of the `noise`, and `noise.snr_db`.", False),
        ("backends.joint.snr", "| setting | backends |\n|-|-|\n| `snr` | `joint` |\n", True),
        ("backends.joint.snr", "`joint`\n| setting | backends |\n|-|-|\n| `snr` | `coupled` |\n", False),
        ("backends.svd_pp.snr", "| setting | backends |\n|-|-|\n| `snr` | `svd_…` |\n", True),
        ("tie.method", "| `tie.` |\n|-|\n| `method` |\n", True),
        ("tie.method", "`tie.…`\n| `fluid.` |\n|-|\n| `method` |\n", False),
    ],
)
def test_the_check_tells_a_key_from_its_last_word(key, page, found):
    assert undocumented([key], [page]) == ([] if found else [key])
