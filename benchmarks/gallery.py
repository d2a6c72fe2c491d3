"""Run every experiment, and rewrite the gallery, the verdicts, the papers' pages and their images."""

import re
import shutil
import sys
from pathlib import Path

import pandas as pd
from PIL import Image

from avobench.experiments import run
from avobench.experiments.api import experiment_keys
from avobench.experiments.papers.claims import UNTESTABLE, claims_table, each_reading, wording
from avobench.experiments.papers.definition import Claim, Exhibit, Experiment, load_experiment
from avobench.experiments.papers.evidence import Evidence
from avobench.experiments.settings.catalogue import experiment_files

DOCS = Path(__file__).parents[1] / "docs"
RUNS = Path(__file__).parents[1] / "outputs" / "gallery"  # kept, so that a stopped run resumes
PAGE = """# Gallery

Each of these is one command, `avobench run experiment=NAME`, and `make gallery` writes this page from all of them.
Their claims are judged in [Verdicts](verdicts.md).
The papers' wells are not public, so every figure but the leaderboard's is of a made-up well.

## The papers

{papers}
## The studies

{studies}"""
APPENDIX = """# Verdicts

`make gallery` writes this page. [Experiments](experiments.md#verdicts) says how a verdict is reached, and ± is a 95%
confidence interval. A claim marked "Ours" is not the paper's. The last columns of a paper's table repeat its claims
on real wells of [the suite](wells.md#the-suite), where "–" means that they cannot test the claim.

{verdicts}"""
WELLS = ("force_31_3-4", "force_25_11-24", "force_16_5-3", "kronos_1")
# Its measures take a sample from each well, so the whole suite gives one verdict, with intervals.
POOLED = "anderson"
_SHOWN_TABLES = ("leaderboard", "properties", "crps", "own_trends", "thinnest_bed")
_COLOURS = 128
SHOWN = [name for name in experiment_files() if not name.endswith(("_quick", "_v1"))]


def follows_the_well(experiment: Experiment, claim: Claim) -> bool:
    """Return whether a claim is measured on cases whose well the user can choose."""
    specs = [experiment.cases.get(str(piece.get("case"))) for piece in claim.measures.values()]
    return all(spec is None or not (spec.own_well or "line" in spec.settings) for spec in specs)


def claims_on(experiment: Experiment, well: str, folder: Path) -> pd.DataFrame:
    """Return the measures and the verdict of each claim on a real well, or on a set of them."""
    claims = each_reading(experiment.claims)
    testable = [claim for claim in claims if follows_the_well(experiment, claim)]
    table = claims_table(Evidence(experiment, *experiment_keys({"well": well}, {}), folder / well), testable)
    table = table[table["verdict"] != UNTESTABLE].set_index("claim")
    table["measured"] = table["measured"].str.split(". ", regex=False).str[0]
    return table.reindex([wording(claim) for claim in claims], fill_value="–").reset_index()


def markdown(table: pd.DataFrame) -> str:
    rows = [list(table.columns), ["---"] * table.shape[1], *table.fillna("").values.tolist()]
    return "\n".join(f"| {' | '.join(str(cell).replace('|', '/') for cell in row)} |" for row in rows)


def save_picture(folder: Path, figure: str, path: Path) -> None:
    """Save one of a run's figures at its full size, in few enough colours for the repository."""
    image = Image.open(folder / "figures" / f"{figure}.png").convert("RGB")
    path.parent.mkdir(parents=True, exist_ok=True)
    image.quantize(_COLOURS, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def title(experiment: Experiment) -> str:
    return experiment.description[0].upper() + experiment.description[1:]


def heading(exhibit: Exhibit) -> str:
    kinds = {shown.split()[0] for shown in exhibit.shows}
    if len(exhibit.shows) > 1 and len(kinds) == 1:
        *first, last = (shown.split()[1] for shown in exhibit.shows)
        return f"{kinds.pop()}s {', '.join(first)} and {last}"
    return ", ".join(exhibit.shows) or f"Ours: {exhibit.name.replace('_', ' ')}"


def anchor(text: str) -> str:
    return re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-")


def write_paper_page(name: str, experiment: Experiment, folder: Path) -> None:
    """Write the list of all of a paper's figures and tables, and then each one that is redrawn."""
    exhibits = [*experiment.figures, *(table for table in experiment.tables if table.shows)]
    fates = {shown: f"[Redrawn](#{anchor(heading(one))})" for one in exhibits for shown in one.shows}
    fates |= {shown: f"Not redrawn. {one.reason}" for one in experiment.not_redrawn for shown in one.shows}
    order = sorted(fates, key=lambda shown: (shown[0], *map(int, re.findall(r"\d+", shown))))
    parts = [
        f"# {title(experiment)}",
        f"{experiment.source} Its claims are judged in [Verdicts](../verdicts.md#verdicts-of-{name}).",
        f"    avobench run experiment={name}",
        *experiment.notes,
        markdown(pd.DataFrame({"in the paper": order, "here": [fates[shown] for shown in order]})),
    ]
    shutil.rmtree(DOCS / "images" / name, ignore_errors=True)
    for exhibit in exhibits:
        if exhibit in experiment.figures:
            save_picture(folder, exhibit.name, DOCS / "images" / name / f"{exhibit.name}.png")
            shown = f"![{heading(exhibit)}](../images/{name}/{exhibit.name}.png)"
        else:
            shown = markdown(pd.read_csv(folder / "tables" / f"{exhibit.name}.csv").round(3))
        parts += [f"## {heading(exhibit)}", shown, exhibit.caption.strip()]
    (DOCS / "papers").mkdir(exist_ok=True)
    (DOCS / "papers" / f"{name}.md").write_text("\n\n".join(parts) + "\n")


def entry(name: str, experiment: Experiment, folder: Path) -> str:
    """Return an experiment's key figure with its summary."""
    key = next(figure for figure in experiment.figures if figure.name == experiment.key_figure)
    if experiment.source:
        write_paper_page(name, experiment, folder)
        picture, lines = (
            f"images/{name}/{key.name}.png",
            "\n".join(f"- {line}" for line in experiment.summary),
        )
        text = f"{title(experiment)}: [every figure](papers/{name}.md).\n\n{lines}"
    else:
        picture, text = f"images/{name}.png", f"{title(experiment)}."
        save_picture(folder, key.name, DOCS / picture)
    return f"### `{name}`\n\n{text}\n\n![{name}]({picture})\n\n*{key.caption.strip()}*\n"


def verdicts(name: str, experiment: Experiment, folder: Path) -> str:
    """Return an experiment's table of claims and any tables that are shown with it."""
    if not experiment.claims:
        return ""
    claims = pd.read_csv(folder / "claims.csv")
    if name == POOLED:
        suite = claims_on(experiment, "suite", folder)
        claims = claims.assign(
            **{f"{column} on the suite": suite[column] for column in ("measured", "verdict")}
        )
    elif experiment.source:
        claims = claims.assign(**{well: claims_on(experiment, well, folder)["verdict"] for well in WELLS})
    if claims["paper"].isna().all():
        claims = claims.drop(columns="paper")
    parts = [f"## Verdicts of `{name}`", markdown(claims)]
    for table in experiment.tables:
        if table.name in _SHOWN_TABLES:
            cells = pd.read_csv(folder / "tables" / f"{table.name}.csv").round(
                3 if table.name == "crps" else 2
            )
            parts += [table.caption.strip(), markdown(cells.drop(columns="edition", errors="ignore"))]
    return "\n\n".join(parts) + "\n"


def publish(name: str, folder: Path) -> None:
    """Put a finished run's figure and verdicts into the pages, and keep the other experiments' parts."""
    experiments = {one: load_experiment(one) for one in SHOWN}
    pages = {DOCS / "gallery.md": PAGE, DOCS / "verdicts.md": APPENDIX}
    pattern = r"^(?:### `|## Verdicts of ).*?\n(?=\n##|\Z)"
    kept = [
        part for page in pages for part in re.findall(pattern, page.read_text(), re.MULTILINE | re.DOTALL)
    ]
    fresh = [write(name, experiments[name], folder) for write in (entry, verdicts)]
    parts = {part.splitlines()[0]: part for part in (*kept, *fresh) if part}
    papers, studies = (
        [n for n, e in experiments.items() if bool(e.source) == is_paper] for is_paper in (1, 0)
    )
    groups = {
        "papers": [f"### `{one}`" for one in papers],
        "studies": [f"### `{one}`" for one in studies],
        "verdicts": [f"## Verdicts of `{one}`" for one in papers + studies],
    }
    texts = {
        key: "\n".join(parts[one] for one in headings if one in parts) for key, headings in groups.items()
    }
    for page, template in pages.items():
        page.write_text(template.format_map(texts))


if __name__ == "__main__":
    for name in sys.argv[1:] or SHOWN:
        run({"experiment": name}, out=RUNS / name)
        publish(name, RUNS / name)
