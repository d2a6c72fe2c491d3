description: how much registration error a joint inversion can bear, and what repairs it
settings:
  backends: [prestack, joint, coupled, waveform]
  realisations: 6
cases:
  delay:
    settings:
      backends: [prestack, joint]
    sweep:
      noise.snr: [1, 2, 4, 8, .inf]
      registration.shift_ms: [-9, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6, 9]
  wobble:
    sweep:
      registration.wobble_ms: [0, 2, 4, 8]
  period:
    settings:
      backends: [prestack, joint]
      registration.wobble_ms: 4
    sweep:
      registration.wobble_period_ms: [50, 200, 800]
  random:
    settings:
      backends: [prestack, joint]
    sweep:
      registration.random_ms: [0, 2, 4]
  picks:
    settings:
      registration: horizon
    sweep:
      registration.pick_error_ms: [0, 2, 4, 8]
  warp:
    settings:
      registration: warp
      registration.wobble_ms: 6
    sweep:
      registration.shift_ms: [0, 12, 30]
key_figure: break_even
figures:
  - name: break_even
    caption: Where joint stops beating PP alone. Blue is a gain from PS data, and red a loss. A negative delay is an early map.
    piece: {use: registration.break_even_map, case: delay}
  - name: wobble_picks_and_warp
    caption: Other errors of the map at SNR 4, with 95% confidence intervals. The warp also starts from 6 ms of wobble.
    piece:
      use: scores.one_at_a_time
      cases:
        wobble: Peak of the wobble (ms)
        period: Period of 4 ms of wobble (ms)
        random: RMS of a random error (ms)
        picks: Error of the snapped horizon picks (ms)
        warp: Delay before the warp (ms)
tables:
  - name: delay
    caption: Vp/Vs correlation against delay and SNR, and the paired lead over prestack.
    piece: {use: scores.differences, case: delay, against: prestack}
  - name: wobble
    caption: The same against wobble.
    piece: {use: scores.differences, case: wobble, against: prestack}
  - name: picks
    caption: The same against the error of horizon picks.
    piece: {use: scores.differences, case: picks, against: prestack}
findings:
  - {use: registration.break_even_finding, case: delay}
claims:
  - claim: At SNR 4, less than 6 ms of delay makes joint worse than PP alone
    measures:
      break-even in ms: {use: registration.break_even_delays, case: delay, snr: 4}
    below: 6
  - claim: 8 ms of wobble leaves coupled as it was
    measures:
      exact map: {use: scores.score, case: wobble, backend: coupled, at: {registration.wobble_ms: 0}}
      wrong map: {use: scores.score, case: wobble, backend: coupled, at: {registration.wobble_ms: 8}}
    within: 0.01
  - claim: After the warp, joint beats PP alone from a map wrong by 30 ± 6 ms
    measures:
      joint: {use: scores.score, case: warp, backend: joint, at: {registration.shift_ms: 30}}
      prestack: {use: scores.score, case: warp, backend: prestack, at: {registration.shift_ms: 30}}
    falling_by: 0
  - claim: At SNR 4, a map less than 6 ms early makes joint worse than PP alone
    measures:
      break-even in ms: {use: registration.break_even_delays, case: delay, snr: 4, early: true}
    below: 6
