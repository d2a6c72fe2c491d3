description: what wider angles and a broader PS band are worth
settings:
  backends: [two_step, prestack, joint, coupled, waveform, stack_joint]
  realisations: 6
  # The levels of the standard case at SNR 4. At one SNR, narrow PS would get far less noise.
  noise.pp_rms: 0.0143
  noise.ps_rms: 0.0112
cases:
  angle:
    sweep:
      acquisition.max_angle: [15, 20, 25, 30, 35, 40]
  band:
    sweep:
      ps.frequencies: [[2, 4, 10, 20], [2, 4, 20, 35], [2, 4, 30, 50], [2, 4, 45, 65]]
key_figure: acquisition
figures:
  - name: acquisition
    caption: The Vp/Vs error at a fixed level of noise, that of the standard case, with 95% confidence intervals. There is a trace every 5°.
    piece:
      use: scores.one_at_a_time
      cases:
        angle: Maximum angle (°)
        band: Corners of the PS wavelet (Hz)
tables:
  - name: angle
    caption: Vp/Vs correlation against the maximum angle, and the paired lead over prestack.
    piece: {use: scores.differences, case: angle, against: prestack}
  - name: band
    caption: The same against the PS band.
    piece: {use: scores.differences, case: band, against: prestack}
claims:
  - claim: PP alone gains from wider angles
    measures:
      to 40°: {use: scores.score, case: angle, backend: prestack, at: {acquisition.max_angle: 40}}
      to 20°: {use: scores.score, case: angle, backend: prestack, at: {acquisition.max_angle: 20}}
    falling_by: 0
  - claim: PP and PS to 20° are worth more than PP alone to 40°
    measures:
      joint to 20°: {use: scores.score, case: angle, backend: joint, at: {acquisition.max_angle: 20}}
      prestack to 40°: {use: scores.score, case: angle, backend: prestack, at: {acquisition.max_angle: 40}}
    falling_by: 0
  - claim: Even PS that ends at 20 Hz helps
    measures:
      joint: {use: scores.score, case: band, backend: joint, at: {ps.frequencies: [2, 4, 10, 20]}}
      prestack: {use: scores.score, case: band, backend: prestack, at: {ps.frequencies: [2, 4, 10, 20]}}
    falling_by: 0
