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
from pathlib import Path
from typing import NamedTuple

import workloads
import xarray as xr

from avobench.experiments.catalogue import BACKENDS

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


def measured(workload: str, *arguments: object) -> Cost:
    """Return the cost of a function in `workloads`, whose time leaves out its preparation."""
    whole, output = process(sys.executable, workloads.__file__, workload, json.dumps(arguments))
    seconds, correlation = json.loads(output.splitlines()[-1])
    return Cost(seconds, whole.megabytes, correlation)


def versus(case: str, ours: Cost, peer: Cost, target: str) -> None:
    print(f"| {case} | {ours} | {peer} | {peer.seconds / ours.seconds:.3g}× | {target} |", flush=True)


def shared() -> None:
    ours, peer = measured("ours", "prestack", 10_000), measured("explicit", 10_000)
    versus("`prestack`, 10,000 gathers, one background", ours, peer, "30×")
    versus(
        "the same without uncertainty, which PyLops lacks",
        measured("ours", "prestack", 10_000, False),
        peer,
        "",
    )
    versus(
        "the same, against PyLops with LAPACK's quickest driver",
        ours,
        measured("explicit", 10_000, "gelsy"),
        "",
    )
    versus(
        "the same, against one float32 matrix product of that size",
        ours,
        measured("product", 10_000),
        "the limit",
    )
    versus("`joint`, the same, against `prestack`", measured("ours", "joint", 10_000), ours, "0.5×")


def single() -> None:
    iterative = measured("iterative", 1)
    versus("`prestack`, one gather, against 50 iterations", measured("ours", "prestack", 1), iterative, "1×")
    versus(
        "`prestack`, 1,000 gathers, a background each",
        measured("own_backgrounds", 1000),
        measured("iterative", 1000),
        "3×",
    )
    versus(
        "`coupled`, one gather, against the explicit solve of PP",
        measured("ours", "coupled", 1),
        measured("explicit", 1),
        "0.1 s or 8×",
    )
    versus(
        "exact PP and PS for a log, against bruges' PP",
        measured("coefficients", True),
        measured("coefficients", False),
        "5×",
    )


def volumes() -> None:
    with tempfile.TemporaryDirectory() as folder:

        def invert(count: int, *keys: str) -> Cost:
            process(sys.executable, workloads.__file__, "write_survey", json.dumps([folder, count]))
            return process(COMMAND, "invert", "-cd", folder, f"out={tempfile.mkdtemp(dir=folder)}", *keys)[0]

        versus(
            "`avobench invert`, 20,000 gathers, against the solve alone",
            invert(20_000),
            measured("explicit", 20_000),
            "3×",
        )
        large = invert(130_000)
        gigabytes = Path(folder, "pp.sgy").stat().st_size / 1e9
        print(f"| `avobench invert` on {gigabytes:.1f} GB | {large} | | | 1,000 MB |")


def workers() -> None:
    """Time the backend alone, as `results.nc` records it."""
    with tempfile.TemporaryDirectory() as folder:
        costs = []
        for count in (2, 1):
            keys = (
                "backends=[coupled]",
                "realisations=200",
                f"compute.workers={count}",
                f"out={folder}/{count}",
            )
            whole = process(COMMAND, "run", *keys)[0]
            costs.append(
                Cost(xr.load_dataset(f"{folder}/{count}/results.nc")["seconds"].item(), whole.megabytes)
            )
        versus("`coupled` on 200 realisations: two workers against one", costs[0], costs[1], "1.6×")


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
    rows = json.loads(
        process(sys.executable, workloads.__file__, "growth", json.dumps([list(BACKENDS)]))[1].splitlines()[
            -1
        ]
    )
    for name, (seconds, memory) in rows.items():
        print(f"| {name} | {seconds:.1f}× | {memory:.1f}× |")


ROWS: dict[str, Callable[[], None]] = {
    f.__name__: f for f in (shared, single, volumes, workers, commands, length)
}

if __name__ == "__main__":
    print("| case | avobench | peer | speed-up | target |\n" + "| --- " * 5 + "|")
    for row in sys.argv[1:] or ROWS:
        ROWS[row]()
