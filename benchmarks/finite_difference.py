"""Compare the full-wave generator with Deepwave's elastic finite differences on a piece of a real well.

One shot over flat layers, slant-stacked, gives the plane-wave response at every slowness. Depths are from the
top of the logs, and spectra follow NumPy's `rfft`.
"""

import argparse
import sys
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import RegularGridInterpolator
from scipy.ndimage import gaussian_filter1d

from avobench.analysis.style import PEN_COLOURS, journal_style, sheet, with_legend
from avobench.experiments import model_case
from avobench.geodata import InputError
from avobench.geodata.arrays import Complexes, Floats
from avobench.geodata.gather import Mode
from avobench.synth import Earth, Effects, angle_gather, full_wave_gather, ricker
from avobench.synth.kennett import LayerStack, reflectivity

try:
    import deepwave
    import torch
except ImportError:
    sys.exit('This benchmark needs Deepwave. Run: pip install ".[validation]"')

WELL = {"well": "force_31_3-4", "well.top": 1400, "well.base": 1550}
PEAK = 30.0  # Hz, of the Ricker wavelet
STEP, RECORD, SIZE = 0.002, 1.1, 1024  # s, s, and the samples of a transform
FREQUENCY = np.fft.rfftfreq(SIZE, STEP)[1:206]  # to 100 Hz
INTERCEPT = np.arange(-0.04, 0.35, 0.0005)  # s
SOURCE, RECEIVERS, ABSORBING = -16.0, -8.0, 24.0  # m: two depths, and the border's thickness
ACROSS, SPREAD = 8.0, 2400.0  # m: a cell's width, and the longest offset
PRIMARIES = Effects(transmission=False, multiples=False, conversions=False)
CASES: list[tuple[Mode, int]] = [("pp", angle) for angle in (0, 10, 20, 30, 40)]
CASES += [("ps", angle) for angle in (10, 20, 30, 40)]


class Shot(NamedTuple):
    """Particle velocities by component (down, across), offset and time, on cells of a height in m."""

    direct: Floats
    reflected: Floats
    cell: float


def shoot(earth: Earth, cell: float) -> Shot:
    """Model a shot over the logs, and one in their top rock alone, which is the direct wave."""
    depth = earth.curve("depth") - earth.curve("depth")[0]
    direct = _record(earth, np.arange(SOURCE - 8, 0, cell), cell)
    whole = _record(earth, np.arange(SOURCE - 8, depth[-1] + 8, cell), cell)
    return Shot(direct, whole - direct, cell)


def _record(earth: Earth, nodes: Floats, cell: float) -> Floats:
    margin, count = 4, round(SPREAD / ACROSS)
    depth = earth.curve("depth") - earth.curve("depth")[0]
    columns = (np.interp(nodes, depth, earth.curve(name)) for name in ("vp", "vs", "rho"))
    model = (torch.tensor(column).float()[:, None].repeat(1, count + margin) for column in columns)
    source, row = (round((level - nodes[0]) / cell) for level in (SOURCE, RECEIVERS))
    line = torch.tensor([[[row, margin + index] for index in range(count - 1)]])
    pulse = 1e9 * deepwave.wavelets.ricker(1.2 * PEAK, round(RECORD / STEP), STEP, 0.05)
    output = deepwave.elastic(
        *deepwave.vpvsrho_to_lambmubuoyancy(*model),
        grid_spacing=[cell, ACROSS],
        dt=STEP,
        sources={"pressure_rate": (pulse[None, None], torch.tensor([[[source, margin]]]))},
        receivers={"y": line, "x": line},
        pml_width=[round(ABSORBING / cell)] * 2 + [20, 20],
        pml_freq=PEAK,
        max_vel=float(earth.curve("vp").max()),
        time_pad_frac=0.2,
    )
    return torch.cat([output.receiver_amplitudes_y, output.receiver_amplitudes_x]).double().numpy()


def _slant_stack(record: Floats, slowness: Floats, spread: float) -> Complexes:
    """Return both components by slowness and frequency, using the shot's symmetry for negative offsets."""
    spectra = np.fft.rfft(record, SIZE)[..., 1 : FREQUENCY.size + 1]
    # The grid is staggered: the horizontal component lies half a cell further out.
    offset = ACROSS * (np.arange(record.shape[1]) + np.array([[0], [0.5]]))
    weight = np.sin(np.pi * np.clip(1 - offset / spread, 0, 0.5)) ** 2 * np.where(offset == 0, 1, 2)
    down, across = spectra * weight[..., None]
    phase = 2 * np.pi * offset[:, None, :, None] * slowness[:, None, None] * FREQUENCY
    return np.stack([(down * np.cos(phase[0])).sum(1), (1j * across * np.sin(phase[1])).sum(1)])


def measured(earth: Earth, shot: Shot, slowness: Floats, spread: float = SPREAD) -> dict[Mode, Complexes]:
    """Return the shot's PP and PS responses at the top of the logs, in units whose square is energy flux."""
    vp, vs, p = earth.curve("vp")[0], earth.curve("vs")[0], slowness[:, None]
    cos_p, cos_s = np.sqrt(1 - (p * vp) ** 2), np.sqrt(1 - (p * vs) ** 2)
    rising_p, rising_s = (2j * np.pi * FREQUENCY * q for q in (cos_p / vp, cos_s / vs))
    lower = RECEIVERS + shot.cell / 2  # where the vertical component lies
    incident = _slant_stack(shot.direct, slowness, spread)[0] / cos_p * np.exp(rising_p * lower)
    # Aki and Richards' polarisations of rising P and S waves, as columns.
    motion = np.array(
        [
            [-cos_p * np.exp(rising_p * lower), p * vs * np.exp(rising_s * lower)],
            [p * vp * np.exp(rising_p * RECEIVERS), cos_s * np.exp(rising_s * RECEIVERS)],
        ]
    )
    unmix = np.linalg.inv(motion.transpose(2, 3, 0, 1))
    pp, ps = np.einsum("pfwc,cpf->wpf", unmix, _slant_stack(shot.reflected, slowness, spread)) / incident
    return {"pp": pp, "ps": ps * np.sqrt(vs * cos_s / (vp * cos_p))}


def recursion(earth: Earth, slowness: Floats, effects: Effects) -> dict[Mode, Complexes]:
    """Return our responses, with a layer for each log sample."""
    depth = earth.curve("depth")
    thickness = np.diff(np.concatenate([depth[:1], (depth[:-1] + depth[1:]) / 2, depth[-1:]]))
    layers = LayerStack(thickness, *(earth.curve(name) for name in ("vp", "vs", "rho")))
    pp, ps = reflectivity(layers, slowness, FREQUENCY, effects)[:, 0]
    return {"pp": pp, "ps": ps}


def traces(responses: Complexes, peak: float = PEAK) -> Floats:
    """Return responses in intercept time, under a Ricker wavelet of height 1."""
    wavelet = 2 / np.sqrt(np.pi) * FREQUENCY**2 / peak**3 * np.exp(-((FREQUENCY / peak) ** 2))
    waves = np.exp(2j * np.pi * FREQUENCY[:, None] * INTERCEPT)
    return 2 * FREQUENCY[0] * ((responses * wavelet) @ waves).real


def at_angle(
    earth: Earth, responses: Complexes, slowness: Floats, mode: Mode, angle: float, time: Floats
) -> Floats:
    """Return the trace at one angle in vertical time, by ray theory and without the generator's own mapping."""
    logs = earth.curve("depth")
    depth = np.arange(-100, 600, 0.25)
    vp, vs = (np.interp(depth, logs - logs[0], earth.curve(name)) for name in ("vp", "vs"))
    up = vs if mode == "ps" else vp

    def delay(p: float) -> Floats:
        rate = sum(np.sqrt(np.maximum(0, v**-2.0 - p**2)) for v in (vp, up))
        total = cumulative_trapezoid(rate, depth, initial=0)
        return total - np.interp(0, depth, total)

    z = np.interp(time - earth.curve("ps_time" if mode == "ps" else "time")[0], delay(0), depth)
    down_v, up_v = (np.interp(z, depth, 1 / gaussian_filter1d(1 / v, 16)) for v in (vp, up))  # over 4 m
    p = np.sin(np.radians(angle)) / down_v
    cos_down, cos_up = (np.sqrt(1 - (p * v) ** 2) for v in (down_v, up_v))
    # A wavelet shortened by this factor has its own length again in vertical time.
    squeeze = np.mean((cos_down / down_v + cos_up / up_v) / (1 / down_v + 1 / up_v))
    intercept = RegularGridInterpolator((slowness, depth), [delay(one) for one in slowness])((p, z))
    panel = RegularGridInterpolator(
        (slowness, INTERCEPT), traces(responses, PEAK / squeeze), "linear", False, 0
    )
    return panel((p, intercept)) * np.sqrt(down_v * cos_down / (up_v * cos_up))


def misfit(trace: Floats, reference: Floats) -> str:
    """Return the RMS difference over the reference's RMS. Nothing is scaled or shifted to fit."""
    return f"{np.linalg.norm(trace - reference) / np.linalg.norm(reference):.1%}"


def _print_row(*cells: str, heading: bool = False) -> None:
    print("\n" * heading + f"| {' | '.join(cells)} |" + ("\n" + "| --- " * len(cells) + "|") * heading)


def compare_plane_waves(earth: Earth, shots: list[Shot], figure: Path | None) -> None:
    """Print the misfits at constant slowness, and draw the traces."""
    slowness = np.sin(np.radians([angle for _, angle in CASES])) / earth.curve("vp")[0]
    responses = [measured(earth, shot, slowness) for shot in shots]
    responses += [measured(earth, shots[-1], slowness, SPREAD / 2)]
    responses += [recursion(earth, slowness, effects) for effects in (Effects(), PRIMARIES)]
    *grids, short, ours, primaries = (
        np.array([traces(one[mode][index]) for index, (mode, _) in enumerate(CASES)]) for one in responses
    )
    cells = (f"{shot.cell:g} m cells" for shot in shots)
    _print_row("plane wave", *cells, "half the spread", "primaries alone", heading=True)
    for index, (mode, angle) in enumerate(CASES):
        fits = (misfit(ours[index], grid[index]) for grid in (*grids, short))
        _print_row(f"{mode.upper()} {angle}°", *fits, misfit(primaries[index], grids[-1][index]))
    if figure:
        _draw(grids[-1], ours, primaries, figure)


def compare_gathers(earth: Earth, shot: Shot) -> None:
    """Print the misfits at constant angle, with two controls that tell the physics from the mapping."""
    slowness = np.linspace(0, 0.65 / earth.curve("vp").min(), 120)
    responses = [measured(earth, shot, slowness)]
    responses += [recursion(earth, slowness, effects) for effects in (Effects(), PRIMARIES)]
    controls = "recursion, mapped alike", "the two mappings on primaries"
    _print_row("gather", "`full_wave_gather`", "primaries alone", *controls, heading=True)
    for mode, angle in CASES:
        arguments = earth, mode, [angle], ricker(PEAK, 0.001), 0.001
        full, plain = full_wave_gather(*arguments), angle_gather(*arguments).traces.values[0]
        theirs, ours, primaries = (
            at_angle(earth, one[mode], slowness, mode, angle, full.samples) for one in responses
        )
        fits = (misfit(trace, theirs) for trace in (full.traces.values[0], plain, ours))
        _print_row(f"{mode.upper()} {angle}°", *fits, misfit(primaries, plain))


def _draw(theirs: Floats, ours: Floats, primaries: Floats, path: Path) -> None:
    shown: list[tuple[Mode, int]] = [("pp", 0), ("pp", 30), ("ps", 10), ("ps", 30)]
    time = 1000 * INTERCEPT
    with journal_style():
        figure, axes = sheet(1, len(shown), (7.5, 4.2))
        for panel, (mode, angle) in zip(axes, shown, strict=True):
            index = CASES.index((mode, angle))
            panel.plot(theirs[index], time, color="0.75", lw=3.5, label="finite differences (Deepwave)")
            panel.plot(ours[index], time, color=PEN_COLOURS[0], lw=1, label="recursion, all effects")
            panel.plot(primaries[index], time, "--", color=PEN_COLOURS[1], lw=1, label="primaries alone")
            panel.set(title=f"{mode.upper()} at {angle}°", xlabel="Amplitude", ylim=(300, time[0]))
        axes[0].set_ylabel("Intercept time (ms)")
        with_legend(figure).savefig(path, dpi=190)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=float, nargs="+", choices=[4, 2, 1, 0.5, 0.25], default=[2, 1, 0.5])
    parser.add_argument("--figure", type=Path, help="the image to write")
    arguments = parser.parse_args()
    try:
        earth = model_case(WELL | {"realisations": 1}).earth
    except InputError as error:
        sys.exit(str(error))
    torch.set_flush_denormal(True)  # the quiet rock ahead of the waves is otherwise very slow
    # Deepwave sizes cells for waves that travel sideways; ours are long in that direction.
    warnings.filterwarnings("ignore", "At least six grid cells|.*stable internal time step")
    shots = []
    for cell in sorted(arguments.cells, reverse=True):
        print(f"Modelling on {cell:g} m cells", file=sys.stderr, flush=True)
        shots.append(shoot(earth, cell))
    compare_plane_waves(earth, shots, arguments.figure)
    compare_gathers(earth, shots[-1])


if __name__ == "__main__":
    main()
