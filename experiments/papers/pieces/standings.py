"""The leaderboard's tables, figure and findings. Each exhibit names its edition."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from ....analysis.standings import by_well, gains, leads, standings, standings_figure
from ....geodata.arrays import Floats
from ...settings.dotted_keys import as_typed, flatten
from ...settings.groups import built_in_values
from ..evidence import WELL_KEYS, Evidence, UntestableError
from .scores import selected


def edition(evidence: Evidence) -> str:
    """Return what was run: the experiment's edition, with any of the user's keys that change its scores.

    Workers, and adding or dropping backends, change none.
    """
    experiment, listed = evidence.experiment, evidence.experiment.settings.get("backends")
    own = [f"backends.{name}." for name in listed] if isinstance(listed, list) else []
    users = flatten(evidence.overrides)
    standard = experiment.settings | {key: built_in_values(key, one) for key, one in experiment.sweep.items()}
    users |= {key: built_in_values(key, values) for key, values in evidence.swept.items()}
    altered = [
        key
        for key, value in users.items()
        if (key not in standard or as_typed(value) != as_typed(standard[key]))
        and (
            key.partition(".")[0] not in ("compute", "write", "train", "backends")
            or f"{key}.".startswith(tuple(own))
        )
    ]
    name = "own choice of wells, not the suite" if WELL_KEYS & {*altered} else experiment.edition
    altered = [key for key in altered if key not in WELL_KEYS]
    return f"{name}; altered: {', '.join(altered)}" if altered else name


def headline(evidence: Evidence) -> pd.DataFrame:
    """Return each backend's mean error ratio and correlation in each scenario, as text, in the first's order."""
    columns: dict[str, pd.Series] = {}
    for case in _scenarios(evidence):
        table = standings(evidence.results(case)).set_index("backend")
        ratios = map(_text, table["error_ratio"], table["error_ratio_margin"])
        columns[f"{case}: error ratio"] = pd.Series(list(ratios), table.index)
        columns[f"{case}: correlation"] = pd.Series(list(map(_text, table["correlation"])), table.index)
    return pd.concat(columns, axis=1, sort=False).reset_index().assign(edition=edition(evidence))


def properties(evidence: Evidence) -> pd.DataFrame:
    """Return each backend's mean error ratios of Vp/Vs, Zp and density in each scenario, as text."""
    columns: dict[str, pd.Series] = {}
    for case in _scenarios(evidence):
        table = standings(evidence.results(case), ("zp", "rho")).set_index("backend")
        ratios = table[["error_ratio", "zp_error_ratio", "rho_error_ratio"]].to_numpy()
        columns[f"{case}: Vp/Vs, Zp, ρ"] = pd.Series(
            [", ".join(map(_text, row)) for row in ratios], table.index
        )
    return pd.concat(columns, axis=1, sort=False).reset_index().assign(edition=edition(evidence))


def crps(evidence: Evidence) -> pd.DataFrame:
    """Return each backend's mean CRPS of Vp/Vs in each scenario, as text, in the first's order."""
    tables = {case: standings(evidence.results(case)).sort_values("crps") for case in _scenarios(evidence)}
    columns = {
        f"{case}: CRPS": pd.Series([_text(value, digits=3) for value in table["crps"]], table["backend"])
        for case, table in tables.items()
    }
    return pd.concat(columns, axis=1, sort=False).reset_index().assign(edition=edition(evidence))


def own_trends(evidence: Evidence) -> pd.DataFrame:
    """Return what the cases that repeat a scenario, with the scored log's own trends, gain over it."""
    tables = [
        gains(evidence.results(spec.repeats), evidence.results(case)).assign(scenario=spec.repeats)
        for case, spec in evidence.experiment.cases.items()
        if spec.repeats
    ]
    if not tables:
        raise UntestableError("no backend of this run was repeated with own trends")
    joined = pd.concat(tables, ignore_index=True).rename(columns={"before": "generic", "after": "own"})
    joined.insert(0, "scenario", joined.pop("scenario"))
    return joined.assign(edition=edition(evidence))


def table(evidence: Evidence, properties: Sequence[str] = ()) -> pd.DataFrame:
    """Return every scenario's ranks, means, margins, worst wells, coverage and times."""
    return _by_scenario(evidence, lambda results: standings(results, properties))


def differences(evidence: Evidence) -> pd.DataFrame:
    """Return the lead of each backend over each that it outranks, in every scenario."""
    return _by_scenario(evidence, leads)


def figure(evidence: Evidence) -> Figure:
    """Draw every scenario's error ratios."""
    scenarios = {case: evidence.results(case) for case in _scenarios(evidence)}
    return standings_figure(scenarios, f"Leaderboard: {edition(evidence)}")


def ranks(evidence: Evidence, case: str) -> str:
    """Return one scenario's ranking as a sentence."""
    rows = standings(evidence.results(case))
    means = map(_text, rows["error_ratio"], rows["error_ratio_margin"])
    listed = ", ".join(map("{} {}".format, rows["backend"], means))
    return f"Vp/Vs error ratio in {case} ({edition(evidence)}): {listed}."


def error_ratio(evidence: Evidence, case: str, backend: str) -> Floats:
    """Return a backend's Vp/Vs error ratio on each well."""
    selected(results := evidence.results(case), {"backend": backend})
    return by_well(results).sel(backend=backend).values


def _scenarios(evidence: Evidence) -> list[str]:
    return [case for case, spec in evidence.experiment.cases.items() if spec.repeats is None]


def _by_scenario(evidence: Evidence, make: Callable[[xr.Dataset], pd.DataFrame]) -> pd.DataFrame:
    tables = [make(evidence.results(case)).assign(scenario=case) for case in _scenarios(evidence)]
    joined = pd.concat([one for one in tables if len(one)] or tables[:1], ignore_index=True)
    joined.insert(0, "scenario", joined.pop("scenario"))
    return joined.assign(edition=edition(evidence))


def _text(value: float, margin: float = np.nan, digits: int = 2) -> str:
    if np.isnan(value):
        return "–"
    return f"{value:.{digits}f}" if np.isnan(margin) else f"{value:.2f} ± {margin:.2f}"
