"""The colour and dashes of each backend, the same in every figure, and its name in words."""

import zlib
from collections.abc import Sequence

# Okabe and Ito's colours, then Tol's: both sets stay distinct for colour-blind readers.
BACKEND_COLOURS = {
    "background": "#8C8C8C",
    "map_only": "#555555",
    "poststack": "#DDCC77",
    "two_step": "#E69F00",
    "prestack": "#0072B2",
    "joint": "#D55E00",
    "joint_warped": "#CC6677",
    "coupled": "#009E73",
    "waveform": "#661100",
    "stack_pp": "#56B4E9",
    "stack_ps": "#B8860B",
    "stack_joint": "#882255",
    "svd_pp": "#332288",
    "svd_ps": "#999933",
    "svd_joint": "#AA4499",
    "pylops": "#CC79A7",
    "pylops_joint": "#44AA99",
}
# Each of these often equals one listed before it, which a solid curve would hide.
_DASHED, _DOTTED = (6.0, 2.0), (1.2, 2.5)
BACKEND_DASHES = {
    "map_only": _DOTTED,
    "joint_warped": _DOTTED,
    "coupled": _DASHED,
    "waveform": _DOTTED,
    "svd_pp": _DASHED,
    "svd_joint": _DASHED,
}
BACKEND_TITLES = {
    "map_only": "time map alone",
    "two_step": "two-step",
    "joint_warped": "joint after a warp",
    "stack_pp": "PP weighted stack",
    "stack_ps": "PS weighted stack",
    "stack_joint": "joint weighted stack",
    "svd_pp": "PP SVD",
    "svd_ps": "PS SVD",
    "svd_joint": "joint SVD",
    "pylops": "PyLops",
    "pylops_joint": "joint PyLops",
}
SPARE_COLOURS = ("#6A3D9A", "#8C510A", "#01665E", "#7B68B5", "#EE3377")


def colours_of(names: Sequence[str]) -> dict[str, str]:
    """Return each backend's colour. A user's backend gets a spare one by its name, or the next that is free."""
    colours = {name: BACKEND_COLOURS[name] for name in names if name in BACKEND_COLOURS}
    for name in (name for name in names if name not in BACKEND_COLOURS):
        start = zlib.crc32(name.encode()) % len(SPARE_COLOURS)
        order = SPARE_COLOURS[start:] + SPARE_COLOURS[:start]
        colours[name] = next((colour for colour in order if colour not in colours.values()), order[0])
    return {name: colours[name] for name in names}
