"""One mode's SEG-Y, read a few CDPs at a time and conditioned."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from ...geodata.arrays import Floats, Integers, step_of
from ...geodata.errors import InputError
from ...geodata.gather import Gather, Mode
from ...geodata.mutes import without_mutes
from ...geodata.segy.volume import Volume, open_volume
from ...geodata.wavelet import Wavelet
from ...inversion.preparation.conditioning import live_mean, rotate_traces
from ...inversion.well_tie.shifts import FEWEST_SAMPLES
from ..preparing.conditioning import conditioned
from ..settings.study import Study

# The default incidence angle of a full stack, in degrees. The PS value is Anderson's.
_STACK_ANGLES: dict[Mode, float] = {"pp": 0.0, "ps": 15.0}
_PLACEHOLDER_WAVELET = Wavelet(np.array([-0.001, 0, 0.001]), np.array([0.0, 1, 0]))


@dataclass(frozen=True, eq=False)
class Source:
    """A mode's volume, with its index `of_location` for each of the PP volume's locations."""

    mode: Mode
    volume: Volume
    of_location: Integers
    study: Study

    def read(self, indices: Integers) -> Gather:
        """Return the gathers at some PP locations, with a placeholder for their wavelet."""
        chosen, own = self.study.conditioning, self.of_location[indices]
        traces = self._unmuted(own)
        if chosen.superbin:
            neighbours = self.volume.neighbours(np.maximum(own, 0), chosen.superbin)
            columns = np.where(own[:, None] >= 0, neighbours, -1).T
            traces = traces.copy(data=live_mean(self._unmuted(column).values for column in columns))
        if self.study.mode(self.mode).polarity == "reversed":
            traces = -traces
        stretched = self.study.acquisition.stretch and self.volume.across == "offset"
        gather = conditioned(self.study, self.mode, Gather(traces, _PLACEHOLDER_WAVELET, stretched=stretched))
        return (
            rotate_traces(gather, chosen.phase_deg)
            if chosen.phase_deg and chosen.phase_deg != "well"
            else gather
        )

    def _unmuted(self, own: Integers) -> xr.DataArray:
        traces = self.volume.read(own)
        return traces.copy(data=without_mutes(traces.values))

    def listed_angles(self) -> Floats | None:
        """Return the angle of each partial stack in the order of the files, or any angles as they were typed."""
        files, index = self.volume.files, self.volume.index
        if len(files) == 1 or self.volume.positions.size != len(files) or self.volume.across != "angle":
            return None if (typed := self.study.mode(self.mode).angles) is None else np.array(typed)
        owners = np.searchsorted(np.cumsum([file.count for file in files]), index.numbers, side="right")
        return self.volume.positions[index.slots[np.unique(owners, return_index=True)[1]]]

    def step(self) -> float:
        """Return the sample interval, in s, at which the mode is inverted."""
        in_time = self.volume.domain == "time"
        return step_of(self.volume.samples) if in_time else self.study.acquisition.sample_ms / 1000


def open_sources(study: Study) -> list[Source]:
    """Return the PP source, then the PS source if there is one."""
    if study.pp.path is None:
        raise InputError("pp.path is not set. Give the SEG-Y gathers: pp.path=FILE pp.axis=angle or offset.")
    pp = _open(study, "pp", study.pp.path)
    sources = [Source("pp", pp, np.arange(pp.locations.sizes["cdp"]), study)]
    if study.ps.path is not None:
        ps = _open(study, "ps", study.ps.path)
        sources.append(Source("ps", ps, pp.matching(ps), study))
    return sources


def _open(study: Study, mode: Mode, paths: tuple[str, ...]) -> Volume:
    chosen = study.mode(mode)
    axis = chosen.axis or ("angle" if chosen.angles else "offset" if chosen.offsets else None)
    # Absolute, because a worker that reads them has a folder of its own.
    files = [str(Path(path).expanduser().absolute()) for path in paths]
    listed = chosen.angles or chosen.offsets
    usual = study.pp.axis or ("offset" if study.pp.offsets else None)
    volume = open_volume(files, mode, axis, listed, chosen, _STACK_ANGLES[mode], usual)
    if volume.samples.size < FEWEST_SAMPLES:
        raise InputError(
            f"{mode}.path={paths[0]} has {volume.samples.size} samples a trace: too few to invert."
        )
    return volume
