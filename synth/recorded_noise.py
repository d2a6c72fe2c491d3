"""Noise cut at random from a recorded SEG-Y file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from ..geodata.arrays import Floats, Integers, step_of
from ..geodata.errors import InputError
from ..geodata.gather import Gather
from ..geodata.segy.file import SegyFile, open_file
from ..geodata.segy.headers import Sampling, find_sampling, scan_headers
from ..geodata.segy.layout import SegyLayout
from ..geodata.segy.samples import judge_mutes, read_traces
from .resampling import resample

_OVERLAP = 0.05  # s over which two cuts are blended, where the record is shorter than a gather
_ATTEMPTS = 50


@dataclass(frozen=True, eq=False)
class NoiseRecord:
    """A file of noise, with the numbers of its `live` traces."""

    file: SegyFile
    sampling: Sampling
    live: Integers

    @classmethod
    def open(cls, path: str) -> Self:
        """Scan a file's headers. Its geometry does not matter."""
        layout = SegyLayout()
        files = [open_file(str(Path(path).expanduser()), "noise", layout)]
        headers = scan_headers(files, "noise", layout)
        sampling, _ = judge_mutes(files, find_sampling(files, headers, "noise", layout))
        return cls(files[0], sampling, headers.number[headers.live].astype(np.int64))

    def share_needed(self, gather: Gather, draws: int) -> float:
        """Return how much of the record some draws for a gather would use up, if none overlapped."""
        held = self.live.size * self.sampling.size * self.sampling.step / 1000
        return draws * gather.positions.size * float(np.ptp(gather.samples)) / held

    def draw(self, gather: Gather, random: np.random.Generator) -> Floats:
        """Return (trace, time) noise for a gather: neighbouring traces of the file, from a random time on."""
        (count, size), step = gather.traces.shape[-2:], step_of(gather.samples)
        blocks: list[Floats] = []
        while sum(map(len, blocks)) < count:
            block = self._cut(count - sum(map(len, blocks)), size, step, random)
            while block.shape[1] < size:
                block = _joined(block, self._cut(len(block), size, step, random), round(_OVERLAP / step))
            blocks.append(block[:, :size])
        return np.concatenate(blocks)

    def _cut(self, count: int, size: int, step: float, random: np.random.Generator) -> Floats:
        """Return at most so many traces and samples, from the times at which all of those traces are live."""
        time = self.sampling.step / 1000 * np.arange(self.sampling.size)
        for _ in range(_ATTEMPTS):
            first = random.integers(max(self.live.size - count, 0) + 1)
            traces = read_traces(
                self.file, self.file.records(self.live[first : first + count]), self.sampling
            )
            traces = traces[np.isfinite(traces).any(axis=1)].astype(float)
            traces = resample(traces, time, np.arange(0, time[-1], step)) if traces.size else traces
            edges = np.flatnonzero(np.diff(np.isfinite(traces).all(axis=0), prepend=False, append=False))
            start, stop = max(edges.reshape(-1, 2), key=np.ptp, default=(0, 0))
            if traces.size and stop - start >= min(size, 4 * _OVERLAP / step):
                start += random.integers(max(stop - start - size, 0) + 1)
                cut = traces[:, start : min(start + size, stop)]
                if (cut := cut - cut.mean(axis=1, keepdims=True)).any():
                    return cut
        raise InputError(
            f"{self.file.source} has hardly any neighbouring traces that hold noise for {4000 * _OVERLAP:.0f} ms. "
            "Give a longer record, without mutes or dead traces."
        )


def _joined(first: Floats, second: Floats, overlap: int) -> Floats:
    """Return one cut followed by another, blended so that the power stays the same."""
    first, second = first[: len(second)], second[: len(first)]
    overlap = max(1, min(overlap, first.shape[1] // 2, second.shape[1] // 2))
    turn = np.linspace(0, np.pi / 2, overlap)
    blend = first[:, -overlap:] * np.cos(turn) + second[:, :overlap] * np.sin(turn)
    return np.hstack([first[:, :-overlap], blend, second[:, overlap:]])
