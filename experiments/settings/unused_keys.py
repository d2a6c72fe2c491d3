"""Keys that were set but can change nothing, so that silence is not taken for "it makes no difference"."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce

from ...geodata.gather import MODES
from ..console import say
from .dotted_keys import dotted_keys
from .study import Study


@dataclass(frozen=True)
class Rule:
    """Keys, or whole sections, that do nothing unless a study is `active`, which `needs` puts in words."""

    keys: str
    needs: str
    active: Callable[[Study], object] = lambda _: False


_COMMON = (
    Rule(
        "registration.picks_ms registration.horizon_depths registration.horizon_count registration.snap "
        "registration.pick_error_ms",
        "registration=horizon",
        lambda study: study.registration.source == "horizon",
    ),
)
MODELLING = (
    *_COMMON,
    Rule(
        "physics.transmission physics.multiples physics.conversions",
        "physics=full_wave",
        lambda study: study.physics.kind == "full_wave",
    ),
    Rule("fluid", "fluid.gas_saturation", lambda study: study.fluid.gas_saturation is not None),
    Rule("faults.slow_share", "faults.splitting_ms", lambda study: study.faults.splitting_ms),
    Rule("conditioning.rms_depths", "conditioning.restore_rms", lambda study: study.conditioning.restore_rms),
    Rule(
        "acquisition.max_offset acquisition.offset_count acquisition.stretch acquisition.mute_angle",
        "pp.axis=offset",
        lambda study: "offset" in map(study.axis_of, MODES),
    ),
    Rule(
        "acquisition.receiver_depths", "acquisition.geometry=vsp", lambda s: s.acquisition.geometry == "vsp"
    ),
    Rule("line.cdps", "line=anderson", lambda study: study.line.name),
    Rule(
        "well.name well.path well.top well.base well.top_time_ms well.top_ps_time_ms well.deviation well.checkshot",
        "line=null, since a line has its own wells",
        lambda study: not study.line.name,
    ),
    Rule(
        "tie horizons ps_horizons conditioning.time_range_ms compute.chunk_cdps "
        "well.cdp well.inline well.crossline well.x well.y well.blind",
        "avobench invert",
    ),
)
FIELD = (
    *_COMMON,
    Rule(
        "tie.method tie.length_ms tie.angle_ranges",
        "pp.wavelet=estimate",
        lambda study: "estimate" in (study.pp.wavelet, study.ps.wavelet),
    ),
    Rule("acquisition.max_angle", "modelled gathers; here use conditioning.angle_range"),
    Rule("physics.qp physics.qs", "modelled gathers; here use backends.NAME.qp"),
    Rule("noise.snr", "modelled gathers; here use backends.NAME.snr"),
    Rule(
        "noise physics faults fluid line realisations conditioning.rms_depths registration.horizon_depths "
        "registration.horizon_count acquisition.geometry acquisition.angle_step acquisition.max_offset "
        "acquisition.offset_count acquisition.receiver_depths acquisition.mute_angle",
        "modelled gathers",
    ),
)


def warn_of_idle_keys(studies: Iterable[Study], rules: tuple[Rule, ...]) -> None:
    """Name the keys that differ from their defaults, yet act in none of the studies.

    They are not refused, because one configuration may serve several commands and sweeps.
    """
    studies, standard, named = list(studies), Study(), set()
    for rule in (rule for rule in rules if not any(map(rule.active, studies))):
        covered = tuple(f"{key}." for key in rule.keys.split())
        keys = [key for key in dotted_keys(standard) if f"{key}.".startswith(covered) and key not in named]
        if idle := [key for key in keys if any(_value(s, key) != _value(standard, key) for s in studies)]:
            say(f"No effect here: {', '.join(idle)}. That needs {rule.needs}.")
            named |= set(idle)


def _value(study: Study, key: str) -> object:
    return reduce(getattr, key.split("."), study)
