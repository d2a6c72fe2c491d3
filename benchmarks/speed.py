"""Time avobench beside its peers, on the same gathers and one thread, with accuracy and peak memory.

Every measurement runs in a process of its own. Name some rows to run only those.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import workloads
import xarray as xr

from avobench.experiments.settings.catalogue import BACKENDS

COMMAND = str(Path(sys.executable).with_name("avobench"))
_TUNED = "the same, against PyLops with LAPACK's quicker `gelsy`"


class Cost(NamedTuple):
    """Seconds, the process' peak memory in MB, and the Vp/Vs correlation where there is one."""

    seconds: float
    megabytes: float
    correlation: float | None = None

    def __str__(self) -> str:
        accuracy = "" if self.correlation is None else f", r = {self.correlation:.3f}"
        return f"{self.seconds:.3g} s, {self.megabytes:.0f} MB{accuracy}"


def process(*arguments: object) -> tuple[Cost, str]:
    """Run a command on one thread, and return its whole cost and its output."""
    start = time.perf_counter()
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    with tempfile.TemporaryFile("w+") as output:
        child = subprocess.Popen([str(a) for a in arguments], stdout=output, stderr=output, env=environment)
        _, status, usage = os.wait4(child.pid, 0)
        output.seek(0)
        text = output.read()
    if status:
        sys.exit(text)
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024), text


def workload(name: str, *arguments: object) -> tuple[Cost, list | dict]:
    """Run a function of `workloads` in a process of its own, and return that one's cost and the result."""
    whole, output = process(sys.executable, workloads.__file__, name, json.dumps(arguments))
    return whole, json.loads(output.splitlines()[-1])


def measured(name: str, *arguments: object) -> Cost:
    """Return the cost of a workload, whose time leaves out its preparation."""
    whole, (seconds, correlation) = workload(name, *arguments)
    return Cost(seconds, whole.megabytes, correlation)


def best_in_turn(*sides: Callable[[], Cost], rounds: int = 3) -> list[Cost]:
    """Return each side's best cost. They take turns, so that a slow spell of the machine hits all alike."""
    costs = [[side() for side in sides] for _ in range(rounds)]
    return [min(column, key=lambda cost: cost.seconds) for column in zip(*costs, strict=True)]


def versus(case: str, ours: Cost, peer: Cost, target: str = "") -> None:
    print(f"| {case} | {ours} | {peer} | {peer.seconds / ours.seconds:.3g}× | {target} |", flush=True)


def shared() -> None:
    ours, joint, peer, tuned_peer, limit = best_in_turn(
        partial(measured, "ours", "prestack", 10_000),
        partial(measured, "ours", "joint", 10_000),
        partial(measured, "explicit", 10_000),
        partial(measured, "explicit", 10_000, "gelsy"),
        partial(measured, "product", 10_000),
    )
    versus("`prestack`, 10,000 gathers, one background", ours, peer, "30×")
    versus(_TUNED, ours, tuned_peer)
    versus("the same, against one float32 matrix product of that size", ours, limit)
    versus("`joint`, the same, against `prestack`", joint, ours, "0.5×")


def single() -> None:
    rows = {
        "`prestack`, one gather, against 50 iterations": (("ours", "prestack", 1), ("iterative", 1), "1×"),
        "`prestack`, 1,000 gathers, a background each": (
            ("own_backgrounds", 1000),
            ("iterative", 1000),
            "3×",
        ),
        "`coupled`, one gather, against the explicit solve of PP": (
            ("ours", "coupled", 1),
            ("explicit", 1, "gelsy"),
            "0.1 s or 8×",
        ),
        "exact PP and PS for a log, against bruges' PP": (
            ("coefficients", True),
            ("coefficients", False),
            "5×",
        ),
    }
    for case, (ours, peer, target) in rows.items():
        versus(case, *best_in_turn(partial(measured, *ours), partial(measured, *peer)), target)


def volumes() -> None:
    with tempfile.TemporaryDirectory() as folder:

        def invert() -> Cost:
            with tempfile.TemporaryDirectory(dir=folder) as out:
                return process(COMMAND, "invert", "-cd", folder, f"out={out}")[0]

        workload("write_survey", folder, 20_000)
        peers = (partial(measured, "explicit", 20_000, driver) for driver in (None, "gelsy"))
        ours, peer, tuned_peer = best_in_turn(invert, *peers)
        versus("`avobench invert`, 20,000 gathers, against the solve alone", ours, peer, "3×")
        versus(_TUNED, ours, tuned_peer)
        workload("write_survey", folder, 130_000)
        gigabytes = Path(folder, "pp.sgy").stat().st_size / 1e9
        print(f"| `avobench invert` on {gigabytes:.1f} GB | {invert()} | | | 1,000 MB |")


def workers() -> None:
    def run(count: int, whole: bool) -> Cost:
        with tempfile.TemporaryDirectory() as out:
            keys = (
                "backends=[coupled]",
                f"realisations={1000 if whole else 200}",
                f"compute.workers={count}",
            )
            cost = process(COMMAND, "run", *keys, f"out={out}")[0]
            return (
                cost
                if whole
                else cost._replace(seconds=xr.load_dataset(f"{out}/results.nc")["seconds"].item())
            )

    costs = best_in_turn(partial(run, 2, False), partial(run, 1, False))
    versus("`coupled`, 200 realisations: two workers against one", *costs, "1.6×")
    versus("the whole `avobench run`, with 1,000", run(2, True), run(1, True))


def commands() -> None:
    with tempfile.TemporaryDirectory() as folder:
        sweep = ("run", "-m", "backends=[prestack]", "realisations=2")
        rows = {
            "`avobench --help`": (("--help",), "1 s"),
            "`avobench list`": (("list",), "1 s"),
            "`avobench run`": (("run", f"out={folder}/a"), "15 s, 1,000 MB"),
            "a sweep of 50 jobs": ((*sweep, "seed=range(50)", f"out={folder}/b"), ""),
            "a sweep of 1,000 jobs": ((*sweep, "seed=range(1000)", f"out={folder}/c"), "flat memory"),
        }
        for case, (arguments, target) in rows.items():
            print(f"| {case} | {process(COMMAND, *arguments)[0]} | | | {target} |", flush=True)


def length() -> None:
    print("\n| 4 s against 0.4 s (target: 15×) | time | working memory |\n| --- | --- | --- |")
    for name, (seconds, memory) in workload("growth", list(BACKENDS))[1].items():
        print(f"| {name} | {seconds:.1f}× | {memory:.1f}× |")


ROWS: dict[str, Callable[[], None]] = {
    f.__name__: f for f in (shared, single, volumes, workers, commands, length)
}

if __name__ == "__main__":
    print("| case | avobench | peer | speed-up | target |\n" + "| --- " * 5 + "|")
    for row in sys.argv[1:] or ROWS:
        ROWS[row]()
