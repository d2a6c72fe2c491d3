"""Print what the blocky and lateral priors gain, beside PyLops' own at the setting that suits the truth best."""

import tempfile
import warnings
from collections.abc import Iterable
from itertools import product
from pathlib import Path

import numpy as np
import xarray as xr
import yaml
from pylops.avo.prestack import PrestackInversion

from avobench.analysis import score
from avobench.analysis.scores import band_limited
from avobench.experiments import Study, model_case, synth
from avobench.experiments.field.commands import invert_volumes
from avobench.experiments.field.located_wells import locate_wells
from avobench.experiments.field.plan import make_plan
from avobench.experiments.field.sources import open_sources
from avobench.experiments.field.ties import tie_sources
from avobench.experiments.overrides import flatten
from avobench.geodata import Survey, make_estimate
from avobench.inversion import Background, Joint, Prestack
from avobench.inversion.pylops_peer import VELOCITIES_TO_IMPEDANCES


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


def blocky() -> None:
    case = model_case(Study().updated({"well": "blocky", "realisations": 5}))

    def error(estimate: xr.Dataset) -> float:
        return float(score(estimate, case.reference)["rmse"].sel(property="vp_vs", window="long").mean())

    def peer(**options: float) -> float:
        return error(pylops(case.survey, **options))

    print("| blocky model, SNR 4: RMS error of Vp/Vs | smooth | blocky | change |\n" + "| --- " * 4 + "|")
    row("`background`", *[error(Background().invert(case.survey))] * 2)
    for name, backend in (("`prestack`", Prestack), ("`joint`", Joint)):
        row(name, error(backend().invert(case.survey)), error(backend(blockiness=1).invert(case.survey)))
    smooth = min(peer(damp=damp, iter_lim=100) for damp in np.geomspace(0.03, 1, 11))
    weights = product((0.1, 0.2, 0.3, 0.5, 1), (0.02, 0.035, 0.05, 0.08, 0.12), (10, 20, 40))
    sharp = min(
        peer(epsR=0, epsRL1=l1, mu=mu, niter_outer=steps, niter_inner=1, iter_lim=20)
        for mu, l1, steps in weights
    )
    row("PyLops, tuned", smooth, sharp)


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
    sources = open_sources(study)
    ties, wells = tie_sources(study, sources, locate_wells(study, sources[0].volume.locations))
    survey = make_plan(study, sources, wells, ties, False).survey(np.arange(truth.sizes["cdp"]))[0]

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
        "\n| generated line, SNR 2: RMS error of Vp/Vs | alone | continuous | change | at the channels' edges |"
    )
    print("| --- " * 5 + "|")
    for name, (alone, together) in results.items():
        row(name, alone[0], together[0], f" {alone[1]:.4f} to {together[1]:.4f} |")


def row(name: str, before: float, after: float, more: str = "") -> None:
    print(f"| {name} | {before:.4f} | {after:.4f} | {after / before - 1:+.0%} |{more}", flush=True)


if __name__ == "__main__":
    blocky()
    with tempfile.TemporaryDirectory() as scratch:
        lateral(Path(scratch))
