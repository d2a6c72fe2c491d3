"""Warnings about keys that are set, but that the command or the other keys leave unused."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from ...geodata.gather import MODES
from ..console import say
from .dotted_keys import changed_keys, values_of
from .drawn_keys import drawn_values
from .plugins import with_keys
from .study import Study


@dataclass(frozen=True)
class Rule:
    """Keys or sections, separated by spaces, that are used only if `active(study)`. `needs` says so in words."""

    keys: str
    needs: str
    active: Callable[[Study], object] = lambda _: False


@dataclass(frozen=True)
class BackendRule:
    """Settings of a backend that are used only if `active` holds for the values of the `others`.

    It applies to any backend that has all of these settings, whatever its class.
    """

    keys: str
    others: str
    needs: str
    active: Callable[..., object] = lambda *values: any(values)

    def leaves_unused(self, settings: Mapping[str, object]) -> bool:
        """Return whether a backend with these settings leaves the keys unused."""
        others = self.others.split()
        applies = {*self.keys.split(), *others} <= settings.keys()
        return applies and not self.active(*(settings[name] for name in others))


def _none(*values: object) -> bool:
    return not any(values)


BACKEND_RULES = (
    BackendRule("ps_time wavelet_vp_vs ps_stack_angle", "ps_weight", "ps_weight above 0"),
    BackendRule("wavelet_vp_vs", "ps_time", "ps_time=resampled", lambda ps_time: ps_time == "resampled"),
    BackendRule("q_start_ms", "qp qs", "qp or qs"),
    BackendRule("continuity_radius", "continuity_cdps", "continuity_cdps"),
    BackendRule("iterations", "blockiness continuity_cdps", "blockiness=0 and continuity_cdps=null", _none),
    BackendRule("uncertainty", "prewhitening blockiness", "prewhitening=null and blockiness=0", _none),
    BackendRule("correlation_ms", "damping", "damping=null", _none),
    BackendRule(
        "max_shift",
        "scan_shifts shifts",
        "scan_shifts=true and shifts=null",
        lambda scan, shifts: scan and not shifts,
    ),
    BackendRule("datum", "pp_horizon ps_horizon", "pp_horizon or ps_horizon"),
    BackendRule("amplitude_measure", "pp_amplitudes ps_amplitudes", "pp_amplitudes or ps_amplitudes"),
)
_HORIZONS = Rule(
    "registration.picks_ms registration.horizon_depths registration.horizon_count registration.snap "
    "registration.pick_error_ms registration.correlate_ms",
    "registration=horizon",
    lambda study: study.registration.source == "horizon",
)
_MAP_ERRORS = (
    Rule(
        "registration.wobble_period_ms", "registration.wobble_ms", lambda study: study.registration.wobble_ms
    ),
    Rule(
        "registration.random_length_ms", "registration.random_ms", lambda study: study.registration.random_ms
    ),
)
# For a line that is modelled and then inverted.
MODELLED_LINE = (
    _HORIZONS,
    Rule(
        "train",
        "a backend with fit(cases)",
        lambda s: any(hasattr(one, "fit") for one in s.backends.values()),
    ),
    *_MAP_ERRORS,
    Rule(
        "physics.transmission physics.multiples physics.conversions",
        "physics=full_wave",
        lambda study: study.physics.kind == "full_wave",
    ),
    Rule(
        "physics.kind physics.qp physics.qs", "physics.engine=null", lambda study: not study.physics.plugins
    ),
    Rule("noise.spectrum noise.angle_correlation", "noise.path=null", lambda study: not study.noise.path),
    Rule("noise.pp_snr", "noise.pp_rms=null", lambda study: study.noise.pp_rms is None),
    Rule("noise.ps_snr", "noise.ps_rms=null", lambda study: study.noise.ps_rms is None),
    Rule(
        "noise.snr",
        "noise.pp_rms=null or noise.ps_rms=null",
        lambda study: None in (study.noise.pp_rms, study.noise.ps_rms),
    ),
    Rule(
        "well.shale",
        "physics.delta or physics.epsilon",
        lambda study: study.physics.delta or study.physics.epsilon,
    ),
    Rule("background.random_length_ms", "background.random_error", lambda s: s.background.random_error),
    Rule("fluid", "fluid.gas_saturation", lambda study: study.fluid.gas_saturation is not None),
    Rule("faults.slow_share", "faults.splitting_ms", lambda study: study.faults.splitting_ms),
    Rule("faults.coherent_moveout_ms", "faults.coherent_noise", lambda study: study.faults.coherent_noise),
    Rule("conditioning.rms_depths", "conditioning.restore_rms", lambda study: study.conditioning.restore_rms),
    Rule(
        "acquisition.max_offset acquisition.offset_count acquisition.stretch acquisition.mute_angle",
        "pp.axis=offset",
        lambda study: "offset" in map(study.axis_of, MODES),
    ),
    Rule(
        "faults.unknown_stretch",
        "pp.axis=offset with acquisition.stretch=true",
        lambda study: study.acquisition.stretch and "offset" in map(study.axis_of, MODES),
    ),
    Rule(
        "acquisition.receiver_depths", "acquisition.geometry=vsp", lambda s: s.acquisition.geometry == "vsp"
    ),
    Rule("line.cdps line.time_error_ms", "line=anderson or line=dipping", lambda study: study.line.name),
    Rule(
        "well.name well.path well.top well.base well.top_time_ms well.top_ps_time_ms well.deviation "
        "well.checkshot well.shale well.surround_ms drawn",
        "line=null, since a line has its own wells",
        lambda study: not study.line.name,
    ),
)
MODELLING = (
    *MODELLED_LINE,
    Rule(
        "area write.residuals write.uncertainty write.lame write.samples "
        "background.zp background.zs background.vp background.vs background.rho background.units "
        "registration.path registration.applied tie horizons ps_horizons conditioning.time_range_ms compute.chunk_cdps "
        "well.cdp well.inline well.crossline well.x well.y well.blind",
        "avobench invert",
    ),
)
FIELD = (
    _HORIZONS,
    *_MAP_ERRORS,
    Rule(
        "tie.method tie.length_ms",
        "pp.wavelet=estimate",
        lambda study: "estimate" in (study.pp.wavelet, study.ps.wavelet),
    ),
    Rule(
        "tie.angle_ranges",
        "pp.wavelet=estimate, or a list of wavelets",
        lambda study: any(study.mode(mode).wavelet_varies for mode in MODES),
    ),
    Rule("registration.path registration.applied", "ps.path", lambda study: study.ps.path),
    Rule("background.units", "background.zp or background.vp", lambda study: study.background.volumes),
    Rule("area.margin_ms", "area.top or area.base", lambda study: study.area.top or study.area.base),
    Rule("acquisition.max_angle", "modelled gathers; here use conditioning.angle_range"),
    Rule("physics.qp physics.qs", "modelled gathers; here use backends.NAME.qp"),
    Rule(
        "background.zp_error background.rho_error background.well background.random_error "
        "background.random_length_ms well.surround_ms drawn",
        "modelled gathers",
    ),
    Rule("write.traces train", "avobench run"),
    Rule("noise.snr", "modelled gathers; here use backends.NAME.snr"),
    Rule(
        "noise physics faults fluid line realisations well.shale conditioning.rms_depths "
        "registration.horizon_depths registration.correlate_ms "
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
    always_drawn = [key for key in changed if all(key in study.drawn for study in studies)]
    studies = [with_keys(study, drawn_values(study.drawn, 0)) if study.drawn else study for study in studies]
    inactive = [([key], f"drawn.{key}=null") for key in always_drawn]
    inactive += [(rule.keys.split(), rule.needs) for rule in rules if not any(map(rule.active, studies))]
    for name in dict.fromkeys(key.split(".")[1] for key in changed if key.startswith("backends.")):
        each = [values_of(study.backends[name]) for study in studies if name in study.backends]
        for rule in (rule for rule in BACKEND_RULES if all(map(rule.leaves_unused, each))):
            inactive.append(([f"backends.{name}.{key}" for key in rule.keys.split()], rule.needs))
    for keys, needs in inactive:
        covered = tuple(f"{key}." for key in keys)
        if unused := [key for key in changed if f"{key}.".startswith(covered)]:
            say(f"No effect here: {', '.join(unused)}. That needs {needs}.")
            changed = [key for key in changed if key not in unused]
