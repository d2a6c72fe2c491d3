description: which of the usual errors matters most to each backend
notes:
  - >-
    Eight errors vary together, over ranges that are usual in processed data. A key's share depends on its range, so the
    ranking is of these ranges, on this well. Every point has the same draw of the noise and of the statics.
settings:
  backends: [two_step, prestack, joint, coupled]
  realisations: 1
  registration: smooth
  trends: generic
  write.traces: none
cases:
  errors:
    points: 128
    design:
      noise.snr: {low: 2, high: 16, log: true}
      registration.shift_ms: {low: 0, high: 12}
      background.vp_vs_error: {low: -0.04, high: 0.04}
      faults.pp_phase_deg: {low: 0, high: 20}
      faults.ps_phase_deg: {low: 0, high: 40}
      faults.ps_gain: {low: 0.6, high: 1.67, log: true}
      faults.angle_error: {low: -0.1, high: 0.1}
      faults.statics.rms_ms: {low: 0, high: 1.5}
key_figure: sensitivity
figures:
  - name: sensitivity
    caption: The share of the variance of the Vp/Vs error ratio that each error explains.
    piece: {use: designs.ranking, case: errors}
  - name: effects
    caption: The mean effect of each error. Dots are the points, less the fitted effects of the other errors.
    piece: {use: designs.effects, case: errors}
tables:
  - name: sensitivity
    caption: First-order shares with their 95% intervals, and totals that include interactions.
    piece: {use: designs.shares, case: errors}
findings:
  - {use: designs.leaders, case: errors}
