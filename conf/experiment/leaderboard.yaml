description: all backends on several wells, with accuracy against time
notes:
  - The wells are the built-in ones. Sweep your own with -m well.path=a.las,b.las. The time is that of all realisations together, divided by their number.
settings:
  backends: [background, two_step, prestack, joint, coupled, waveform, stack_pp, stack_ps, stack_joint, svd_pp, svd_ps, svd_joint, pylops]
  realisations: 3
cases:
  exact_map:
    sweep: &wells
      well: [anderson, blackfoot, pikes_peak]
  wrong_map:
    settings:
      registration.shift_ms: 12
      registration.wobble_ms: 6
    sweep: *wells
  full_wave:
    settings:
      physics: full_wave
    sweep: *wells
key_figure: accuracy_against_time
figures:
  - name: accuracy_against_time
    caption: >-
      Mean error over the wells at SNR 4 with an exact map, with 95% confidence intervals. Lower left is better, and the
      dotted line is the background's error. svd_ps gives no Vp/Vs.
    piece: {use: leaderboard.accuracy_against_time, case: exact_map}
tables:
  - name: leaderboard
    caption: Mean error ratios over the wells at SNR 4, ± their 95% confidence intervals.
    piece:
      use: leaderboard.ranking
      cases:
        exact_map: exact map
        wrong_map: map wrong by 12 ± 6 ms
        full_wave: full wave
  - name: paired_differences
    caption: Vp/Vs correlation on each well with an exact map, and the paired lead over prestack.
    piece: {use: scores.differences, case: exact_map, against: prestack}
claims:
  - claim: With a wrong map, coupled beats prestack, and prestack beats joint
    measures:
      coupled: {use: scores.score, case: wrong_map, backend: coupled}
      prestack: {use: scores.score, case: wrong_map, backend: prestack}
      joint: {use: scores.score, case: wrong_map, backend: joint}
    falling_by: 0
  - claim: From the same PP data, prestack beats PyLops
    measures:
      prestack: {use: scores.score, case: exact_map, backend: prestack}
      pylops: {use: scores.score, case: exact_map, backend: pylops}
    falling_by: 0
