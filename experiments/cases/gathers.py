"""From a study's keys to its modelled, noisy and conditioned gathers.

A gather is made in this order:

- The engine, with any errors of the wavelet and the angles; then residual moveout and splitting. The SNR refers to
  this signal.
- The plug-in faults, in the order in which they are first named. One whose keys are all swept comes last. The
  record lists them in order.
- The noise, then the gains.
- Mutes and other conditioning.
"""

from dataclasses import replace

import numpy as np

from ...geodata.arrays import Floats
from ...geodata.errors import InputError
from ...geodata.gather import Gather, Mode
from ...geodata.units import axis
from ...geodata.wavelet import Wavelet
from ...inversion.preparation.conditioning import match_to_synthetic
from ...synth.angle_gathers import TIME_CURVE, logged_times
from ...synth.anisotropy import with_anisotropy
from ...synth.coherent_noise import radial_pp
from ...synth.earth import Earth
from ...synth.engines import ENGINE_KEY, FullWave, Primaries, engine_gather
from ...synth.faults import Faults, equalise, with_faults_and_noise
from ...synth.offset_gathers import Spread, muted_gather, surface_offsets, walkaway_vsp
from ...synth.plane_waves import plane_waves
from ...synth.wavelets import rotate_phase
from ..preparing.conditioning import conditioned
from ..preparing.wavelets import wavelet_of
from ..settings.data_keys import MOST_TRACES, Physics
from ..settings.dotted_keys import as_typed
from ..settings.study import Study
from .site import Site

MOST_SAMPLES = 200_000_000
# In m. A trace is formed with its moveout, so its memory grows with the offset.
LONGEST_OFFSET = 50_000
MOST_RECURSION_STEPS = 1_500_000_000  # a few minutes


def angles_of(study: Study, mode: Mode) -> Floats:
    """Return a mode's own angles, or else the acquisition's, in degrees."""
    if (angles := study.mode(mode).angles) is not None:
        return np.unique(np.array(angles, dtype=float))
    step = study.acquisition.angle_step
    count = int(study.acquisition.max_angle / step + 1e-9) + 1
    if count > MOST_TRACES:
        raise InputError(
            f"acquisition.angle_step={step:g} makes {count} traces; the limit is {MOST_TRACES}. Raise it."
        )
    if count == 1 and study.acquisition.max_angle > 0:
        raise InputError(
            f"acquisition.angle_step={step:g} is past acquisition.max_angle, and leaves only 0°. Lower it."
        )
    return step * np.arange(count, dtype=float)


def recorded_gather(study: Study, site: Site, mode: Mode, first_draw: int = 0) -> tuple[Gather, float]:
    """Return a mode's gather for each realisation, with its believed wavelet; and the noise's RMS."""
    believed = wavelet_of(study, mode, study.acquisition.sample_ms / 1000)
    clean = _clean_gather(study, site, mode, _true_wavelet(study, mode))
    leak = _leak(study, site.recorded, clean) if mode == "ps" and study.faults.pp_leak else None
    logged, draws = logged_times(site.scored, mode), range(first_draw, first_draw + study.realisations)
    gather, level = with_faults_and_noise(
        clean, mode, logged, study.faults, study.noise, study.seed, draws, leak
    )
    gather = conditioned(study, mode, replace(gather, wavelet=believed))
    return _corrected(study, site, mode, equalise(gather) if study.faults.equalise else gather), level


def _true_wavelet(study: Study, mode: Mode) -> Wavelet:
    phase, bandwidth = study.faults.wavelet_error(mode)
    actual = rotate_phase(wavelet_of(study, mode, study.acquisition.sample_ms / 1000), phase)
    return actual if bandwidth == 1 else actual.stretched(1 / bandwidth)


def _leak(study: Study, earth: Earth, ps: Gather) -> Floats:
    earth = with_anisotropy(earth, study.physics.delta, study.physics.epsilon)
    angles = study.faults.true_angles(ps.positions)
    return study.faults.pp_leak * radial_pp(earth, angles, _true_wavelet(study, "pp"), ps.samples)


def trace_layout(study: Study, earth: Earth, mode: Mode) -> Floats | Spread:
    """Return a mode's angles or its spread, if they are within the limits."""
    step = study.acquisition.sample_ms / 1000
    layout = angles_of(study, mode) if study.axis_of(mode) == "angle" else _spread(study, earth, mode)
    count = (layout.offsets if isinstance(layout, Spread) else layout).size
    size = count * max(
        study.realisations * (np.ptp(earth.curve(TIME_CURVE[mode])) + 1) / step, earth.curve("vp").size * 20
    )
    if count > MOST_TRACES or size > MOST_SAMPLES:
        raise InputError(
            f"realisations={study.realisations} of {count} traces are past the limits of {MOST_TRACES} traces and "
            f"{MOST_SAMPLES:.0e} samples. Use fewer, or a shorter interval; sweep seed for more realisations."
        )
    if isinstance(study.physics.engine, Primaries) and (study.physics.qp or study.physics.qs):
        raise InputError("physics.qp and physics.qs need physics=full_wave. Set it, or unset them.")
    if isinstance(layout, Spread):
        _check_offsets(study, mode)
    else:
        _check_angles(study, earth, mode, layout)
    return layout


def _check_offsets(study: Study, mode: Mode) -> None:
    """Refuse what is modelled on angle gathers only."""
    physics, faults = study.physics, study.faults
    if not isinstance(physics.engine, Primaries):
        raise InputError(
            f"{_engine_key(physics)} models angle gathers, and the {mode.upper()} traces are at offsets. "
            f"Use {mode}.axis=angle with acquisition.geometry=surface, or "
            f"{ENGINE_KEY if physics.plugins else 'physics'}=primaries."
        )
    needing_angles = {
        "physics.delta": physics.delta,
        "physics.epsilon": physics.epsilon,
        "faults.angle_error": faults.angle_error,
        "faults.pp_leak": mode == "ps" and faults.pp_leak,
    }
    for key in (key for key, value in needing_angles.items() if value):
        raise InputError(
            f"{key} acts on angle gathers, and the {mode.upper()} traces are at offsets, where its effect on "
            f"moveout is not modelled. Use {mode}.axis=angle with acquisition.geometry=surface, or unset it."
        )


def _engine_key(physics: Physics) -> str:
    return f"{ENGINE_KEY}={as_typed(physics.engine)}" if physics.plugins else f"physics={physics.kind}"


def _check_angles(study: Study, earth: Earth, mode: Mode, stated: Floats) -> None:
    layout, engine, key = study.faults.true_angles(stated), study.physics.engine, _engine_key(study.physics)
    widest = getattr(engine, "widest_angle", np.nextafter(90, 0))
    if study.faults.angle_error and layout.max() > widest:
        raise InputError(
            f"faults.angle_error={study.faults.angle_error:g} turns {stated.max():g}° into {layout.max():g}°, "
            f"which {key} cannot model. Lower it, or acquisition.max_angle or {mode}.angles."
        )
    with_anisotropy(earth, study.physics.delta, study.physics.epsilon)  # refuses impossible rock
    if layout.max() > widest:
        raise InputError(
            f"{key} models angles up to {widest:g}°, not {layout.max():g}°. "
            f"Lower acquisition.max_angle or {mode}.angles."
        )
    if not isinstance(engine, FullWave):
        return
    wavelet = wavelet_of(study, mode, study.acquisition.sample_ms / 1000)
    work = plane_waves(earth, mode, layout, wavelet).work * (study.line.cdps if study.line.name else 1)
    if work > MOST_RECURSION_STEPS:
        remedy = "Lower line.cdps" if study.line.name else "Narrow well.top and well.base"
        raise InputError(
            f"{key} would take many minutes: {work:.1e} steps, past the limit of "
            f"{MOST_RECURSION_STEPS:.1e}. {remedy}, or lower {mode}.frequencies or the widest angle."
        )


def _clean_gather(study: Study, site: Site, mode: Mode, wavelet: Wavelet) -> Gather:
    """Return a mode's noise-free gather, labelled with the angles that it is believed to hold."""
    earth, step = site.recorded, study.acquisition.sample_ms / 1000
    layout = trace_layout(study, earth, mode)
    if isinstance(layout, Spread):
        gather = muted_gather(earth, site.planned, mode, _spread(study, site.planned, mode), wavelet, step)
        return replace(gather, stretched=False) if study.faults.unknown_stretch else gather
    physics, angles = study.physics, study.faults.true_angles(layout)
    earth = with_anisotropy(earth, physics.delta, physics.epsilon)
    gather = engine_gather(physics.engine, earth, mode, angles, wavelet, step)
    return replace(gather, traces=gather.traces.assign_coords(axis("angle", layout)))


def _spread(study: Study, earth: Earth, mode: Mode) -> Spread:
    chosen, given = study.acquisition, study.mode(mode).offsets
    key, longest = (f"{mode}.offsets", given[-1]) if given else ("acquisition.max_offset", chosen.max_offset)
    if longest and longest > LONGEST_OFFSET:
        raise InputError(
            f"{key} reaches {longest:g} m, past the limit of {LONGEST_OFFSET} m. Give a shorter offset, in metres."
        )
    if chosen.geometry == "surface":
        offsets = np.array(given or surface_offsets(earth, chosen.offset_count, chosen.max_offset))
        return Spread(offsets, None, chosen.stretch, chosen.mute_angle)
    base = earth.curve("depth")[-1]
    if chosen.receiver_depths and chosen.receiver_depths[0] >= base:
        raise InputError(
            f"acquisition.receiver_depths all lie below the logs, which end at {base:.0f} m. Raise one."
        )
    return Spread(*walkaway_vsp(earth, given, chosen.receiver_depths), chosen.stretch, chosen.mute_angle)


def well_synthetic(study: Study, site: Site, mode: Mode, wavelet: Wavelet) -> Gather:
    """Return a processor's synthetic, which holds isotropic primaries whatever the earth did to the data."""
    convolved = replace(study, physics=Physics(), faults=Faults())
    return conditioned(study, mode, _clean_gather(convolved, site, mode, wavelet))


def _corrected(study: Study, site: Site, mode: Mode, gather: Gather) -> Gather:
    """Correct the phase and the trace amplitudes against the well's synthetic, as the keys say."""
    chosen = study.conditioning
    if not (chosen.restore_rms or chosen.phase_deg):
        return gather
    synthetic = well_synthetic(study, site, mode, gather.wavelets[0])
    earth = site.surveyed
    depth = earth.curve("depth") - site.lowering
    top, base = chosen.rms_depths or (depth[0], depth[-1])
    if chosen.restore_rms and (top < depth[0] - 1 or base > depth[-1] + 1):
        raise InputError(
            f"conditioning.rms_depths=[{top:g},{base:g}] must lie within the logs, {depth[0]:.0f} to {depth[-1]:.0f} m."
        )
    start, stop = np.interp([top, base], depth, earth.curve(TIME_CURVE[mode]))
    return match_to_synthetic(
        gather, synthetic, chosen.phase_deg, (start, stop) if chosen.restore_rms else None
    )
