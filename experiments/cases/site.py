"""Where the scored interval lies: between quiet half-spaces, or buried in rock that the survey also covers.

A buried survey closes these routes to the answer:

- The PS axis is the believed map's times, and 100 ms to each side, so the traces' lengths do not give the mean
  Vp/Vs.
- The background's depths are the integral of its own Vp, and not of the true one.
- Dividing a background by its filter would restore the log from 5 to 10 Hz. So where the filter's gain is H,
  unrelated rock of the same power is added with the weight √(H(1 − H)), and no filter can improve on the
  background.
- The overburden that backends get follows from the background and the believed map, so it does not give Vp/Vs at
  the top.
- Offsets and mutes are chosen from the smooth model, since a true mute shows every fast bed. Where the true angle
  passes the mute angle in a live sample, the reflection is modelled at the mute angle.

`registration=horizon` picks the true reflectors, and `registration=warp` starts from the exact map, so neither is
blind.
"""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from ...geodata.errors import InputError
from ...geodata.gather import Gather, Mode
from ...geodata.survey import Survey
from ...geodata.well import make_logs
from ...synth.angle_gathers import recording_axis
from ...synth.earth import Earth, assumed_overburden, vertical_times, with_times
from ...synth.noise import random_stream
from ...synth.surround import Surround
from ..preparing.well import unbroken_logs
from ..settings.study import Study

# PP time, in s, of the rock that reflects beyond each end of a buried survey. A time map that is far off needs more.
MARGINS = (0.15, 0.3, 0.6)


@dataclass(frozen=True)
class Site:
    """The earth of a case, in three nested extents. Without `well.surround_ms` they are the same.

    Attributes
    ----------
    recorded
        All the rock that reflects.
    surveyed
        The part that the background and the estimate cover.
    scored
        The well's interval.
    planned
        The earth by which offsets and mutes are chosen. At a buried site it is smooth, or a mute would show every
        fast bed.
    surround
        What was added to the interval.
    """

    recorded: Earth
    surveyed: Earth
    scored: Earth
    planned: Earth
    surround: Surround | None = None

    @classmethod
    def bare(cls, earth: Earth) -> "Site":
        """Return the site of an interval between half-spaces."""
        return cls(earth, earth, earth, earth)

    @classmethod
    def of(cls, study: Study, earth: Earth, margin: float = MARGINS[0]) -> "Site":
        """Return the site of the well's earth, as the keys choose."""
        if not study.well.surround_ms:
            return cls.bare(earth)
        real = unbroken_logs(study.well) if study.well.pseudo is None else earth.logs
        duration = study.well.surround_ms / 1000 + margin
        surround = Surround.of(earth.logs, real, duration, random_stream(study.seed, "surround"))
        return replace(cls.bare(earth), surround=surround).holding(study, earth)

    def holding(self, study: Study, earth: Earth) -> "Site":
        """Return the site with another earth, on the same depths, in the interval."""
        if self.surround is None:
            return self.bare(earth)
        chosen = study.well
        is_timed = (chosen.top_time_ms, chosen.top_ps_time_ms, chosen.checkshot) != (None, None, None)
        recorded = self.surround.around(earth, keep_times=is_timed)
        time, first = recorded.curve("time"), self.surround.above.sizes["depth"]
        last = first + earth.logs.sizes["depth"] - 1
        top, base = time[first] - chosen.surround_ms / 1000, time[last] + chosen.surround_ms / 1000
        if top < 0:
            raise InputError(
                f"well.surround_ms={chosen.surround_ms:g} reaches above time zero, since the interval starts at "
                f"{1000 * time[first]:.0f} ms. Lower it, or unset well.top_time_ms and well.checkshot."
            )
        surveyed = slice(max(np.searchsorted(time, top, "right") - 1, 0), np.searchsorted(time, base) + 1)
        surveyed, scored = (
            replace(recorded, logs=recorded.logs.isel(depth=part))
            for part in (surveyed, slice(first, last + 1))
        )
        return replace(self, recorded=recorded, surveyed=surveyed, scored=scored)

    def planned_by(self, model: xr.Dataset) -> "Site":
        """Return a buried site with its offsets and mutes chosen by a smooth model in time, with `ps_time`."""
        if self.surround is None:
            return self
        zp, zs, rho, depth = (model[name].values for name in ("zp", "zs", "rho", "depth"))
        logs = with_times(
            make_logs(depth, zp / rho, zs / rho, rho), model["time"].values, model["ps_time"].values
        )
        return replace(self, planned=Earth(logs, self._believed_overburden(model, model["ps_time"])))

    @property
    def lowering(self) -> float:
        """How much deeper, in m, the interval lies than in its well."""
        return self.surround.lowering if self.surround else 0.0

    @property
    def notes(self) -> tuple[str, ...]:
        """What a user must know of the burial."""
        if not self.lowering:
            return ()
        return (
            f"The interval lies {self.lowering:.0f} m deeper than in its well, to leave room for well.surround_ms. "
            "Depths in the survey and the estimates are the new ones.",
        )

    def cut(self, survey: Survey) -> Survey | None:
        """Return a buried survey without the ends of its recording, or None if its time map reaches past them.

        Its axes and overburden then follow from its own background and time map, and tell nothing more.
        """
        if self.surround is None:
            return survey
        believed = survey.time_map.values
        ends: dict[Mode, tuple[float, float]] = {
            "pp": (survey.time[0], survey.time[-1]),
            "ps": (believed.min(), believed.max()),
        }
        pp, ps = (
            self._cut(gather, mode, *ends[mode])
            for mode, gather in zip(ends, (survey.pp, survey.require_ps()), strict=True)
        )
        if pp is None or ps is None:
            return None
        return replace(
            survey, pp=pp, ps=ps, overburden=self._believed_overburden(survey.background, survey.time_map)
        )

    def _cut(self, gather: Gather, mode: Mode, top: float, base: float) -> Gather | None:
        step = round(float(np.median(np.diff(gather.samples))), 9)
        time = recording_axis(top, base, mode, step)
        reflecting = self.recorded.curve("time" if mode == "pp" else "ps_time")
        if time[0] < reflecting[0] or time[-1] > reflecting[-1]:
            return None
        return replace(gather, traces=gather.traces.sel(time=time, method="nearest").copy())

    def _believed_overburden(self, background: xr.Dataset, time_map: xr.DataArray) -> xr.Dataset:
        """Return the assumed rock above a survey, scaled to the true PP time and the believed PS time through it."""
        zp, zs, rho, depth = (background[name].values.ravel()[:1] for name in ("zp", "zs", "rho", "depth"))
        assumed = assumed_overburden(make_logs(depth, zp / rho, zs / rho, rho))
        earth, start = self.recorded, background["time"].values[0]
        # The earth's own times need not be those of its overburden, where the keys give them.
        pp, ps = (float(times[-1]) for times in vertical_times(earth.overburden))
        pp += start - earth.curve("time")[0]
        ps += float(time_map.values[..., 0].mean()) - earth.curve("ps_time")[0]
        vp = assumed["vp"].values * vertical_times(assumed)[0][-1] / pp
        return make_logs(assumed["depth"].values, vp, vp / max(2 * ps / pp - 1, 1.5), assumed["rho"].values)
