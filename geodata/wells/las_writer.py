"""Writing a well's logs as LAS."""

from pathlib import Path

import numpy as np

from ..arrays import step_of
from ..files import atomic
from ..tables.text import printable
from ..well import Well

_CURVES = {
    "depth": ("DEPT", "M", "Measured depth"),
    "vp": ("VP", "m/s", "P velocity"),
    "vs": ("VS", "m/s", "S velocity"),
    "rho": ("RHOB", "kg/m3", "Bulk density"),
}


def write_las(path: Path, well: Well) -> None:
    """Write the logs as LAS 2.0 in SI, to four decimals, with the well's name and notes."""
    import lasio

    las = lasio.LASFile()
    las.well["WELL"].value = printable(" ".join(well.name.split()))
    las.other = "\n".join(f"Note: {' '.join(note.split())}" for note in well.notes)
    for name, (mnemonic, unit, description) in _CURVES.items():
        las.append_curve(mnemonic, well.logs[name].values, unit, description)
    depth = well.logs["depth"].values
    # The standard marks uneven sampling by a step of zero.
    step = step_of(depth) if np.ptp(np.diff(depth)) < 1e-6 else 0.0
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8") as file:
        las.write(file, version=2.0, fmt="%.4f", STEP=f"{step:.4f}")
