description: what transmission loss, multiples, conversions and attenuation cost each backend
settings:
  backends: [two_step, prestack, joint, coupled, waveform, stack_joint]
  realisations: 5
cases:
  kind:
    sweep:
      physics: [primaries, full_wave]
  transmission:
    settings: {physics: full_wave, physics.multiples: false, physics.conversions: false}
    sweep:
      physics.transmission: [false, true]
  attenuation:
    settings: &attenuation_alone
      physics: full_wave
      physics.transmission: false
      physics.multiples: false
      physics.conversions: false
    sweep:
      physics.qp: [30, 60, 200]
  told_q:
    settings:
      <<: *attenuation_alone
      physics.qp: 30
      backends: [prestack, joint, coupled, waveform]
      backends.prestack.qp: 30
      backends.joint.qp: 30
      backends.coupled.qp: 30
      backends.waveform.qp: 30
key_figure: physics
figures:
  - name: physics
    caption: The Vp/Vs error at SNR 4, with 95% confidence intervals. No backend is told Q here.
    piece:
      use: scores.one_at_a_time
      cases:
        kind: All effects, without attenuation
        transmission: Transmission loss alone
        attenuation: Attenuation alone, Qp = Qs
tables:
  - {name: kind, caption: Paired leads over prestack., piece: {use: scores.differences, case: kind, against: prestack}}
  - {name: attenuation, caption: Paired leads over prestack., piece: {use: scores.differences, case: attenuation, against: prestack}}
claims:
  - claim: Full-wave data make coupled worse
    measures:
      primaries: {use: scores.score, case: kind, backend: coupled, at: {physics: primaries}}
      full wave: {use: scores.score, case: kind, backend: coupled, at: {physics: full_wave}}
    falling_by: 0
  - claim: On full-wave data, coupled still beats prestack
    measures:
      coupled: {use: scores.score, case: kind, backend: coupled, at: {physics: full_wave}}
      prestack: {use: scores.score, case: kind, backend: prestack, at: {physics: full_wave}}
    falling_by: 0
  - claim: On full-wave data, waveform beats coupled
    measures:
      waveform: {use: scores.score, case: kind, backend: waveform, at: {physics: full_wave}}
      coupled: {use: scores.score, case: kind, backend: coupled, at: {physics: full_wave}}
    falling_by: 0
  - claim: On primaries, waveform is as good as coupled
    measures:
      waveform: {use: scores.score, case: kind, backend: waveform, at: {physics: primaries}}
      coupled: {use: scores.score, case: kind, backend: coupled, at: {physics: primaries}}
    within: 0.01
  - claim: At Q = 30, telling joint of it lowers the error ratio of Zp
    measures:
      not told: {use: scores.score, case: attenuation, backend: joint, metric: error_ratio, property: zp, at: {physics.qp: 30}}
      told: {use: scores.score, case: told_q, backend: joint, metric: error_ratio, property: zp}
    falling_by: 0
