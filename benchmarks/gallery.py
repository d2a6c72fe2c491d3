"""Run every experiment, and rewrite docs/gallery.md and its images from the results."""

import sys
from pathlib import Path

import pandas as pd
from PIL import Image

from avobench.experiments import run
from avobench.experiments.papers.claims import UNTESTABLE, claims_table
from avobench.experiments.papers.definition import Claim, Experiment, load_experiment
from avobench.experiments.papers.evidence import Evidence
from avobench.experiments.settings.catalogue import experiment_files

DOCS = Path(__file__).parents[1] / "docs"
RUNS = Path(__file__).parents[1] / "outputs" / "gallery"  # kept, so that a stopped run resumes
INTRODUCTION = """# Gallery

`make gallery` writes this page. [Experiments](experiments.md) says how to run each one, and how verdicts are reached.
The papers' wells are not public, so the figures and measurements are of made-up look-alikes, except the leaderboard's;
± is a 95% confidence interval. The last four columns of a paper's table are its verdicts on four wells of
[the suite](wells.md#the-suite),
where "–" means that the claim cannot be tested on that well. All PS data are synthetic.
"""
WELLS = ("force_31_3-4", "force_25_11-24", "force_16_5-3", "kronos_1")
_WIDTH = 760


def follows_the_well(experiment: Experiment, claim: Claim) -> bool:
    """Return whether a claim is measured on cases whose well the user can choose."""
    specs = [experiment.cases.get(str(piece.get("case"))) for piece in claim.measures.values()]
    return all(spec is None or not (spec.own_well or "line" in spec.settings) for spec in specs)


def verdicts_on(experiment: Experiment, well: str, folder: Path) -> list[str]:
    """Return each claim's verdict on a real well."""
    testable = [claim for claim in experiment.claims if follows_the_well(experiment, claim)]
    table = claims_table(Evidence(experiment, {"well": well}, {}, folder), testable)
    found = dict(zip(table["claim"], table["verdict"].replace(UNTESTABLE, "–"), strict=True))
    return [found.get(claim.claim, "–") for claim in experiment.claims]


def markdown(table: pd.DataFrame) -> str:
    rows = [list(table.columns), ["---"] * table.shape[1], *table.fillna("").values.tolist()]
    return "\n".join(f"| {' | '.join(str(cell).replace('|', '/') for cell in row)} |" for row in rows)


def section(name: str, folder: Path) -> str:
    """Run one experiment, save its key figure small, and return its part of the page."""
    experiment = load_experiment(name)
    run({"experiment": name}, out=folder)
    image = Image.open(folder / "figures" / f"{experiment.key_figure}.png").convert("RGB")
    image.thumbnail((_WIDTH, _WIDTH), Image.Resampling.LANCZOS)
    image.quantize(96, Image.Quantize.FASTOCTREE).save(DOCS / "images" / f"{name}.png", optimize=True)
    caption = next(figure.caption for figure in experiment.figures if figure.name == experiment.key_figure)
    claims = pd.read_csv(folder / "claims.csv")
    if experiment.source:
        claims = claims.assign(**{well: verdicts_on(experiment, well, folder / well) for well in WELLS})
    else:
        claims = claims.drop(columns="paper")
    parts = [
        f"## `{name}`",
        f"{experiment.description[0].upper()}{experiment.description[1:]}. {experiment.source}".strip(),
    ]
    parts += [f"![{name}](images/{name}.png)", f"*{caption.strip()}*", markdown(claims)]
    if (board := folder / "tables" / "leaderboard.csv").exists():
        parts.append(markdown(pd.read_csv(board)))
    return "\n\n".join(parts) + "\n"


def main(names: list[str]) -> None:
    """Rebuild the named experiments' sections, or all of them."""
    page = DOCS / "gallery.md"
    kept = page.read_text().split("\n## ")[1:] if names and page.exists() else []
    sections = {text.split("`")[1]: f"## {text}" for text in kept}
    names = names or [name for name in experiment_files() if not name.endswith("_quick")]
    for name in names:
        sections[name] = section(name, RUNS / name)
        papers_first = sorted(sections, key=lambda name: (not load_experiment(name).source, name))
        page.write_text("\n".join([INTRODUCTION, *(sections[name] for name in papers_first)]))


if __name__ == "__main__":
    main(sys.argv[1:])
