"""The work that `speed.py` times. Each function returns its seconds and, where there is one, its accuracy."""

import json
import sys
import tempfile
import time
import tracemalloc
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr
import yaml
from timing import best_seconds

from avobench.analysis import score
from avobench.experiments import Study, model_case
from avobench.experiments.cases.case import Case
from avobench.experiments.running.results import write_results
from avobench.experiments.running.sweep import Sweep, run_sweep
from avobench.geodata import Gather, Survey, Well, make_estimate
from avobench.geodata.arrays import Floats
from avobench.geodata.segy.gather_writer import write_gather
from avobench.geodata.wells.las_writer import write_las
from avobench.inversion import Prestack, PyLops
from avobench.inversion.backends.pylops_peer import VELOCITIES_TO_IMPEDANCES
from avobench.synth import engines
from avobench.synth.bruges_library import bruges
from avobench.synth.made_up_wells import MADE_UP_WELLS
from avobench.synth.plane_waves import _impulse_responses
from avobench.synth.strata import Bed, Rock, layered_logs
from avobench.synth.zoeppritz import interfaces, zoeppritz

Result = tuple[float, float | None]
_DRAWS = 100
_SCORED = 100
# The default well, logged deeper.
_WELL = replace(MADE_UP_WELLS["anderson"], base=1057).well("400 ms", 0)


def standard(count: int) -> tuple[Case, Survey]:
    """Return the standard case on a made-up log of 400 ms, and its survey with so many gathers: 100 draws, repeated."""
    with tempfile.TemporaryDirectory() as folder:
        write_las(Path(folder, "well.las"), _WELL)
        case = model_case(
            Study().updated({"realisations": min(count, _DRAWS), "well.path": f"{folder}/well.las"})
        )

    def repeated(gather: Gather) -> Gather:
        traces = gather.traces.drop_vars("realisation").isel(realisation=np.arange(count) % _DRAWS)
        return replace(gather, traces=traces)

    return case, replace(case.survey, pp=repeated(case.survey.pp), ps=repeated(case.survey.require_ps()))


def timed(case: Case, work: Callable[[], xr.Dataset], repeats: int) -> Result:
    kept = []
    seconds = best_seconds(
        lambda: kept.append(work().isel(realisation=slice(_SCORED)).copy(deep=True)), repeats
    )
    return seconds, float(
        score(kept[0], case.reference)["correlation"].sel(property="vp_vs", window="long").mean()
    )


def cold(survey: Survey) -> Survey:
    """Return the survey with new wavelet objects, so that no set-up is found in a cache."""
    pp, ps = (
        replace(gather, wavelet=gather.wavelets[0].scaled(1)) for gather in (survey.pp, survey.require_ps())
    )
    return replace(survey, pp=pp, ps=ps)


def ours(name: str, count: int) -> Result:
    case, survey = standard(count)
    backend = Study().updated({"backends": [name]}).backends[name]
    return timed(case, lambda: backend.invert(cold(survey)), 40 if count == 1 else 8)


def own_backgrounds(count: int) -> Result:
    case, survey = standard(count)
    # Each property drifts along the line in its own way, by up to 2%.
    place = xr.DataArray(np.arange(count) / 50, dims="realisation")
    background = survey.background.expand_dims(realisation=count)
    for turn, name in enumerate(("zp", "zs", "rho"), 1):
        background[name] = background[name] * (
            1 + 0.02 * np.sin(turn * place) * np.cos(10 * turn * background["time"])
        )
    survey = replace(survey, background=background)
    return timed(case, lambda: Prestack().invert(cold(survey)), 1)


def _peer(count: int, solve: Callable[..., Floats], repeats: int) -> Result:
    """Time PyLops' own function, on plain arrays and with the damping that our `pylops` backend would choose."""
    case, survey = standard(count)
    damping = float(PyLops(iterations=1).invert(survey.select({"realisation": slice(1)}))["damping"].item())
    data = np.ascontiguousarray(
        survey.pp.traces.sel(time=slice(*survey.time[[0, -1]] + [-1e-6, 1e-6])).values.T
    )
    wavelet = survey.pp.wavelets[0].at(0.001 * np.arange(1 - survey.time.size // 2, survey.time.size // 2))
    start = np.linalg.solve(VELOCITIES_TO_IMPEDANCES, survey.log_background).T
    vs_vp = (survey.background["zs"] / survey.background["zp"]).values
    answers = []
    seconds = best_seconds(
        lambda: answers.append(
            solve(data, survey.pp.positions, wavelet, start, vs_vp, damping)[..., :_SCORED].copy()
        ),
        repeats,
    )
    estimate = make_estimate(
        survey.select({"realisation": slice(_SCORED)}), VELOCITIES_TO_IMPEDANCES @ answers[0].T
    )
    return seconds, timed(case, lambda: estimate, 1)[1]


def explicit(count: int) -> Result:
    from pylops.avo.prestack import PrestackInversion

    def solve(
        data: Floats, angles: Floats, wavelet: Floats, start: Floats, vs_vp: Floats, damping: float
    ) -> Floats:
        starts = np.repeat(start[..., None], count, axis=2)
        return PrestackInversion(
            data, angles, wavelet, starts, explicit=True, epsI=damping, vsvp=vs_vp, lapack_driver="gelsy"
        )

    return _peer(count, solve, 3 if count == 1 else 1)


def iterative(count: int) -> Result:
    from pylops.avo.prestack import PrestackInversion

    def solve(
        data: Floats, angles: Floats, wavelet: Floats, start: Floats, vs_vp: Floats, damping: float
    ) -> Floats:
        each = (
            PrestackInversion(
                data[..., i], angles, wavelet, start, vsvp=vs_vp, damp=damping**0.5, iter_lim=50
            )
            for i in range(count)
        )
        return np.stack(list(each), axis=-1)

    return _peer(count, solve, 40 if count == 1 else 1)


def coefficients(own: bool) -> Result:
    earth, angles = standard(1)[0].earth, np.arange(0, 31.0, 5)
    upper, lower = interfaces(*(earth.curve(name) for name in ("vp", "vs", "rho")))
    peer = bruges().reflection.zoeppritz_rpp
    return best_seconds(
        lambda: zoeppritz(upper, lower, angles[:, None]) if own else peer(*upper, *lower, angles), 20
    ), None


def write_survey(folder: str, count: int) -> None:
    """Write so many CDPs of PP, up to a thousand of PS, and the configuration that inverts the PP."""
    survey = standard(_DRAWS)[1]
    for mode, gather, size in (("pp", survey.pp, count), ("ps", survey.require_ps(), min(count, 1000))):
        traces = (
            gather.traces.astype(np.float32)
            .isel(realisation=np.arange(size) % _DRAWS)
            .rename(realisation="cdp")
        )
        write_gather(
            Path(folder, f"{mode}.sgy"),
            replace(gather, traces=traces.assign_coords(cdp=np.arange(1, size + 1))),
            [],
        )
    write_las(Path(folder, "well.las"), _WELL)
    well = {"path": f"{folder}/well.las", "cdp": 1}
    Path(folder, "config.yaml").write_text(yaml.safe_dump({"pp": {"path": f"{folder}/pp.sgy"}, "well": well}))


def growth(names: list[str]) -> dict[str, list[tuple[float, int]]]:
    """Return the seconds and the working memory, in bytes, that a log of 0.4 s takes, and one of 4 s."""

    def cost(work: Callable[[], object]) -> tuple[float, int]:
        seconds = best_seconds(work, 2)
        tracemalloc.start()
        work()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return seconds, peak

    def modelled(study: Study) -> Case:
        _impulse_responses.cache_clear()
        engines._recent.clear()
        return model_case(study)

    costs = []
    with tempfile.TemporaryDirectory() as folder:
        for metres in (600, 6000):
            path = Path(folder, f"{metres}.las")
            write_las(
                path, Well("long", layered_logs([Bed(1000, Rock(3000, 2.0, 2300, 0.08))], 1000 + metres, 0))
            )
            study = Study().updated({"well.path": str(path), "realisations": 1, "backends": names})
            survey = model_case(study).survey
            models = {"primaries": study, "full-wave modelling": study.updated({"physics": "full_wave"})}
            costs.append({name: cost(partial(modelled, one)) for name, one in models.items()})
            costs[-1] |= {
                f"`{name}`": cost(lambda b=backend, s=survey: b.invert(cold(s)))
                for name, backend in study.backends.items()
            }
    return {name: [costs[0][name], costs[1][name]] for name in costs[0]}


def jobs(traces: str) -> list[float]:
    """Return the time of a job in a sweep, with its share of the table of results, and that of its inversions."""
    keys = {"backends": ["two_step", "prestack", "joint"], "realisations": 10, "write.traces": traces}
    costs = []
    for count in (2, 50):  # the first warms the caches
        with tempfile.TemporaryDirectory() as out:
            start = time.perf_counter()
            run_sweep(Sweep.of(keys, {"noise.snr": np.linspace(2, 8, count).tolist()}), Path(out))
            inversions = float(write_results(Path(out))["seconds"].sum())
            costs = [(time.perf_counter() - start) / count, inversions / count]
    return costs


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(json.dumps(globals()[sys.argv[1]](*json.loads(sys.argv[2]))))
