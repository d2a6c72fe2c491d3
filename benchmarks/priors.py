"""Print what the blocky and lateral priors gain, beside PyLops' own at the setting that suits the truth best."""

import tempfile
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import xarray as xr
import yaml
from pylops.avo.prestack import PrestackInversion

from avobench.analysis import score
from avobench.analysis.reference import band_limited
from avobench.experiments import Study, model_case, synth
from avobench.experiments.cases.case import Case
from avobench.experiments.field.commands import invert_volumes
from avobench.experiments.field.inputs import open_and_tie
from avobench.experiments.field.plan import make_plan
from avobench.experiments.settings.dotted_keys import flatten
from avobench.geodata import Survey, Well, make_estimate
from avobench.geodata.wells.las_writer import write_las
from avobench.inversion import Background, Joint, Prestack
from avobench.inversion.backends.pylops_peer import VELOCITIES_TO_IMPEDANCES
from avobench.synth.strata import Bed, Rock, layered_logs


def pylops(survey: Survey, **options: float) -> xr.Dataset:
    """Return PyLops' inversion of realisations, or of a line, from the survey's background."""
    data = survey.pp.traces.sel(time=survey.time, method="nearest").fillna(0).values.astype(float)
    wavelet = survey.pp.wavelets[0].at((survey.time[1] - survey.time[0]) * np.arange(-80, 81))
    start = np.broadcast_to(
        np.linalg.inv(VELOCITIES_TO_IMPEDANCES) @ survey.log_background, (len(data), 3, data.shape[2])
    )
    vs_vp = np.exp(start[..., 1, :] - start[..., 0, :]).reshape(-1, survey.time.size).mean(axis=0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        answer = PrestackInversion(
            data.T.copy(), survey.pp.positions, wavelet, start.T.copy(), vsvp=vs_vp, **options
        )
    return make_estimate(survey, VELOCITIES_TO_IMPEDANCES @ answer.T)


def random_blocks(seed: int, folder: Path) -> dict[str, object]:
    """Write a well of 13 even beds, 8 to 45 m thick, whose Vp and Vp/Vs are unrelated. Return its keys."""
    random = np.random.default_rng(seed)
    tops = 1000 + np.cumsum(np.r_[0, random.uniform(8, 45, 12)])
    vp, vp_vs, scatter = random.normal((3000, 2, 1), (250, 0.17, 0.02), (tops.size, 3)).T
    beds = [
        Bed(top, Rock(*rock)) for top, *rock in zip(tops, vp, vp_vs, 310 * vp**0.25 * scatter, strict=True)
    ]
    write_las(path := folder / f"{seed}.las", Well("blocks", layered_logs(beds, tops[-1] + 30, 0)))
    return {"well.path": str(path)}


def blocky(folder: Path) -> None:
    def error(cases: list[Case], invert: Callable[[Survey], xr.Dataset]) -> float:
        errors = (score(invert(case.survey), case.reference)["rmse"] for case in cases)
        return float(np.mean([each.sel(property="vp_vs", window="long").mean() for each in errors]))

    smooth = [partial(pylops, damp=damp, iter_lim=100) for damp in np.geomspace(0.03, 1, 11)]
    sharp = [
        partial(pylops, epsR=0, epsRL1=l1, mu=mu, niter_outer=steps, niter_inner=1, iter_lim=20)
        for mu, l1, steps in product((0.1, 0.2, 0.3, 0.5, 1), (0.02, 0.035, 0.05, 0.08, 0.12), (10, 20, 40))
    ]
    earths = {
        "the `blocky` well": [{"well": "blocky", "realisations": 5}],
        "six random blocky wells": [
            random_blocks(seed, folder) | {"realisations": 2} for seed in range(100, 106)
        ],
    }
    for title, wells in earths.items():
        cases = [model_case(Study().updated(keys)) for keys in wells]
        print(f"| {title}, SNR 4: RMS error of Vp/Vs | smooth | blocky | change |\n" + "| --- " * 4 + "|")
        row("`background`", *[error(cases, Background().invert)] * 2)
        for name, backend in (("`prestack`", Prestack), ("`joint`", Joint)):
            row(name, error(cases, backend().invert), error(cases, backend(blockiness=1).invert))
        row("PyLops, tuned", *(min(error(cases, peer) for peer in peers) for peers in (smooth, sharp)))
        print()


def lateral(folder: Path) -> None:
    truth = synth({"line": "anderson", "noise.snr": 2}, out=folder)["truth"].to_dataset()
    keys = flatten(yaml.safe_load((folder / "survey.yaml").read_text()))
    log = band_limited(truth, (80, 110))["vp_vs"].isel(time=slice(25, -25))
    in_channel = truth["channel_thickness"] > 0
    edges = (in_channel != in_channel.shift(cdp=1, fill_value=False)) | (
        in_channel != in_channel.shift(cdp=-1, fill_value=False)
    )
    at_edges = edges & (abs(log["time"] - truth["target_time"]) < 0.006)

    def errors(estimate: xr.Dataset) -> np.ndarray:
        squares = (band_limited(estimate[["vp_vs"]], (80, 110))["vp_vs"].interp(time=log["time"]) - log) ** 2
        return np.sqrt([float(squares.mean()), float(squares.where(at_edges).mean())])

    def ours(name: str, continuity: float | None) -> np.ndarray:
        study = Study().updated(keys | {"backends": [name], f"backends.{name}.continuity_cdps": continuity})
        invert_volumes(study, out := folder / f"{name}_{continuity}")
        return errors(xr.load_dataset(out / "volumes.nc"))

    study = Study().updated(keys | {"ps.path": None})
    survey = make_plan(study, open_and_tie(study), False).survey(np.arange(truth.sizes["cdp"]))[0]

    def tuned(settings: Iterable[dict[str, float]]) -> np.ndarray:
        return min((errors(pylops(survey, iter_lim=50, **each)) for each in settings), key=lambda e: e[0])

    results = {}
    for name in ("prestack", "joint"):
        alone = ours(name, None)
        results |= {f"`{name}`, `continuity_cdps={cdps}`": (alone, ours(name, cdps)) for cdps in (10, 30)}
    dampings = (0.03, 0.1, 0.2, 0.3, 0.5, 1)
    results["PyLops, tuned"] = (
        tuned({"damp": damp} for damp in dampings),
        tuned({"damp": damp, "epsR": weight} for damp, weight in product(dampings, (0.1, 0.3, 1, 3, 10))),
    )
    print(
        "| generated line, SNR 2: RMS error of Vp/Vs | alone | continuous | change | at the channels' edges |"
    )
    print("| --- " * 5 + "|")
    for name, (alone, together) in results.items():
        row(name, alone[0], together[0], f" {alone[1]:.4f} to {together[1]:.4f} |")


def row(name: str, before: float, after: float, more: str = "") -> None:
    print(f"| {name} | {before:.4f} | {after:.4f} | {after / before - 1:+.0%} |{more}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        blocky(Path(scratch))
        lateral(Path(scratch, "line"))
