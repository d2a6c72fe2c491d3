"""The sections of the report of a run or sweep."""

import json
from functools import partial

import xarray as xr

from .depth_figures import conditioning_figure, weights_figure
from .report import Plate, Section
from .score_figures import curves_figure, heat_maps_figure, own_views, scores_figure, slices
from .style import colours
from .tables import notes, remarks, summary, swept_keys, told
from .trace_figures import estimates_figure, gathers_figure, logs_figure

_MOST_HEAT_MAPS = 6
TABLE_KEY = (
    "r: correlation with the log, ± its spread over realisations. "
    "Error: RMS error over the background's, in the long window; 1 means that nothing was learned. "
    "Coverage: how often Vp/Vs's 90% interval holds the log. Misfit: RMS residual of PP/PS over the errors allowed for."
)


def scores_section(results: xr.Dataset) -> Section:
    """Return the table of scores, and the figures that suit the number of swept keys."""
    keys = [key for key in swept_keys(results) if results.sizes[key] > 1]
    plates = [
        Plate(f"scores_by_key_{number}", f"Scores against {key}.", partial(curves_figure, results, key))
        for number, key in enumerate(keys, 1)
    ]
    if views := own_views(results):
        for number, key in enumerate(keys, 1):
            draw = partial(curves_figure, results, key, views=views)
            plates.append(
                Plate(f"scores_by_key_{number}_own", f"The added scores and windows against {key}.", draw)
            )
    if len(keys) >= 2:
        parts, remark = slices(results[["correlation"]], keys[:2], _MOST_HEAT_MAPS)
        for number, (title, part) in enumerate(parts, 1):
            at = f", at {', '.join(title.splitlines())}" if title else ""
            caption = f"Vp/Vs correlation against {keys[0]} and {keys[1]}{at}. {remark}".rstrip()
            name = "heat_maps" if number == 1 else f"heat_maps_{number}"
            plates.append(Plate(name, caption, partial(heat_maps_figure, part, *keys[:2])))
    if not keys:
        caption = "Mean scores, with one standard deviation over the realisations."
        plates.append(Plate("scores", caption, partial(scores_figure, results)))
    scored = bool(results["correlation"].notnull().any())
    return Section(
        "Scores",
        [*told(results), *notes(results), TABLE_KEY],
        summary(results),
        remarks(results),
        plates if scored else (),
    )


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
    well_notes = json.loads(job.attrs["well_notes"])
    return [
        Section("Estimates", plates=plates if estimates else ()),
        Section("Gathers", plates=[gathers]),
        Section("Well", remarks=well_notes, plates=[Plate("logs", "Elastic logs.", logs)]),
    ]
