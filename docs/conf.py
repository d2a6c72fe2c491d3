"""Sphinx's settings for the manual, which `make docs` builds."""

import logging
import os
import re
import shutil
from importlib import import_module
from pathlib import Path

from sphinx.application import Sphinx
from sphinx_gallery.sorting import ExplicitOrder

import avobench

DOCS = Path(__file__).resolve().parent
ROOT = DOCS.parent
PACKAGES = ("experiments", "inversion", "geodata", "synth", "analysis")
FIRST_EXAMPLES = ("own_arrays", "noise_study", "registration_error", "multiples", "own_backend")
# The examples run in a copy of their folder, so that what they write stays inside the build.
EXAMPLES_COPY = DOCS / "_build/scripts"
# Files outside docs/, and the pages that show them.
SITE_PAGES = {
    ROOT / "README.md": DOCS / "index.md",
    ROOT / "CONTRIBUTING.md": DOCS / "contributing.md",
    ROOT / "examples/README.rst": DOCS / "examples/index.rst",
    **{path: DOCS / f"examples/{path.stem}.rst" for path in ROOT.glob("examples/*.py")},
}

# Otherwise a dependency of the theme sets the level to INFO, and Matplotlib floods the terminal.
logging.basicConfig(level=logging.WARNING)

project = "avobench"
author = "the avobench developers"
copyright = f"2026, {author}"
release = avobench.__version__

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.mathjax",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",  # copies MathJax and its fonts into the site
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["_build", "_templates"]
templates_path = ["_templates"]
default_role = "literal"
highlight_language = "text"

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4

autodoc_typehints = "none"  # the docstrings give the types
autodoc_member_order = "bysource"
napoleon_google_docstring = False
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

sphinx_gallery_conf = {
    "examples_dirs": str(EXAMPLES_COPY),
    "gallery_dirs": "examples",
    "filename_pattern": r"\.py$",
    "within_subsection_order": ExplicitOrder([*(f"{name}.py" for name in FIRST_EXAMPLES), "*"]),
    "capture_repr": (),
    "image_srcset": ["2x"],
    "download_all_examples": False,
    "write_computation_times": False,
    "min_reported_time": 3600,
    "show_signature": False,
}

html_theme = "furo"
html_title = f"avobench {release}"
html_static_path = ["_static"]
html_css_files = ["avobench.css"]
html_copy_source = False


def copy_examples() -> None:
    """Copy the examples to where the gallery runs them."""
    shutil.rmtree(EXAMPLES_COPY, ignore_errors=True)
    shutil.copytree(ROOT / "examples", EXAMPLES_COPY, ignore=shutil.ignore_patterns("outputs"))


def write_package_pages() -> None:
    """Write a page for each package, from which autosummary makes one for each name in its `__all__`."""
    (DOCS / "reference").mkdir(exist_ok=True)
    for name in (f"avobench.{package}" for package in PACKAGES):
        lines = [name, "=" * len(name), "", f".. automodule:: {name}", ""]
        lines += [
            ".. autosummary::",
            "   :toctree:",
            "   :template: public_name.rst",
            "   :signatures: none",
            "",
        ]
        lines += [f"   {public}" for public in import_module(name).__all__]
        (DOCS / f"reference/{name}.rst").write_text("\n".join(lines) + "\n", "utf-8")


def with_site_links(text: str, written_in: Path, shown_in: Path) -> str:
    """Return Markdown whose links, written for the repository, lead to the same things in the site."""

    def moved(link: re.Match[str]) -> str:
        target = (written_in.parent / link[1]).resolve()
        return "](" + Path(os.path.relpath(SITE_PAGES.get(target, target), shown_in.parent)).as_posix()

    return re.sub(r"\]\(([\w./-]+)(?=[)#])", moved, text)


def adapt_markdown(app: Sphinx, name: str, source: list[str]) -> None:
    """Adapt a page's links, and put the file that a line `<!-- include PATH -->` names in its place."""
    page = Path(app.env.doc2path(name))

    def included(line: re.Match[str]) -> str:
        path = (page.parent / line[1]).resolve()
        app.env.note_dependency(path)
        return with_site_links(path.read_text("utf-8"), path, page)

    if page.suffix == ".md":
        text = with_site_links(source[0], page, page)
        source[0] = re.sub(r"^<!-- include (\S+) -->$", included, text, flags=re.MULTILINE)


def drop_progress(app: Sphinx, name: str, source: list[str]) -> None:
    """Leave lines such as "Jobs: 2 of 5" out of an example's printed output, and any box that they leave empty."""
    if name.startswith("examples/"):
        text = re.sub(r"^    [\w ]+: \d+ of \d+\n", "", source[0], flags=re.MULTILINE)
        source[0] = re.sub(
            r"\.\. rst-class:: sphx-glr-script-out\s+\.\. code-block:: none\n\s*^(?=\S)",
            "",
            text,
            flags=re.MULTILINE,
        )


def setup(app: Sphinx) -> None:
    copy_examples()
    write_package_pages()
    app.connect("source-read", adapt_markdown)
    app.connect("source-read", drop_progress)
