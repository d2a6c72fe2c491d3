"""Warnings about keys that are set, but that the command or the other keys leave unused."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ...geodata.gather import MODES
from ..console import say
from .dotted_keys import changed_keys
from .study import Study


@dataclass(frozen=True)
class Rule:
    """Keys or sections, separated by spaces, that are used only if `active(study)`. `needs` says so in words."""

    keys: str
    needs: str
    active: Callable[[Study], object] = lambda _: False


_HORIZONS = Rule(
    "registration.picks_ms registration.horizon_depths registration.horizon_count registration.snap "
    "registration.pick_error_ms",
    "registration=horizon",
    lambda study: study.registration.source == "horizon",
)
MODELLING = (
    _HORIZONS,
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
    _HORIZONS,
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


def warn_of_unused_keys(studies: Iterable[Study], rules: tuple[Rule, ...]) -> None:
    """Name the keys that differ from their defaults, but that none of the studies uses.

    They are not refused, because one configuration may serve several commands and sweeps.
    """
    studies = list(studies)
    changed = list({key: None for study in studies for key, _ in changed_keys(study)})
    for rule in (rule for rule in rules if not any(map(rule.active, studies))):
        covered = tuple(f"{key}." for key in rule.keys.split())
        if unused := [key for key in changed if f"{key}.".startswith(covered)]:
            say(f"No effect here: {', '.join(unused)}. That needs {rule.needs}.")
            changed = [key for key in changed if key not in unused]
