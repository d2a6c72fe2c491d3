"""Ties as files: stored for redrawing, and as wavelets that other runs can read."""

import json
from pathlib import Path

import numpy as np
import xarray as xr

from ...geodata.files import atomic, write_csv
from ...geodata.gather import MODES, Mode
from ...geodata.units import axis
from ...geodata.wavelet import Wavelet
from ...inversion.well_tie.tie import Tie
from .ties import Ties


def write_tie_files(folder: Path, ties: Ties) -> None:
    """Write `tie.csv`, and each distinct wavelet from near to far as `wavelets/pp_1.txt` and so on."""
    write_csv(folder / "tie.csv", ties.table())
    for mode, tie in ties.by_mode.items():
        for number, wavelet in enumerate(dict.fromkeys(tie.wavelets), 1):
            with atomic(folder / "wavelets" / f"{mode}_{number}.txt") as scratch:
                np.savetxt(
                    scratch,
                    np.c_[wavelet.time, wavelet.amplitude],
                    "%.9g",
                    "\t",
                    header="time (s)\tamplitude",
                    comments="",
                )


def tie_groups(ties: Ties) -> dict[str, xr.Dataset]:
    """Return the ties as groups of a NetCDF tree."""
    groups = {}
    for mode, tie in ties.by_mode.items():
        distinct = list(dict.fromkeys(tie.wavelets))
        facts = vars(tie) | {
            "wavelets": [distinct.index(wavelet) for wavelet in tie.wavelets],
            "stacks": None,
        }
        facts = {key: np.asarray(value).tolist() for key, value in facts.items()}
        groups[f"ties/{mode}"] = xr.Dataset(attrs={"wells": json.dumps(ties.names), "tie": json.dumps(facts)})
        groups |= {f"ties/{mode}/stack_{index}": stack for index, stack in enumerate(tie.stacks)}
        for index, wavelet in enumerate(distinct):
            groups[f"ties/{mode}/wavelet_{index}"] = xr.Dataset(
                {"amplitude": ("time", wavelet.amplitude)}, axis("time", wavelet.time)
            )
    return groups


def stored_ties(tree: xr.DataTree) -> Ties:
    """Return the ties that `tie_groups` stored."""
    by_mode: dict[Mode, Tie] = {}
    names = []
    for mode in MODES[: len(tree.children["ties"].children)]:
        node = tree.children["ties"].children[mode]
        names, facts = json.loads(node.attrs["wells"]), json.loads(node.attrs["tie"])
        parts = {name: child.to_dataset() for name, child in node.children.items()}
        wavelets = {
            i: Wavelet(parts[f"wavelet_{i}"]["time"].values, parts[f"wavelet_{i}"]["amplitude"].values)
            for i in facts["wavelets"]
        }
        facts["wavelets"] = tuple(wavelets[index] for index in facts["wavelets"])
        facts["stacks"] = tuple(parts[f"stack_{index}"] for index in range(len(names)))
        facts |= {key: np.array(facts[key]) for key in ("usable", "angles", "rejected")}
        by_mode[mode] = Tie(**facts)
    return Ties(names, by_mode)
