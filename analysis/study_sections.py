"""The sections of the report of a run or sweep.

Break-even points are interpolated linearly, and given only between two values at which the sign of the gain is
significant.

The report draws the scores against each swept key, with a row of panels for each combination of the other keys.
With more than 6 combinations each gets a single panel, and of more than 20 an evenly spaced 20 are drawn. Heat maps
show the first two keys, at up to 6 combinations of the rest. The figures average only over `seed`.
"""

import json
from collections.abc import Mapping
from contextlib import suppress
from functools import partial

import pandas as pd
import xarray as xr

from ..geodata.errors import InputError
from ..geodata.gather import Gather
from ..geodata.well import Layer
from ..synth.wavelets import ricker
from .avo_attributes import intercept_gradient
from .avo_figures import crossplot_figure, interfaces_of, reflectivity_figure
from .comparisons import break_evens, compare, gains_over
from .depth_figures import conditioning_figure, weights_figure
from .design_figures import effects_figure, expansions, ranking_figure, shares_table
from .facies_figures import facies_plates
from .findings import table_key
from .report import Plate, Section
from .score_figures import curves_figure, gains_figure, heat_maps_figure, own_views, scores_figure, slices
from .style import colours
from .tables import notes, remarks, rounded, summary, swept_keys, told
from .trace_figures import estimates_figure, gathers_figure, logs_figure
from .variance_shares import Expansion
from .views import View

_MOST_HEAT_MAPS = 6


def score_sections(results: xr.Dataset, view: View, against: str | None) -> list[Section]:
    """Return what a sweep or a design found, by one view of the scores and `against` one backend; then the table."""
    keys = [key for key in swept_keys(results) if results.sizes[key] > 1]
    table, given = summary(results), told(results)
    caveats = [*(given if len(given) > 1 else ()), *notes(results), table_key(table.columns)]
    if not view.of(results).notnull().any():
        return [Section("Scores", caveats, table, remarks(results))]
    if not keys:
        caption = "Mean scores, with one standard deviation over the realisations."
        return [
            Section(
                "Scores",
                caveats,
                table,
                remarks(results),
                [Plate("scores", caption, partial(scores_figure, results))],
            )
        ]
    sections = (
        [_design_section(results, view)]
        if "point" in keys
        else [_sweep_section(results, keys, view, against)]
    )
    if against is not None and results.sizes["backend"] > 1:
        paired = compare(results, against, score=view.score, property=view.property, window=view.window)
        text = f"Each backend's {view} less that of {against}, paired by well and draw, with a 95% interval."
        sections.append(Section(f"Against {against}", [text], rounded(paired)))
    return [*sections, Section("Scores", caveats, table, remarks(results))]


def _sweep_section(results: xr.Dataset, keys: list[str], view: View, against: str | None) -> Section:
    others = (View(), View(property="zp"), View(property="zs"), View("correlation"))
    views, plates = list(dict.fromkeys([view, *others]))[:4], []
    for number, key in enumerate(keys, 1):
        name = f"scores_by_key_{number}"
        plates.append(
            Plate(name, f"Scores against {key}.", partial(curves_figure, results, key, views=views))
        )
        if against is not None and (gains := gains_over(results, view, against)).notnull().any():
            caption = f"How much better each backend's {view} is than that of {against}, against {key}."
            plates.append(
                Plate(
                    f"{name}_gain",
                    caption,
                    partial(gains_figure, results, gains, key, f"Gain over {against}"),
                )
            )
        if own := own_views(results):
            caption = f"The added scores and windows against {key}."
            plates.append(Plate(f"{name}_own", caption, partial(curves_figure, results, key, views=own)))
    if len(keys) >= 2:
        parts, remark = slices(results[[view.score]], keys[:2], _MOST_HEAT_MAPS)
        for number, (title, part) in enumerate(parts, 1):
            at = f", at {', '.join(title.splitlines())}" if title else ""
            caption = f"{view} against {keys[0]} and {keys[1]}{at}. {remark}".rstrip()
            name = "heat_maps" if number == 1 else f"heat_maps_{number}"
            plates.append(Plate(name, caption, partial(heat_maps_figure, part, *keys[:2], view)))
    return Section(str(view), break_evens(results, view, against), plates=plates)


def _design_section(results: xr.Dataset, view: View) -> Section:
    if not (fits := expansions(results, view)):
        return Section("Sensitivity", [f"No backend's {view} varies over enough points to rank the keys."])
    shares = shares_table(fits)
    effects = "Each key's mean effect. Dots are the points, less the fitted effects of the other keys."
    plates = [
        Plate(
            "sensitivity",
            "The share of the variance that each key explains.",
            partial(ranking_figure, results, shares, view),
        ),
        Plate("effects", effects, partial(effects_figure, results, fits, view)),
    ]
    return Section("Sensitivity", most_influential(fits, shares, view), shares.round(3), plates=plates)


def most_influential(fits: Mapping[str, Expansion], shares: pd.DataFrame, view: View) -> list[str]:
    """Return a sentence on each backend's two leading keys, with any caveat."""
    lines = []
    for name, fit in fits.items():
        rows = shares.loc[shares["backend"] == name].head(2)
        leading = " and ".join(map("{} {:.0%}".format, rows["key"], rows["share"]))
        lines.append(
            f"Of the variance of {name}'s {view}, {leading.replace(' ', ' explains ', 1)}. {fit.caveat}".strip()
        )
    return lines


def trace_sections(job: xr.DataTree, results: xr.Dataset) -> list[Section]:
    """Return the estimates, gathers and logs of one job's first realisation."""
    which = f" ({job.attrs['overrides']})" if job.attrs["overrides"] else ""
    stored = job.children["estimates"].children if "estimates" in job.children else {}
    estimates = {name: node.to_dataset().isel(realisation=0) for name, node in stored.items()}
    draw = partial(estimates_figure, job["log"].to_dataset(), estimates, colours(results))
    impedances = partial(draw, ["zp", "zs", "rho"])
    plates = [
        Plate("vp_vs", f"Vp/Vs of the first realisation, high-cut like the log{which}.", draw),
        Plate("impedances", "Impedances and density of the same realisation.", impedances),
    ]
    if in_depth := {name: estimate for name, estimate in estimates.items() if "resolution" in estimate}:
        conditioning = partial(conditioning_figure, in_depth, colours(results))
        plates += [
            Plate("weights", "The weight of each trace at each depth.", partial(weights_figure, in_depth)),
            Plate("conditioning", "The condition number and resolution at each depth.", conditioning),
        ]
    traces = {mode: job[f"gathers/{mode}"].to_dataset()["traces"] for mode in job["gathers"].children}
    gathers = Plate("gathers", f"The first realisation{which}.", partial(gathers_figure, traces))
    earth = job["earth"].to_dataset()
    earth = earth.assign_coords(depth=earth.get("measured_depth", earth["depth"]).values)
    logs = partial(logs_figure, job["well"].to_dataset(), job.attrs["well"], earth)
    whole = {name: node.to_dataset() for name, node in stored.items()}
    facies = facies_plates([(job["facies"].to_dataset(), whole)], colours(results)) if "facies" in job else []
    well_notes = json.loads(job.attrs["well_notes"])
    return [
        *_layer_sections(job["well"].attrs.get("layers"), traces["pp"]),
        Section("Estimates", plates=plates if estimates else ()),
        *([Section("Facies", plates=facies)] if facies else []),
        Section("Gathers", plates=[gathers]),
        Section("Well", remarks=well_notes, plates=[Plate("logs", "Elastic logs.", logs)]),
    ]


def _layer_sections(stored: str | None, pp: xr.DataArray) -> list[Section]:
    """Return the AVO curves of a layered model, and the crossplot of its PP angle gather."""
    if stored is None:
        return []
    interfaces = interfaces_of([Layer(*row) for row in json.loads(stored)])
    caption = "The reflection coefficients of the layers as given, before any substitution of gas."
    plates = [Plate("reflectivity", caption, partial(reflectivity_figure, interfaces))]
    with suppress(InputError):  # offsets, or a single angle
        attributes = intercept_gradient(Gather(pp, ricker(30, 0.001)))
        caption = "Intercept and gradient at every sample of the first PP gather, with its noise."
        plates.append(Plate("crossplot", caption, partial(crossplot_figure, attributes)))
    return [Section("AVO", plates=plates)]
