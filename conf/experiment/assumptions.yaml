description: a wrong background, wavelet phase, gain or angle, splitting, anisotropy and coherent noise, one at a time
settings:
  backends: [prestack, joint, coupled, waveform]
  realisations: 5
cases:
  background:
    sweep:
      background.vp_vs_error: [-0.05, 0, 0.05, 0.1]
  cut:
    sweep:
      background.high_cut: [[1, 2], [2, 5], [5, 10]]
  pp_phase:
    sweep:
      faults.pp_phase_deg: [0, 15, 45]
  ps_phase:
    sweep:
      faults.ps_phase_deg: [0, 15, 45]
  gain:
    sweep:
      faults.ps_gain: [0.5, 0.8, 1, 1.25, 2]
  splitting:
    sweep:
      faults.splitting_ms: [0, 10, 20, 30]
  anisotropy:
    sweep:
      physics.delta: [0, 0.05, 0.1]
    settings:
      physics.epsilon: 0.1
  angles:
    sweep:
      faults.angle_error: [-0.15, 0, 0.15]
  far_gain:
    sweep:
      faults.far_gain: [0.7, 1, 1.4]
  coherent:
    sweep:
      faults.coherent_noise: [0, 0.25, 0.5]
  leak:
    sweep:
      faults.pp_leak: [0, 0.1, 0.3]
key_figure: assumptions
figures:
  - name: assumptions
    caption: The Vp/Vs error at SNR 4, relative to each job's own background, with 95% confidence intervals.
    piece:
      use: scores.one_at_a_time
      cases:
        background: Error in the background's Vp/Vs (share)
        cut: The background's high-cut (Hz)
        pp_phase: Error in PP phase (°)
        ps_phase: Error in PS phase (°)
        gain: PS gain
        splitting: Splitting delay (ms)
  - name: amplitudes_and_coherent_noise
    caption: The same, for errors in how amplitude varies with angle, and for noise that lines up between traces.
    piece:
      use: scores.one_at_a_time
      cases:
        anisotropy: The shale's δ, at ε = 0.1
        angles: Error in the angles (share)
        far_gain: Gain of the farthest trace
        coherent: Coherent noise over signal (RMS)
        leak: Share of radial PP left in PS
tables:
  - {name: background, caption: Paired leads over prestack., piece: {use: scores.differences, case: background, against: prestack}}
  - {name: cut, caption: Paired leads over prestack., piece: {use: scores.differences, case: cut, against: prestack}}
  - {name: pp_phase, caption: Paired leads over prestack., piece: {use: scores.differences, case: pp_phase, against: prestack}}
  - {name: ps_phase, caption: Paired leads over prestack., piece: {use: scores.differences, case: ps_phase, against: prestack}}
  - {name: gain, caption: Paired leads over prestack., piece: {use: scores.differences, case: gain, against: prestack}}
  - {name: splitting, caption: Paired leads over prestack., piece: {use: scores.differences, case: splitting, against: prestack}}
  - {name: anisotropy, caption: Paired leads over prestack., piece: {use: scores.differences, case: anisotropy, against: prestack}}
  - {name: angles, caption: Paired leads over prestack., piece: {use: scores.differences, case: angles, against: prestack}}
  - {name: far_gain, caption: Paired leads over prestack., piece: {use: scores.differences, case: far_gain, against: prestack}}
  - {name: coherent, caption: Paired leads over prestack., piece: {use: scores.differences, case: coherent, against: prestack}}
  - {name: leak, caption: Paired leads over prestack., piece: {use: scores.differences, case: leak, against: prestack}}
claims:
  - claim: With the background's Vp/Vs 5% high, coupled has the smaller error
    measures:
      prestack: {use: scores.score, case: background, backend: prestack, metric: error_ratio, at: {background.vp_vs_error: 0.05}}
      coupled: {use: scores.score, case: background, backend: coupled, metric: error_ratio, at: {background.vp_vs_error: 0.05}}
    falling_by: 0
  - claim: 30 ms of splitting drops joint below PP alone
    measures:
      prestack: {use: scores.score, case: splitting, backend: prestack, at: {faults.splitting_ms: 30}}
      joint: {use: scores.score, case: splitting, backend: joint, at: {faults.splitting_ms: 30}}
    falling_by: 0
  - claim: Under the same splitting, coupled beats PP alone
    measures:
      coupled: {use: scores.score, case: splitting, backend: coupled, at: {faults.splitting_ms: 30}}
      prestack: {use: scores.score, case: splitting, backend: prestack, at: {faults.splitting_ms: 30}}
    falling_by: 0
