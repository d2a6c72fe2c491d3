"""Answers that another program wrote to files, scored like a backend."""

from pathlib import Path

import numpy as np
import xarray as xr

from ...geodata.answer_files import SUFFIXES, answer_files, read_answer
from ...geodata.arrays import step_of
from ...geodata.errors import InputError
from ...geodata.settings import settings
from ...geodata.survey import Survey
from ...geodata.survey_file import survey_id
from ...synth.resampling import resample


@settings
class Answers:
    """The folder `path`, with a file for each exported survey. Each gather's content gives its file's name."""

    path: str
    is_timed = False

    def invert(self, survey: Survey) -> xr.Dataset:
        """Return the answer to each gather."""
        if list(survey.leading) != ["realisation"]:
            raise InputError("answers are to exported surveys. Score them with avobench run.")
        folder, gathers = Path(self.path).expanduser(), list(survey.each_gather())
        names = [survey_id(one) for one in gathers]
        files = [answer_files(folder, name) for name in names]
        if missing := [name for name, paths in zip(names, files, strict=True) if not paths]:
            raise InputError(_missing(folder, list(dict.fromkeys(missing)), any(files)))
        answers = [
            _on_times(read_answer(*each), each[0][0], each[2])
            for each in zip(files, names, gathers, strict=True)
        ]
        for paths, answer in zip(files, answers, strict=True):
            if answer.keys() != answers[0].keys():
                raise InputError(
                    f"{paths[0]} and {files[0][0].name} hold different curves. Give the same in each."
                )
        return xr.concat(answers, "realisation", data_vars="all", combine_attrs="drop_conflicts")


def _missing(folder: Path, names: list[str], has_some: bool) -> str:
    listed = ", ".join(f"{name}.nc" for name in names[:5]) + f" and {len(names) - 5} more" * (len(names) > 5)
    others = [path.name for path in folder.glob("*") if path.suffix in SUFFIXES]
    cause = "Answer every survey in the manifest."
    if others and not has_some:
        cause = (
            f"Its {len(others)} files, such as {min(others)}, answer other surveys. If they are of another export, "
            "run with that export's keys."
        )
    return f"Answers are missing in {folder}: {listed} (or .csv or .sgy). {cause}"


def _on_times(answer: xr.Dataset, path: Path, survey: Survey) -> xr.Dataset:
    """Return an answer on the survey's times, which it must cover."""
    own, time = answer["time"].values, survey.time
    wanted = f"Give it on the survey's {time.size} times, {time[0]:g} to {time[-1]:g} s."
    if own.size < 2 or not np.allclose(np.diff(own), step_of(own), rtol=0.02) or step_of(own) <= 0:
        raise InputError(f"{path} has no regular, rising times. {wanted}")
    step = step_of(own)
    if own[0] > time[0] + 0.99 * step or own[-1] < time[-1] - 0.99 * step:
        raise InputError(f"{path} has {own.size} samples, from {own[0]:g} to {own[-1]:g} s. {wanted}")
    place = (time.clip(own[0], own[-1]) - own[0]) / step
    if abs(step / step_of(time) - 1) < 0.01 and np.abs(place - place.round()).max() < 0.01:
        answer = answer.isel(time=place.round().astype(int))
    else:
        curves = {
            k: ("time", resample(v.values, own, time.clip(own[0], own[-1])), v.attrs)
            for k, v in answer.items()
        }
        answer = xr.Dataset(
            curves, attrs={"warning": f"resampled from steps of {1000 * step:g} ms to the survey's"}
        )
    for name in (name for name, curve in answer.items() if not np.isfinite(curve.values).all()):
        raise InputError(f"{path}: {name} has gaps. {wanted}")
    return answer.assign_coords(time=survey.background["time"].variable)
