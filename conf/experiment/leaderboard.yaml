description: all backends ranked blind on the suite of twelve wells, in four scenarios
# Others quote these figures: any change to the wells, the settings or the cases needs a new edition.
edition: suite v2
notes:
  - >-
    This is edition 2, at SNR 4. Each log is buried in 300 ms of rock above and below. A survey holds one draw of the noise,
    a time map with no more detail than the background, and generic rock trends that leave the scored well out. In ideal,
    the gathers are primaries. In misregistered, the map is 8 to 16 ms early or late, and wanders by 4 ms. In full_wave, the
    gathers have transmission loss, multiples and conversions. field has both of those faults, anisotropic shale, a
    background with a bias and a smooth random error, and PS of the wrong gain and phase. The size and sign of each fault
    are drawn for each well and draw.
  - >-
    Backends are ranked by the RMS error of Vp/Vs in the long window over the background's; 1 means that nothing was learned.
    map_only reads no amplitude, and shows what the rest of a survey gives away. Draws are averaged within each well, and
    intervals are across the wells. A backend that lacks a score on any well is not ranked, and svd_ps gives no Vp/Vs. Times
    are those of the machine that ran each job.
  - The built-in backends' constants were chosen on these same wells, so expect them to do worse on others.
settings:
  backends:
    [background, map_only, poststack, two_step, prestack, joint, joint_warped, coupled, waveform, stack_pp, stack_ps,
     stack_joint, svd_pp, svd_ps, svd_joint, pylops, pylops_joint]
  # The stacking backends' best general settings. Their defaults are the papers'.
  backends.stack_joint.bandwidth: common
  backends.stack_joint.scan_shifts: true
  backends.svd_joint.bandwidth: common
  backends.svd_joint.scan_shifts: true
  backends.svd_joint.damping: 0.07
  backends.svd_pp.damping: 0.06
  noise.snr: 4
  realisations: 1 # a backend could average several
  well.surround_ms: 300
  registration: smooth
  trends: generic
sweep:
  well: [suite]
  seed: [0, 1]
offline:
  edition: made-up wells, not the suite
  wells: [anderson, blackfoot, pikes_peak]
cases:
  ideal: {}
  misregistered:
    settings: &wrong_map
      drawn.registration.shift_ms: [[-16, -8], [8, 16]]
      registration.random_ms: 4
      registration.random_length_ms: 120
  full_wave:
    settings:
      physics: full_wave
  field:
    settings:
      <<: *wrong_map
      physics: full_wave
      background.random_error: 0.02
      drawn.physics.delta: [[-0.05, -0.02], [0.02, 0.08]]
      drawn.physics.epsilon: [0.05, 0.15] # shale is never slower along its bedding
      drawn.background.vp_vs_error: [[-0.04, -0.02], [0.02, 0.04]]
      drawn.background.zp_error: [[-0.04, -0.02], [0.02, 0.04]]
      drawn.faults.ps_gain: [[0.57, 0.8], [1.25, 1.75]]
      drawn.faults.ps_phase_deg: [[-45, -15], [15, 45]]
  ideal_own_trends: &own_trends
    repeats: ideal
    only_backends: [prestack, joint, coupled, waveform]
    settings: {trends: well}
  misregistered_own_trends: {<<: *own_trends, repeats: misregistered}
  full_wave_own_trends: {<<: *own_trends, repeats: full_wave}
  field_own_trends: {<<: *own_trends, repeats: field}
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
  - name: properties
    caption: Mean error ratios of Vp/Vs, Zp and density, in that order.
    piece: {use: standings.properties}
  - name: crps
    caption: >-
      Mean continuous ranked probability score of Vp/Vs, which judges an estimate and its intervals together. Lower is
      better. A backend without intervals gets its mean absolute error.
    piece: {use: standings.crps}
  - name: own_trends
    caption: >-
      Mean Vp/Vs error ratio with generic rock trends and with the scored log's own, which no blind method has. The gain is
      paired by well, and its margin is the half-width of a 95% confidence interval.
    piece: {use: standings.own_trends}
  - name: standings
    caption: >-
      Vp/Vs scores by scenario, with the error ratios of Zp and density. Margins are half-widths of 95% confidence intervals
      across the wells. Coverage is how often the 90% interval holds the log.
    piece: {use: standings.table, properties: [zp, rho]}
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
  - claim: Without the amplitudes, the error ratio stays above 0.95 in every scenario
    measures:
      ideal: {use: standings.error_ratio, case: ideal, backend: map_only}
      misregistered: {use: standings.error_ratio, case: misregistered, backend: map_only}
      full_wave: {use: standings.error_ratio, case: full_wave, backend: map_only}
      field: {use: standings.error_ratio, case: field, backend: map_only}
    above: 0.95
