"""The nuisances that the windows and CDPs of a survey share, fitted to a few of them together."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from operator import attrgetter, itemgetter
from typing import NamedTuple

import numpy as np

from ..batches.batch import Batch
from ..linear.evidence import Belief, Mixture
from ..linear.shared_fit import MOST_WINDOWS, mean_vp_vs
from ..linear.trend_fit import fit_trends
from ..linear.trend_model import trends_at
from ..linear.windows import windows_of
from . import thresholds
from .gauss_newton import Fit, Joined, descend_together
from .multiples import with_multiples
from .nuisances import PLACE, CoupledSettings, Nuisances, prior_of
from .window_fit import Window

_PASSES = 7
# Multiples tie each reflection to all the rock above it, so they are fitted in windows this many times as long.
_LONGER_WINDOWS = 2.2
_WINDOWS_PER_GATHER = 3
_BANDWIDTHS = (0.72, 0.8, 0.9, 1.15)


class Member(NamedTuple):
    """A window, its fit, and the number of its gather."""

    gather: int
    window: Window
    fit: Fit

    def started(self, nuisances: Nuisances) -> "Member":
        """Return the window with a rough fit under some nuisances."""
        is_same = np.array_equal(self.fit.nuisances.values, nuisances.values)
        return self if is_same else self._replace(fit=next(self.window.first_fits([nuisances])))


@dataclass(frozen=True)
class Search:
    """The backend's settings, and the share of the multiples, which is None if it is to be fitted."""

    chosen: CoupledSettings
    share: float | None

    @property
    def length(self) -> float:
        """The windows' length, as a share of the usual one."""
        return 1.0 if self.share == 0 else _LONGER_WINDOWS

    def tracked(self, single: Batch, nuisances: Nuisances, guess: bool) -> Iterator[tuple[Window, Fit]]:
        """Yield each window of a gather with a rough fit, under the nuisances or, with `guess`, any that scan better.

        Each window starts from the time map corrected by the delay in the last whose PS was good, so the total
        error may exceed one window's scan.
        """
        windows, correction = windows_of(single, self.length), 0.0
        has_multiples = self.share != 0 and (guess or nuisances["multiples"] > thresholds.LEAST_SHARE)
        for batch in windows:
            corrected = replace(batch, ps_time=batch.ps_time + correction)
            window = Window.of(self.chosen, corrected, single, has_multiples and batch is windows[0])
            candidates = [nuisances]
            if guess and self.chosen.calibrate_ps and window.starts:
                candidates = window.with_guessed_gains(window.starts.likely_phases(nuisances))
            fits = list(window.first_fits(candidates, not guess))
            yield window, (fit := max(fits, key=_merit) if guess else fits[0])
            if batch is not windows[-1] and fit.ps_support > thresholds.GOOD_SUPPORT:
                correction = np.mean((window.ps_time(fit) - batch.ps_time)[batch.time.size // 2 :])

    def shared(self, singles: list[Batch]) -> tuple[Belief, list[Member]]:
        """Return the posterior of the nuisances, and the windows that it was fitted to."""
        chosen, given, vp_vs = self.chosen, singles[0].trends, mean_vp_vs(singles)
        prior = partial(prior_of, trends=given, vp_vs=vp_vs, chosen=chosen, share=0.0)
        from_pp = fit_trends([replace(one, recordings=one.recordings[:1]) for one in singles], chosen)
        first, trends = Nuisances.first(from_pp.mean), trends_at(from_pp.mean, given, from_pp.covariance)
        pool = self._pool([replace(single, trends=trends) for single in singles], first)
        # With multiples to come, primaries alone need only find the cycle, the polarity and any splitting.
        steps = chosen.iterations if self.share == 0 else min(2, chosen.iterations)

        def joined_from(fits: list[Fit]) -> Joined:
            return descend_together(fits, prior(fits[0].nuisances), steps)

        joined = joined_from([one.fit for one in pool])
        rivals = [joined, *map(joined_from, self._rival_starts(pool, joined))]
        joined, supported = min(rivals, key=attrgetter("deviance")), max(rivals, key=_support)
        if steps < chosen.iterations and _support(supported) > _support(joined) + thresholds.RIVAL_SUPPORT:
            # After so few steps the two measures disagree, as when splitting passes for a phase.
            rivals = [
                descend_together(r.fits, prior(r.fits[0].nuisances), chosen.iterations)
                for r in (joined, supported)
            ]
            joined = min(rivals, key=attrgetter("deviance"))
        fits = [one.window.without_skipped_cycle(fit) for one, fit in zip(pool, joined.fits, strict=True)]
        if chosen.ps_weight is None and max(fit.ps_support for fit in fits) < thresholds.ACCEPTED_SUPPORT:
            fits = [one.window.without_ps(replace(one.fit, nuisances=first)) for one in pool]
        if fits != joined.fits:
            joined = joined_from(fits)
        if self.share != 0:
            joined = self._with_multiples(pool, joined, partial(prior, share=self.share))
            if (at := joined.fits[0].nuisances)["multiples"] < thresholds.LEAST_SHARE:
                doubt = joined.belief.spreads[PLACE["multiples"]]
                fits = [replace(fit, nuisances=at.but(multiples=0)) for fit in fits]
                joined = descend_together(fits, prior(at), chosen.iterations)
                joined.belief.covariance[PLACE["multiples"], PLACE["multiples"]] = doubt**2
        return joined.belief, [one._replace(fit=fit) for one, fit in zip(pool, joined.fits, strict=True)]

    def _pool(self, singles: list[Batch], first: Nuisances) -> list[Member]:
        """Return the first few windows of each gather that have good PS, or else the best, under one start."""
        runs: list[list[Member]] = []
        for number, single in enumerate(singles):
            wanted = -(-min(_WINDOWS_PER_GATHER, MOST_WINDOWS / len(singles)) // self.length)
            runs.append([])
            for window, fit in self.tracked(single, first, guess=True):
                runs[-1].append(Member(number, window, fit))
                if (wanted := wanted - (fit.ps_support > thresholds.GOOD_SUPPORT)) <= 0:
                    break
        pool: list[Member] = []
        for run in runs:
            # Any windows between the good ones stay, because the multiples below them need their rock.
            good = np.flatnonzero([one.fit.ps_support > thresholds.GOOD_SUPPORT for one in run])
            pool += run[good[0] : good[-1] + 1][: 2 * _WINDOWS_PER_GATHER] if good.size else []
        pool = pool or [max(run, key=lambda one: one.fit.ps_support) for run in runs]
        start = _most_typical([one.fit for one in pool])
        return [one.started(start) for one in pool]

    def _rival_starts(self, pool: list[Member], joined: Joined) -> Iterator[list[Fit]]:
        """Yield fits with the bandwidth, and with the splitting, that suit the best window, if they rival its fit.

        Each can pass for the other, and neither is reached by small steps.
        """
        best = int(np.argmax([fit.ps_support for fit in joined.fits]))
        window, fit, found = pool[best].window, joined.fits[best], joined.fits[best].nuisances
        if not (self.chosen.calibrate_ps and window.starts and fit.has_ps):
            return
        error = min(found["log_error"], found["log_error"] / 2)
        plain = found.but(log_error=error, log_ps_noise=0, log_bandwidth=0)

        def deviance(nuisances: Nuisances) -> float:
            return replace(fit, nuisances=nuisances).evidence.deviance

        bands, usual = [plain.but(log_bandwidth=value) for value in np.log(_BANDWIDTHS)], deviance(plain)
        for family in (bands, window.starts.short_splittings(plain)):
            least, nuisances = min(((deviance(one), one) for one in family), key=itemgetter(0))
            if least < usual:
                yield [replace(one, nuisances=nuisances) for one in joined.fits]
        plain = plain.but(phase=found.nominal_phase, log_error=0)
        if not (_looks_wrong(fit) or window.starts.may_be_split(plain)):
            return
        candidates = window.with_guessed_gains(window.starts.likely_splittings(plain))
        if (
            _merit(split := max(window.first_fits(candidates), key=_merit))
            > _merit(fit) - thresholds.RIVAL_SUPPORT
        ):
            yield [split if one.window is window else one.started(split.nuisances).fit for one in pool]

    def _with_multiples(
        self, pool: list[Member], joined: Joined, prior: Callable[[Nuisances], Mixture]
    ) -> Joined:
        """Return the fits after steps that each linearise the multiples anew, until those prove to be absent."""
        is_clean = max(fit.modelling_error for fit in joined.fits) < thresholds.LITTLE_ERROR
        at = joined.fits[0].nuisances.but(multiples=self.share or thresholds.FIRST_SHARES[is_clean])
        for _ in range(_PASSES):
            fits: list[Fit] = []
            for one, fit in zip(pool, joined.fits, strict=True):
                above = [done for other, done in zip(pool, fits, strict=False) if other.gather == one.gather]
                fits.append(with_multiples(replace(fit, nuisances=at), above))
            joined = descend_together(fits, prior(at), 1)
            if (at := joined.fits[0].nuisances)["multiples"] < thresholds.LEAST_SHARE or joined.is_settled:
                break
        return joined


def _looks_wrong(fit: Fit) -> bool:
    """Return whether PS data look unrelated, noisy, of another band, or reversed."""
    found = fit.nuisances
    is_odd = found["log_ps_noise"] > 0.1 or abs(found["log_bandwidth"]) > 0.02 or found["log_error"] > 1
    return is_odd or found.is_reversed or fit.ps_support < thresholds.GOOD_SUPPORT


def _support(joined: Joined) -> float:
    return sum(fit.ps_support for fit in joined.fits)


def _merit(fit: Fit) -> float:
    """Return the support for a fit's PS data, less the cost of its nuisances."""
    is_turned = abs(fit.nuisances["phase"] - fit.nuisances.nominal_phase) > 20
    return fit.ps_support - fit.nuisances.cost - 4 * is_turned


def _most_typical(fits: list[Fit]) -> Nuisances:
    """Return the nuisances whose gain and phase are nearest to those of all the fits, weighted by their support."""
    values = np.exp([fit.nuisances["log_gain"] / 2 + 1j * np.radians(fit.nuisances["phase"]) for fit in fits])
    distances = np.abs(values[:, None] - values) @ [max(fit.ps_support, 1) for fit in fits]
    return fits[np.argmin(distances)].nuisances
