description: the leaderboard's first edition, which is not blind, for comparison with figures quoted from it
# Others quote these figures: any change to the wells, the settings or the cases needs a new edition.
edition: suite v1
notes:
  - >-
    This edition is not blind: the slope of its time map gives away Vp/Vs, as backends=[map_only] shows. Use
    experiment=leaderboard for new work.
  - >-
    The scenarios are version 1, at SNR 4. In ideal, the gathers are primaries, the time map is exact, and the rock trends
    and background come from the scored log. In misregistered, the map is wrong by 12 ± 6 ms. In full_wave, the gathers have
    transmission loss, multiples and conversions. field has both of those faults, mild anisotropy in the shales, generic
    trends, a background 3% wrong in Vp/Vs and Zp, and PS with a gain of 1.5 and a phase error of 30°.
  - >-
    Backends are ranked by the RMS error of Vp/Vs in the long window over the background's; 1 means that nothing was learned.
    Draws are averaged within each well, and intervals are across the wells. A backend that lacks a score on any well is not
    ranked, and svd_ps gives no Vp/Vs. Times are those of the machine that ran each job.
settings:
  backends: [background, poststack, two_step, prestack, joint, coupled, waveform, stack_pp, stack_ps, stack_joint, svd_pp, svd_ps, svd_joint, pylops]
  noise.snr: 4
  realisations: 3
sweep:
  well: [suite]
offline:
  edition: made-up wells, not the suite
  wells: [anderson, blackfoot, pikes_peak]
cases:
  ideal: {}
  misregistered:
    settings:
      registration.shift_ms: 12
      registration.wobble_ms: 6
  full_wave:
    settings:
      physics: full_wave
  field:
    settings:
      physics: full_wave
      physics.delta: 0.05
      physics.epsilon: 0.1
      registration.shift_ms: 12
      registration.wobble_ms: 6
      trends: generic
      background.vp_vs_error: 0.03
      background.zp_error: 0.03
      faults.ps_gain: 1.5
      faults.ps_phase_deg: 30
key_figure: leaderboard
figures:
  - name: leaderboard
    caption: >-
      Vp/Vs error ratio in each scenario, with the backends in their order in the first. Further left is better. All PS
      data are synthetic.
    piece: {use: standings.figure}
tables:
  - name: leaderboard
    caption: Mean Vp/Vs error ratio, ± its 95% confidence interval across the wells, and mean correlation.
    piece: {use: standings.headline}
  - name: standings
    caption: >-
      Vp/Vs scores by scenario. Margins are half-widths of 95% confidence intervals across the wells. Coverage is how often
      the 90% interval holds the log.
    piece: {use: standings.table}
  - name: paired_differences
    caption: >-
      How much lower each backend's error ratio is than that of each below it, paired by well. A lead is significant if it
      exceeds its margin, with no correction for the number of pairs.
    piece: {use: standings.differences}
findings:
  - {use: standings.ranks, case: ideal}
  - {use: standings.ranks, case: misregistered}
  - {use: standings.ranks, case: full_wave}
  - {use: standings.ranks, case: field}
claims:
  - claim: With a wrong map, coupled has less error than prestack, and prestack less than joint
    measures:
      joint: {use: standings.error_ratio, case: misregistered, backend: joint}
      prestack: {use: standings.error_ratio, case: misregistered, backend: prestack}
      coupled: {use: standings.error_ratio, case: misregistered, backend: coupled}
    falling_by: 0
  - claim: From the same PP data, prestack has less error than PyLops
    measures:
      pylops: {use: standings.error_ratio, case: ideal, backend: pylops}
      prestack: {use: standings.error_ratio, case: ideal, backend: prestack}
    falling_by: 0
  - claim: In the field scenario, coupled has less error than prestack
    measures:
      prestack: {use: standings.error_ratio, case: field, backend: prestack}
      coupled: {use: standings.error_ratio, case: field, backend: coupled}
    falling_by: 0
