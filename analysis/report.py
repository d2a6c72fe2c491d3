"""The self-contained HTML report, and the figure files beside it."""

import base64
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from ..geodata.files import atomic, write_text
from .style import journal_style, plain_log_labels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ROWS = 400
_PNG_OPTIONS = {"compress_level": 3}  # nearly twice as fast as the default, for files 5% larger


@dataclass(frozen=True)
class Plate:
    """A figure with its caption, drawn on demand. `name` is its file name, so it is never the user's text.

    A figure narrower than `least_width`, in inches, gets as many pixels as one of that width.
    """

    name: str
    caption: str
    draw: "Callable[[], Figure]"
    least_width: float = 0.0


@dataclass(frozen=True)
class Section:
    """A part of the report: paragraphs, then a table, remarks, figures and a verbatim block."""

    title: str
    paragraphs: Sequence[str] = ()
    table: pd.DataFrame | None = None
    remarks: Sequence[str] = ()
    plates: Sequence[Plate] = ()
    verbatim: str = ""


def save_plate(plate: Plate, folder: Path, formats: Iterable[str] = ("png",)) -> None:
    """Draw a figure and write it in each format."""
    with journal_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        figure = plate.draw()
        plain_log_labels(figure)
        _lay_out(figure)
        for suffix in formats:
            with atomic(folder / f"{plate.name}.{suffix}") as scratch:
                if suffix == "png":
                    dpi = figure.dpi * max(1, plate.least_width / figure.get_figwidth())
                    figure.savefig(scratch, format=suffix, dpi=dpi, pil_kwargs=dict(_PNG_OPTIONS))
                else:
                    figure.savefig(scratch, format=suffix)


def _lay_out(figure: "Figure") -> None:
    """Fix the layout once: savefig draws a figure twice while it has a layout engine."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    FigureCanvasAgg(figure)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)


def write_report(
    out: Path,
    title: str,
    sections: Sequence[Section],
    formats: Sequence[str] = ("png",),
    progress: Callable[[list[Plate], int], Iterable[Plate]] = lambda plates, _: plates,
) -> Path:
    """Write `figures/` and `report.html`, which embeds them, and return the report's path."""
    from jinja2 import Environment

    images = {}
    plates = [plate for section in sections for plate in section.plates]
    for plate in progress(plates, len(plates)):
        save_plate(plate, out / "figures", formats)
        images[plate.name] = base64.b64encode((out / "figures" / f"{plate.name}.png").read_bytes()).decode()
    source = files("avobench.analysis").joinpath("report.html.jinja").read_text(encoding="utf-8")
    template = Environment(autoescape=True, trim_blocks=True).from_string(source)
    path = out / "report.html"
    write_text(path, template.render(title=title, sections=sections, images=images, most_rows=_MOST_ROWS))
    return path
