"""A run in words: what was run, what came out, and what the columns of its table mean."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import xarray as xr

from ..synth.made_up_wells import MADE_UP_NOTES
from .report import Section
from .tables import design_keys, label, swept_keys, told

_MOST_RANKED = 5
# What each column of `summary` means, by a pattern for its heading.
_MEANINGS = {
    r"(Vp/Vs|Zp) error$": "Error: the RMS error over that of the smooth background; 0 is perfect, and 1 means that "
    "nothing was learned.",
    " r, long": "r: the correlation with the log, ± its spread over the draws of noise.",
    " r, short": "The long window, in which errors are taken too, is nearly the whole log; the short one lies around "
    "the target.",
    "^coverage": "Coverage: how often the 90% interval of Vp/Vs holds the log.",
    "^misfit": "Misfit: the residual of PP/PS over the errors allowed for; up to 1 is a good fit.",
    "^multiples": "Multiples: the share of them that was found in the data.",
    "^map error": "Map error: the RMS error of the PS time that the backend was given or found for each PP time.",
    " detection$": "Detection: how often gas reads lower than brine; 0.5 is a guess.",
    "^facies skill": "Facies skill: 1 is perfect, and 0 is no better than the facies' proportions.",
}


def table_key(columns: Iterable[str]) -> str:
    """Return what some columns of `summary` mean."""
    names = list(columns)
    return " ".join(
        text for heading, text in _MEANINGS.items() if any(re.search(heading, one) for one in names)
    )


def opening_section(results: xr.Dataset, noise: Mapping[str, object]) -> Section:
    """Return what was run and what came out. `noise` holds the record's keys of that name."""
    swept = [key for key in (*swept_keys(results), *design_keys(results)) if key != "point"]
    well = f"the well {results.attrs['well']}" if "well" in results.attrs else "each well"
    if MADE_UP_NOTES[0] in json.loads(results.attrs.get("well_notes", "[]")):
        well += ", which is made up"
    levels = " and ".join(dict.fromkeys(_noise_level(noise, mode, swept) for mode in ("pp", "ps")))
    varied = f", for each value of {', '.join(swept)}" * bool(swept)
    run = f"PP and PS gathers were modelled from {well}, {levels}{varied}."
    paragraphs = [" ".join([run, *told(results)[:1]]), finding(results)]
    if len(told(results)) > 1:
        paragraphs[0] += " That is the first job; the others are under Scores."
    return Section("Summary", list(filter(None, paragraphs)))


def _noise_level(noise: Mapping[str, object], mode: str, swept: Sequence[str]) -> str:
    for key in (f"{mode}_rms", f"{mode}_snr", "snr"):
        if f"noise.{key}" in swept or "noise" in swept:
            return "at several levels of noise"
        if (value := noise.get(key)) is not None:
            whose = f"{mode.upper()} " * (key != "snr")
            if key.endswith("rms"):
                return f"with {whose}noise of RMS {label(value)}"
            return (
                f"without {whose}noise"
                if value == np.inf
                else f"at a {whose}signal-to-noise ratio of {label(value)}"
            )
    return "with noise"


def finding(results: xr.Dataset) -> str:
    """Return the backends' order by their error in Vp/Vs, as a sentence, or nothing if none has one."""
    ratios = results["error_ratio"].sel(property="vp_vs", window="long")
    means = ratios.mean([dim for dim in ratios.dims if dim != "backend"], skipna=False).to_series().dropna()
    ranked = means.drop("background", errors="ignore").sort_values(kind="stable")
    if ranked.empty:
        return ""
    listed = ", ".join(f"{value:.2f} for {name}" for name, value in ranked.head(_MOST_RANKED).items())
    text = f"The {'mean ' * (ratios.size > means.size)}error in Vp/Vs, as a share of the background's, is {listed}"
    text += f", and more for the other {ranked.size - _MOST_RANKED}." if ranked.size > _MOST_RANKED else "."
    worse = ", ".join(ranked.index[ranked.to_numpy() > 1.005].astype(str))
    warned = (results["warning"] != "") | (results["status"] != "ok")
    doubtful = ", ".join(str(name) for name in results["backend"].values if warned.sel(backend=name).any())
    return (
        text
        + f" Worse than not inverting: {worse}." * bool(worse)
        + f" See the remarks on {doubtful}." * bool(doubtful)
    )
