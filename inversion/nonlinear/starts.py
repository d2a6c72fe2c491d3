"""Where a descent starts: PS times, a phase and a splitting at which no cycle is skipped."""

from dataclasses import dataclass, field

import numpy as np

from ...geodata.arrays import Floats
from ...geodata.wavelet import mean_period
from ..batches.batch import Batch, Recording
from . import thresholds
from .delay_scan import DelayScan, MatchedFilter
from .forward import LayerModel
from .nuisances import Nuisances

_SPLITTING_DELAYS = np.array([9, 14, 18, 22, 26, 30, 35, 40]) / 1000  # s
_SHORT_DELAYS = np.array([7, 10]) / 1000
_END_SHARES = (0.25, 0.5)  # of the window, at either end, that are checked for a skipped cycle


@dataclass(frozen=True, eq=False)
class Starts:
    """Scans of the PS data for the reflections that the inversion of PP alone predicts.

    Attributes
    ----------
    pp_alone
        The unknowns of that inversion, at the survey's time map.
    events
        The PS reflectivity that it predicts at each interface.
    max_delay, max_bias
        The reach of the scans, in s and as a share of Vp/Vs.
    """

    model: LayerModel
    pp_alone: Floats
    matched: MatchedFilter
    events: Floats
    max_delay: float
    max_bias: float
    _scans: dict[tuple[float, float], DelayScan] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        batch: Batch,
        ps: Recording,
        model: LayerModel,
        pp_alone: Floats,
        max_delay: float,
        max_bias: float,
    ) -> "Starts | None":
        """Return the scans of an uncut PS recording, or None if it has no samples near the window."""
        times = model.ps_times(pp_alone)
        nearby = ps.between(times[0] - 2 * max_delay, times[-1] + 2 * max_delay)
        if nearby.time.size < 2:
            return None
        matched = MatchedFilter.of(nearby, 0, float(batch.vs_vp_at(batch.time).mean()))
        events = matched.predicted(batch, nearby, model.layers(pp_alone), model.basis.interface_times)
        return cls(model, pp_alone, matched, events, max_delay, max_bias)

    def likely_phases(self, given: Nuisances) -> list[Nuisances]:
        """Return the nuisances, and them with any other phase at which PS matches its prediction better."""
        tried, turned = [given], given.but(phase=self._scan(given).best_phase)
        least = max(self._score(given), thresholds.RIVAL_SCORE * self._score(turned))
        for rival in (given.but(phase=180.0), turned):
            turns = [abs((rival["phase"] - other["phase"] + 180) % 360 - 180) for other in tried]
            if min(turns) > thresholds.DISTINCT_PHASE and self._score(rival) > least:
                tried.append(rival)
        return tried

    def likely_splittings(self, given: Nuisances) -> list[Nuisances]:
        """Return the nuisances with a short splitting, and with the two longer ones that match best."""
        # Splitting can pass for a reversal, so data that seem reversed may have either polarity.
        tried, rates = [], _SPLITTING_DELAYS / self.matched.time.mean()
        for phase in sorted({0.0, 180.0 * given.is_reversed}):
            short, *longer = (given.but(phase=phase, splitting=rate, slow_share=0.5) for rate in rates)
            tried += [short, *sorted(longer, key=self._score)[-2:]]
        return tried

    def may_be_split(self, given: Nuisances) -> bool:
        """Return whether a long splitting matches PS better than none. A fit to one arrival alone can look right."""
        rates = _SPLITTING_DELAYS[1:] / self.matched.time.mean()
        best = max(self._score(given.but(splitting=rate, slow_share=0.5)) for rate in rates)
        return best > thresholds.RIVAL_SPLITTING * self._score(given)

    def short_splittings(self, given: Nuisances) -> list[Nuisances]:
        """Return the nuisances with splittings that only blur the wavelet, and with gains that undo their dimming."""
        rates, gain = _SHORT_DELAYS / self.matched.time.mean(), given["log_gain"]
        rises = -np.log(np.cos(np.minimum(np.pi * _SHORT_DELAYS / mean_period(self.matched.wavelet), 1)))
        pairs = zip(rates, rises, strict=True)
        return [given.but(splitting=rate, slow_share=0.5, log_gain=gain + rise) for rate, rise in pairs]

    def aligned(self, nuisances: Nuisances) -> Floats:
        """Return the unknowns from PP alone, with the delay and the bulk change of Vp/Vs that scan best."""
        delay, bias, _ = self._scan(nuisances).best(nuisances["phase"])
        return self._delayed(self.pp_alone, delay + bias * self._drift())

    def on_another_cycle(self, unknowns: Floats, nuisances: Nuisances) -> Floats | None:
        """Return fitted unknowns with the PS times of one end moved, if a distinct cycle matches better there.

        PP alone leaves the long wavelengths of Vp/Vs uncertain, the more so the smoother the background. Its
        PS times can then bend away from the true ones by more than the bulk scan can straighten.
        """
        times, matched = self.model.ps_times(unknowns), self.matched.with_splitting(nuisances)
        position, best, moved = np.linspace(0, 1, times.size), 0.0, None
        for distance in (position, 1 - position):
            for share in _END_SHARES:
                ramp = np.maximum(1 - distance / share, 0)
                scan = DelayScan.of(matched, self.events, times, ramp, 0, self.max_delay)
                _, shift, score = scan.best(nuisances["phase"])
                if score > best and abs(shift) * matched.wavelet.band(0.5)[1] > 0.5:
                    best, moved = score, self._delayed(unknowns, shift * ramp)
        return moved

    def _delayed(self, unknowns: Floats, delays: Floats) -> Floats:
        """Return the unknowns with Zs changed so that each interface's PS time is later by its delay."""
        model = self.model
        stretch = np.pad(np.diff(delays), 1, "edge") / model.shear_delays(model.layers(unknowns))
        moved = unknowns.copy()
        change = np.log1p(stretch.clip(-0.5, 1)) @ model.basis.at(model.basis.layer_times) * model.thickness
        model.coefficients(moved)[1] -= change
        moved[-1] += np.mean(model.ps_times(unknowns) + delays - model.ps_times(moved))
        return moved

    def _score(self, nuisances: Nuisances) -> float:
        return self._scan(nuisances).best(nuisances["phase"])[2]

    def _scan(self, nuisances: Nuisances) -> DelayScan:
        if (key := (nuisances["splitting"], nuisances["slow_share"])) not in self._scans:
            times, limits = self.model.ps_times(self.pp_alone), (self.max_delay, self.max_bias)
            matched = self.matched.with_splitting(nuisances)
            self._scans[key] = DelayScan.of(matched, self.events, times, self._drift(), *limits)
        return self._scans[key]

    def _drift(self) -> Floats:
        """Return the derivative of each interface's PS time by a bulk change of Vp/Vs, about their mean."""
        drift = np.cumsum(self.model.shear_delays(self.model.layers(self.pp_alone)))[:-1]
        return drift - drift.mean()
