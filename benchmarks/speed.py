"""Time avobench beside its peers, on the same gathers and one BLAS thread, with accuracy and peak memory.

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

from avobench.experiments.settings.catalogue import BACKENDS

COMMAND = str(Path(sys.executable).with_name("avobench"))


class Cost(NamedTuple):
    """Seconds, the process' peak memory in MB, and the Vp/Vs correlation where there is one."""

    seconds: float
    megabytes: float
    correlation: float | None = None

    def __str__(self) -> str:
        accuracy = "" if self.correlation is None else f", r = {self.correlation:.3f}"
        return f"{self.seconds:.3g} s, {self.megabytes:.0f} MB{accuracy}"


def process(*arguments: object) -> tuple[Cost, str]:
    """Run a command with one BLAS thread, and return its whole cost and its output."""
    start = time.perf_counter()
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package is compiled once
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


def versus(case: str, ours: Cost, peer: Cost | None = None) -> None:
    ratio = f"{peer.seconds / ours.seconds:.3g}×" if peer else ""
    print(f"| {case} | {ours} | {peer or ''} | {ratio} |", flush=True)


def shared() -> None:
    ours, joint, peer = best_in_turn(
        partial(measured, "ours", "prestack", 10_000),
        partial(measured, "ours", "joint", 10_000),
        partial(measured, "explicit", 10_000),
    )
    versus("`prestack`, 10,000 gathers with one background", ours, peer)
    versus("`joint`, the same gathers and their PS", joint, peer)


def single() -> None:
    rows = {
        "`prestack`, 1,000 gathers with a background each": (("own_backgrounds", 1000), ("iterative", 1000)),
        "`prestack`, one gather": (("ours", "prestack", 1), ("iterative", 1)),
        "`coupled`, one gather": (("ours", "coupled", 1), ("explicit", 1)),
        "exact PP and PS for a log, against bruges' PP": (("coefficients", True), ("coefficients", False)),
    }
    for case, (ours, peer) in rows.items():
        versus(case, *best_in_turn(partial(measured, *ours), partial(measured, *peer)))


def volumes() -> None:
    with tempfile.TemporaryDirectory() as folder:

        def invert() -> Cost:
            with tempfile.TemporaryDirectory(dir=folder) as out:
                return process(COMMAND, "invert", "-cd", folder, f"out={out}")[0]

        workload("write_survey", folder, 20_000)
        versus(
            "`avobench invert`, 20,000 gathers", *best_in_turn(invert, partial(measured, "explicit", 20_000))
        )
        workload("write_survey", folder, 130_000)
        versus(f"`avobench invert` on {Path(folder, 'pp.sgy').stat().st_size / 1e9:.1f} GB", invert())


def jobs() -> None:
    for traces in ("all", "none"):
        _, (job, inversions) = workload("jobs", traces)
        case = f"a job of three linear backends and ten draws, `write.traces={traces}`"
        print(
            f"| {case} | {job:.3g} s | its inversions: {inversions:.3g} s | costs {job / inversions:.2g}× |"
        )


def workers() -> None:
    def run(count: int) -> Cost:
        with tempfile.TemporaryDirectory() as out:
            keys = ("backends=[coupled]", "realisations=150", f"compute.workers={count}")
            return process(COMMAND, "run", *keys, f"out={out}")[0]

    versus("`avobench run` with `coupled` and 150 draws: two workers against one", run(2), run(1))


def commands() -> None:
    with tempfile.TemporaryDirectory() as folder:
        sweep = ("run", "-m", "backends=[prestack]", "realisations=2")
        rows = {
            "`avobench run`": ("run", f"out={folder}/c"),
            "a sweep of 50 jobs": (*sweep, "seed=range(50)", f"out={folder}/a"),
            "a sweep of 1,000 jobs": (*sweep, "seed=range(1000)", f"out={folder}/b"),
        }
        for case, arguments in rows.items():
            versus(case, process(COMMAND, *arguments)[0])


def length() -> None:
    print("\n| one gather | 0.4 s long | 4 s long | growth in time | in memory |\n" + "| --- " * 5 + "|")
    for name, (short, long) in workload("growth", list(BACKENDS))[1].items():
        costs = " | ".join(
            f"{seconds:.2g} s, {float(f'{peak / 1e6:.2g}'):g} MB" for seconds, peak in (short, long)
        )
        print(f"| {name} | {costs} | {long[0] / short[0]:.1f}× | {long[1] / short[1]:.1f}× |")


ROWS: dict[str, Callable[[], None]] = {
    f.__name__: f for f in (shared, single, volumes, jobs, workers, commands, length)
}

if __name__ == "__main__":
    print("| case | avobench | peer | speed-up |\n" + "| --- " * 4 + "|")
    for row in sys.argv[1:] or ROWS:
        ROWS[row]()
