description: how much PS adds to finding sand, against SNR, the widest angle and registration error
notes:
  - >-
    The score is facies_skill: 0 is no better than knowing the share of each facies, and 1 is perfect. In the first three
    cases sand is the rock whose logged Vp/Vs is below 2, which favours PS. Its classes are learned from the scored well, so
    those scores are not blind. For your own labels, set well.path, facies.curve, facies.cuts and facies.names.
  - >-
    The last two cases have FORCE's lithologies on four wells, which are downloaded. Their classes are learned from the
    scored well, and then blind from the other three.
settings:
  backends: [background, prestack, joint, coupled]
  acquisition.sample_ms: 2
  registration: smooth
  realisations: 6
cases:
  noise:
    settings: &sand {facies.curve: vp_vs, facies.cuts: [2.0], facies.names: [sand, shale]}
    look_alike: &above_the_carbonate {well.base: 940}
    sweep:
      noise.snr: [0.5, 1, 2, 4, 8]
  angle:
    # The levels of the first case at SNR 2.
    settings: &fixed {<<: *sand, noise.pp_rms: 0.028, noise.ps_rms: 0.022}
    look_alike: *above_the_carbonate
    sweep:
      acquisition.max_angle: [15, 20, 25, 30, 35]
  registration:
    settings: *fixed
    look_alike: *above_the_carbonate
    sweep:
      registration.shift_ms: [0, 2, 4, 8, 12]
  lithologies:
    own_well: true
    settings: &force {facies.curve: FORCE_2020_LITHOFACIES_LITHOLOGY, realisations: 2}
    sweep: &wells
      well: &labelled [force_31_3-4, force_16_5-3, force_16_2-11A, force_16_2-16]
  lithologies_blind:
    own_well: true
    settings: {<<: *force, facies.wells: *labelled}
    sweep: *wells
key_figure: value_of_ps
figures:
  - name: value_of_ps
    caption: >-
      The skill at telling sand from shale, with 95% confidence intervals over the draws. The angle and the map's error are
      varied at a fixed level of noise.
    piece:
      use: value_of_ps.curves
      cases:
        noise: Signal-to-noise ratio
        angle: Widest angle (°)
        registration: Error of the time map (ms)
tables:
  - name: gain_from_ps
    caption: >-
      Each backend's skill, and its lead over prestack with a 95% confidence interval, paired by draw or, for the
      lithologies, by well.
    piece: {use: value_of_ps.table, against: prestack}
claims:
  - claim: At SNR 2, PS adds skill for sand that differs in Vp/Vs
    measures:
      joint: {use: value_of_ps.skill, case: noise, backend: joint, at: {noise.snr: 2}}
      prestack: {use: value_of_ps.skill, case: noise, backend: prestack, at: {noise.snr: 2}}
    falling_by: 0
  - claim: PP and PS to 20° find that sand better than PP alone to 35°
    measures:
      joint to 20°: {use: value_of_ps.skill, case: angle, backend: joint, at: {acquisition.max_angle: 20}}
      prestack to 35°: {use: value_of_ps.skill, case: angle, backend: prestack, at: {acquisition.max_angle: 35}}
    falling_by: 0
  - claim: With a map that is 8 ms wrong, coupled keeps the gain and joint is worse than PP alone
    measures:
      coupled: {use: value_of_ps.skill, case: registration, backend: coupled, at: &late {registration.shift_ms: 8}}
      prestack: {use: value_of_ps.skill, case: registration, backend: prestack, at: *late}
      joint: {use: value_of_ps.skill, case: registration, backend: joint, at: *late}
    falling_by: 0
  - claim: PS adds skill for FORCE's lithologies
    measures:
      coupled: {use: value_of_ps.skill, case: lithologies, backend: coupled}
      prestack: {use: value_of_ps.skill, case: lithologies, backend: prestack}
    falling_by: 0
  - claim: Learned from other wells, the lithologies have some skill
    measures:
      coupled: {use: value_of_ps.skill, case: lithologies_blind, backend: coupled}
    above: 0
