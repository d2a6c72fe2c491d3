description: Anderson's thesis; two-step, prestack and joint inversion at a well and on a line
source: >-
  Paul Fyfe Anderson, 2010, A Comparison of Inversion Techniques for Estimating Vp/Vs from 3C3D Seismic Data: MSc thesis,
  Department of Geoscience, University of Calgary, chapters 2 and 3.
summary:
  - >-
    The thesis compares three ways to Vp/Vs, on noise-free synthetics from a well with coals and on a 3C-3D survey. Its
    synthetics can be read with or without moveout stretch, so each claim about them is judged both ways.
  - >-
    Without stretch our two-step is best on the look-alike. With it, the thesis's order holds there by a thin margin. It does
    not hold on the suite, where two-step's mean is above prestack's by less than its interval.
  - >-
    On a line that ties as the survey did, prestack shows the channels and beats the background, and two-step is worst.
    Unlike in the thesis, joint beats prestack.
notes:
  - >-
    Section 2.1 makes seven angle traces, which have no moveout stretch. Section 2.3 says that one wavelet does not allow
    for the gather's stretch, and then takes that as negligible. "Without stretch" is seven angle traces. "With stretch" is
    offset gathers sorted into those angles, with the stretch withheld from the backends. Both are noise-free, from unaveraged
    logs, with eight seeds of the fine layering or, with well=suite, twelve real wells. The figures' traces are the first seed's.
  - >-
    A generated line stands in for the survey of chapter 3, whichever well is named. Well A gives the background and the
    wavelets, and the other four are blind. The line has the thesis's phases and splitting, and our standard SNR of 4.
  - >-
    The thesis's one measure of quality is a tie of 69%. Noise strong enough to give that tie leaves prestack below the
    background (the case noisy_line), and the thesis's inversions did match its wells. So we take the misfit from the
    time-depth tables, which it made by aligning events manually: the blind wells' are wrong by 2.4 ms RMS. Well A's is
    exact, since we plant the wavelets that the thesis estimated. This cause is our choice, and its size is fitted to the tie.
  - >-
    The thesis's inversions are commercial ones, and it does not define prewhitening. We take the usual share of the
    zero-lag autocorrelation. It gives values for the survey only, and we use them in both chapters.
cases:
  angles:
    settings: &angles
      <<:
        - &solvers
          <<: &joint
            backends.joint.prewhitening: [0.25, 0.25, 1] # section 2.1: the same parameters as prestack
            backends.joint.iterations: 50
            backends.joint.ps_time: resampled # section 2.1: PS is registered to PP time
          backends: &four [background, two_step, prestack, joint]
          backends.two_step.prewhitening: 0.01 # table 1
          backends.two_step.iterations: 10 # table 1
          backends.prestack.prewhitening: [0.25, 0.25, 1] # table 2
          backends.prestack.iterations: 50 # table 2
        - &clean
          noise.snr: .inf # chapter 2's discussion: a noise-free example
          realisations: 1
          well.backus_length: 0 # section 2.1: modelled from the logs, whose coals reflect strongly
    sweep: &seeds {well.seed: [0, 1, 2, 3, 4, 5, 6, 7]}
    look_alike: &zone
      score.edge_ms: 33 # figure 2.9: a long window of 312 ms
      backends.joint.wavelet_vp_vs: 2 # figure 2.5: the Vp/Vs of the zone of interest
  stretched:
    settings: &stretched
      <<:
        - *angles
        - &stretch {pp.axis: offset, conditioning.angle_range: [0, 30], faults.unknown_stretch: true} # section 2.3
    sweep: *seeds
    look_alike: *zone
  horizons: &horizons
    settings: &picked
      <<: [*clean, *joint]
      backends: [joint]
      registration: horizon
      registration.horizon_count: 2 # section 2.1: two horizons
      registration.snap: false # figure 2.12: an error of about 1 ms, which interpolation alone gives
    sweep: *seeds
    look_alike: {<<: *zone, registration.horizon_depths: [604, 797]} # section 2.1: Fish Scales and the Rex coal
  stretched_horizons: {<<: *horizons, settings: {<<: [*picked, *stretch]}}
  delay: &delay
    settings: &delayed {<<: [*clean, *joint], backends: [joint]}
    sweep: {<<: *seeds, registration.shift_ms: [1.5, -1.5]} # figure 2.12: 1 ms of PP time, at a Vp/Vs of 2
    look_alike: *zone
  stretched_delay: {<<: *delay, settings: {<<: [*delayed, *stretch]}}
  # The rest of chapter 2's cases are ours: our default solvers, and each ingredient taken away.
  defaults: &defaults {settings: {<<: *clean, backends: *four}, sweep: *seeds, look_alike: {score.edge_ms: 33}}
  stretched_defaults: {<<: *defaults, settings: {<<: [*clean, *stretch], backends: *four}}
  averaged: &ingredient {settings: {<<: *angles, well.backus_length: 3}, sweep: *seeds, look_alike: *zone}
  stretched_averaged: {<<: *ingredient, settings: {<<: *stretched, well.backus_length: 3}}
  rays: {<<: *ingredient, settings: {<<: *stretched, acquisition.stretch: false, faults.unknown_stretch: false}}
  told: {<<: *ingredient, settings: {<<: *stretched, faults.unknown_stretch: false}}
  line: &line
    settings:
      <<:
        - *solvers
        - &survey
          well.backus_length: 0 # figure 3.20
          line: anderson
          pp.axis: offset # section 3.1
          faults.pp_phase_deg: 25 # figure 3.9: with the next key, 26° at 5° of incidence and 54° at 25°
          faults.pp_far_phase_deg: 73
          faults.ps_phase_deg: -7 # figure 3.11
          faults.splitting_ms: 20 # figure 4.2
          score.short_ms: 275 # figure 3.19: from Fish Scales to the base of the logs
      line.cdps: 61
      line.time_error_ms: 2.4 # ours: it gives figure 3.3's tie of 69%
      backends.two_step.mudrock: true # equation 42
      backends.joint.ps_stack_angle: 15 # section 3.3, which also tries PS weights of 1 and 2, and keeps 1
      backends.joint_ps_2:
        _target_: avobench.inversion.Joint
        ps_weight: 2
        prewhitening: [0.25, 0.25, 1]
        iterations: 50
        ps_time: resampled
        ps_stack_angle: 15
    invert:
      wells.E.blind: true # section 3.1: one well gives the model
      conditioning.angle_range: [5, 30] # section 3.2
      pp.wavelet: estimate
      ps.wavelet: estimate
      tie.angle_ranges: [[5, 17], [18, 30]] # section 3.2: a near and a far wavelet, each with its phase
      tie.method: least_squares # section 3.2: full-phase wavelets
      # Section 3.3 estimates the PS wavelet after registration. A tie that moved the well would part it from the map.
      tie.max_shift_ms: 0
      tie.length_ms: 128 # ours: a longer wavelet takes on the noise's spectrum
      registration.source: horizon # section 2.1: horizons are picked on each volume
      registration.snap: true
    invert_with:
      # Section 3.1: zero-phase wavelets, with the wells aligned to them.
      two_step: {tie.method: zero_phase, tie.angle_ranges: [[5, 30]], tie.max_shift_ms: 40}
  noisy_line: # ours: the same tie from random noise alone
    <<: *line
    settings:
      <<: *survey
      line.cdps: 16
      noise.snr: 0.31
      backends: [background, prestack]
      backends.prestack.prewhitening: [0.25, 0.25, 1]
      backends.prestack.iterations: 50
labels: {joint_ps_2: "joint, PS weight 2"}
key_figure: ingredients
figures:
  - name: figure_2.1-2.2
    shows: [Figure 2.1, Figure 2.2]
    caption: >-
      The logs, and the noise-free PP and PS gathers made from them. The short window is shaded, and the dashed lines
      are the two horizons, each at its time in both modes.
    piece: {use: thesis_well.logs_and_gathers, case: horizons}
  - name: figure_2.3-2.4
    shows: [Figure 2.3, Figure 2.4]
    caption: >-
      2.3, left and middle: PS squeezed to PP time through two horizons, and the Vp/Vs that those picks
      imply. 2.4, right: the background's Vp, which holds more detail.
    piece: {use: thesis_well.registration, case: horizons}
  - name: figure_2.5
    shows: [Figure 2.5]
    caption: The PP wavelet, and the PS wavelet before and after it is squeezed to PP time.
    piece: {use: thesis_well.wavelets, case: angles, backend: joint}
  - name: figure_2.6-2.8_2.10
    shows: [Figure 2.6, Figure 2.7, Figure 2.8, Figure 2.10]
    caption: >-
      Vp/Vs over the log, without stretch: two-step (2.6), prestack (2.7) and joint (2.8). Side by side they are 2.10. The
      channel is the lowest Vp/Vs, in the middle of the short window.
    piece: {use: scores.estimates, case: angles, backends: &three [two_step, prestack, joint]}
  - name: estimates_with_stretch
    caption: The same, with stretch.
    piece: {use: scores.estimates, case: stretched, backends: *three}
  - name: figure_2.9
    shows: [Figure 2.9]
    caption: Correlation of Vp/Vs with the log in both windows and both readings, with 95% confidence intervals.
    piece:
      use: thesis_comparisons.window_bars
      panels:
        Without stretch:
          background: [angles, background]
          two_step: [angles, two_step]
          prestack: [angles, prestack]
          joint: [angles, joint]
          joint by horizons: [horizons, joint]
        With stretch:
          background: [stretched, background]
          two_step: [stretched, two_step]
          prestack: [stretched, prestack]
          joint: [stretched, joint]
          joint by horizons: [stretched_horizons, joint]
  - name: ingredients
    caption: >-
      The two readings of the thesis's synthetics, and the models between them, with 95% confidence intervals. Two-step
      comes last only where sharp coals and stretch meet. The thesis has no such figure.
    piece:
      use: thesis_comparisons.ingredients
      paper: {two_step: 0.52, prestack: 0.89, joint: 0.92}
      steps:
        "Reading without stretch: angle traces": {case: angles}
        "Reading with stretch: offset gathers": {case: stretched}
        Angle traces from averaged logs: {case: averaged}
        Stretched gathers from averaged logs: {case: stretched_averaged}
        Offset gathers without stretch: {case: rays}
        Stretched gathers, with their own wavelets: {case: told}
  - name: figure_2.11-2.12
    shows: [Figure 2.11, Figure 2.12]
    caption: >-
      Vp/Vs around the target, in both readings. 2.11, left: the three methods. 2.12, right: joint through the exact map
      and through horizons.
    piece:
      use: thesis_comparisons.overlays
      panels:
        Methods, without stretch: {two_step: [angles, two_step], prestack: [angles, prestack], joint: [angles, joint]}
        Methods, with stretch: {two_step: [stretched, two_step], prestack: [stretched, prestack], joint: [stretched, joint]}
        Maps, without stretch: {joint: [angles, joint], joint by horizons: [horizons, joint]}
        Maps, with stretch: {joint: [stretched, joint], joint by horizons: [stretched_horizons, joint]}
  - name: figure_3.1
    shows: [Figure 3.1]
    caption: The PP offset gather at a well, with the incidence angle in colour.
    piece: {use: thesis_line.offset_gather, case: line, well: C}
  - name: figure_3.2
    shows: [Figure 3.2]
    caption: The reflectivities Rp and Rs along the line. The dashed line is the target, under the Rex coal.
    piece: {use: thesis_line.reflectivity_sections, case: line}
  - name: figure_3.3-3.4
    shows: [Figure 3.3, Figure 3.4]
    caption: Each well's synthetic over the PP stack, with one zero-phase wavelet from the data. Only well A's times are exact.
    piece: {use: thesis_line.ties, case: line}
  - name: figure_3.5_3.10_3.12-3.13
    shows: [Figure 3.5, Figure 3.10, Figure 3.12, Figure 3.13]
    caption: >-
      Vp/Vs around the target, on one colour scale: the truth, in place of the thesis's inserted log, two-step (3.5),
      prestack (3.10) and joint (3.12). Together they are 3.13. Arrows point to the channels that hold gas, and letters
      to the wells. The scale fits the damped inversions, so the truth and two-step overrun it.
    piece: {use: thesis_line.sections, case: line, around_ms: 20, backends: *three}
  - name: along_the_target
    caption: The same sections along the horizon of the channels. The thesis's damping leaves about a third of their contrast.
    piece: {use: thesis_line.along_target, case: line, backends: *three}
  - name: figure_3.6
    shows: [Figure 3.6]
    caption: PP angle gathers around well C.
    piece: {use: thesis_line.gathers, case: line, well: C}
  - name: figure_3.7
    shows: [Figure 3.7]
    caption: The rock trends of the five wells, in logarithms of SI values, with their regression lines.
    piece: {use: thesis_line.trends, case: line}
  - name: figure_3.8-3.9
    shows: [Figure 3.8, Figure 3.9]
    caption: >-
      3.8, left: one reflector after moveout correction, whose wavelet widens with offset. 3.9, middle and right:
      the near and far wavelets estimated at well A. Each covers three angles and the whole log, and its label gives the
      phase planted at its mean angle on the target.
    piece: {use: thesis_spectra.stretch_and_wavelets, case: line}
  - name: figure_3.11
    shows: [Figure 3.11]
    caption: >-
      The estimated PP wavelets, and the estimated PS wavelet in PP time. The PS phase is far from the planted one, because
      the wavelet also holds the delay of the slow shear wave.
    piece: {use: thesis_spectra.field_wavelets, case: line, backend: joint}
  - name: figure_3.14-3.16
    shows: [Figure 3.14, Figure 3.15, Figure 3.16]
    caption: >-
      Mean spectra over the line, each below its own peak. 3.14, top: Vp/Vs by each method. 3.15, middle: the near
      and far traces, and the reflectivities Rp and Rs fitted to the gathers. 3.16, bottom: two-step's impedances
      and their ratio.
    piece: {use: thesis_spectra.spectra, case: line, backend: two_step}
  - name: figure_3.17
    shows: [Figure 3.17]
    caption: A sketch of one bed. Where its boundaries in Zp and Zs fall one sample apart, their ratio has spikes.
    piece: {use: thesis_well.jitter}
  - name: figure_3.18
    shows: [Figure 3.18]
    caption: Vp/Vs by each method over the logs of the blind wells.
    piece: {use: thesis_line.blind_traces, case: line, backends: *three}
  - name: figure_3.19
    shows: [Figure 3.19]
    caption: >-
      Correlation of Vp/Vs with the log at each blind well, from Fish Scales down, and its mean with a 95% confidence
      interval. The beds change so little along our line that well A's background alone scores highly.
    piece: {use: thesis_comparisons.blind_bars, cases: {Blind wells: line}, window: short}
  - name: figure_3.20
    shows: [Figure 3.20]
    caption: The logs and their reflectivity, every 1 ms. Linear AVO is meant for less than 0.1.
    piece: {use: thesis_well.reflectivity, case: angles}
  - name: figure_4.2
    shows: [Figure 4.2]
    caption: >-
      The noise-free PS stack after 20 ms of shear-wave splitting. The transverse component reverses where the radial
      one is earliest and latest.
    piece: {use: thesis_well.splitting, case: angles, delay_ms: 20}
not_redrawn:
  - {shows: [Figure 1.1], reason: "A flow chart of the methods, which are the backends two_step, prestack and joint."}
  - {shows: [Figure 1.2, Figure 1.3], reason: Maps of the survey and of its region.}
  - {shows: [Figure 1.4, Figure 1.5, Figure 1.6], reason: "The geology: a table of formations, a sketch and a photograph."}
  - {shows: [Figure 4.1], reason: Another author's sketch of shear-wave splitting.}
  - {shows: [Table 1, Table 2], reason: "The inversions' parameters, which are this experiment's settings. Figure 3.7 gives our k and m."}
claims:
  - claim: In the short window joint beats prestack, and prestack beats two-step
    paper: "0.92, 0.89 and 0.52 (figure 2.9)"
    measures:
      joint: &joint_short {use: scores.score, case: angles, backend: joint, window: short}
      prestack: &prestack_short {use: scores.score, case: angles, backend: prestack, window: short}
      two-step: &two_step_short {use: scores.score, case: angles, backend: two_step, window: short}
    falling_by: 0
    readings: &both
      without stretch: {}
      with stretch: {angles: stretched, horizons: stretched_horizons, delay: stretched_delay, defaults: stretched_defaults}
    cause: {without stretch: "Nothing here harms two-step, and the thesis's prewhitening damps the other two far more."}
  - claim: With our default solvers, that order holds too
    ours: true
    measures:
      joint: {<<: *joint_short, case: defaults}
      prestack: {<<: *prestack_short, case: defaults}
      two-step: {<<: *two_step_short, case: defaults}
    falling_by: 0
    readings: *both
  - claim: Two-step scores 88% in the long window, within 5 points
    paper: "0.88 (figure 2.9)"
    measures: {two-step: &two_step_long {use: scores.score, case: angles, backend: two_step}}
    <<: &figure {within: 0.05, our_threshold: true}
    near: 0.88
    readings: *both
    caveat: The look-alike's long window is mostly a trend that the background holds.
  - claim: Two-step scores 52% in the short window, within 5 points
    paper: "0.52 (figure 2.9)"
    measures: {two-step: *two_step_short}
    <<: *figure
    near: 0.52
    readings: *both
    caveat: It depends on the coals, and ours are made up.
  - claim: Two-step is worse in the short window than in the long, by over 0.1
    ours: true
    measures: {long: *two_step_long, short: *two_step_short}
    falling_by: 0.1
    readings: *both
  - claim: In the long window every method scores above 85%
    paper: Above 0.85 (figure 2.9)
    measures:
      two-step: *two_step_long
      prestack: &prestack_long {use: scores.score, case: angles, backend: prestack}
      joint: &joint_long {use: scores.score, case: angles, backend: joint}
    above: 0.85
    readings: *both
  - claim: In both windows the prestack methods score 85–92%
    paper: "Short: prestack 0.89, joint 0.92; long: joint 0.91 (figure 2.9)"
    measures:
      "short: prestack": *prestack_short
      joint: *joint_short
      by horizons: &horizons_short {use: scores.score, case: horizons, backend: joint, window: short}
      "long: prestack": *prestack_long
      joint there: *joint_long
      by horizons there: {use: scores.score, case: horizons, backend: joint}
    near: 0.885
    within: 0.035
    readings: *both
    cause:
      without stretch: Joint scores higher than the range.
      with stretch: Joint scores higher in the long window, and the stretch pulls prestack below the range in the short.
  - claim: Registration by two horizons is wrong by 1 ± 0.5 ms of PP time, which is 1.5 ± 0.75 ms of PS time
    paper: About 1 ms (figure 2.12)
    our_threshold: true
    measures:
      RMS error in ms of PS time: {use: scores.map_error, case: horizons, backend: joint}
    near: 1.5
    within: 0.75
    caveat: It depends on how Vp/Vs varies between the horizons.
  - claim: Registration by horizons degrades joint in the short window
    paper: Distortion at the target (figure 2.12)
    measures: {exact map: *joint_short, horizons: *horizons_short}
    falling_by: 0
    readings: *both
    caveat: Our target lies on a horizon, where the map is exact.
  - claim: An error of 1 ms of PP time degrades joint in the short window
    paper: A delay of one sample is enough (figure 2.12)
    measures:
      exact map: *joint_short
      late: &late {use: scores.score, case: delay, backend: joint, window: short, at: {registration.shift_ms: 1.5}}
    falling_by: 0
    readings: *both
    cause: {with stretch: A late map partly undoes the linear model's error at the coals.}
  - claim: So does the same error with the other sign
    ours: true
    measures: {exact map: *joint_short, early: {<<: *late, at: {registration.shift_ms: -1.5}}}
    falling_by: 0
    readings: *both
  - claim: The wells tie to the line at 69%
    paper: "0.69 (figure 3.3)"
    measures:
      blind wells: {use: thesis_line.tie_correlations, case: line, blind: true}
      on the noisy line: {use: thesis_line.tie_correlations, case: noisy_line, blind: true}
    incomparable: Both lines are made to give this figure, so it is no test.
  - claim: At blind wells prestack beats joint, and joint beats two-step
    paper: "0.69, 0.55 and 0.46 (figure 3.19)"
    measures:
      prestack: &blind_prestack {use: scores.score, case: line, backend: prestack, window: short}
      joint: &blind_joint {use: scores.score, case: line, backend: joint, window: short}
      two-step: &blind_two_step {use: scores.score, case: line, backend: two_step, window: short}
    falling_by: 0
    caveat: &absorbed >-
      Our PS wavelet absorbs most of the splitting, and our picks are wrong by a few ms. The thesis does not give the size of
      its registration errors.
  - claim: At blind wells prestack scores 69%, within 5 points
    paper: "0.69 (figure 3.19)"
    measures: {prestack: *blind_prestack}
    <<: *figure
    near: 0.69
    caveat: Our beds change little along the line, so the background alone scores highly.
  - claim: At blind wells joint scores 55%, within 5 points
    paper: "0.55 (figure 3.19)"
    measures: {joint: *blind_joint}
    <<: *figure
    near: 0.55
    caveat: It depends on the registration errors, whose size the thesis does not give.
  - claim: At blind wells two-step scores 46%, within 5 points
    paper: "0.46 (figure 3.19)"
    measures: {two-step: *blind_two_step}
    <<: *figure
    near: 0.46
    caveat: It depends on the noise in the gathers, which the thesis does not give.
  - claim: With the same tie from noise alone, prestack still beats the background
    ours: true
    measures:
      prestack: {<<: *blind_prestack, case: noisy_line}
      background: {<<: *blind_prestack, case: noisy_line, backend: background}
    falling_by: 0
  - claim: With a PS weight of 1, joint's Vp/Vs has higher frequencies than with 2
    paper: A weight of 1 suffers least from the low frequencies of PS (section 3.3)
    measures:
      "mean Hz: weight 1": &frequency {use: thesis_spectra.mean_frequency, case: line, backend: joint, band: [10, 110]}
      weight 2: {<<: *frequency, backend: joint_ps_2}
    falling_by: 0
  - claim: At blind wells a PS weight of 1 beats one of 2
    ours: true
    measures: {weight 1: *blind_joint, weight 2: {<<: *blind_joint, backend: joint_ps_2}}
    falling_by: 0
  - claim: Prestack shows the gas channels as a low Vp/Vs
    paper: A good match over the zone of interest (figure 3.10)
    measures:
      no channel: {use: thesis_line.target_vp_vs, case: line, backend: prestack, gas: false}
      gas channels: {use: thesis_line.target_vp_vs, case: line, backend: prestack, gas: true}
    falling_by: 0
    caveat: We chose the line so that it carries information, so this is a weak test.
  - claim: Two-step leaves more RMS error in Vp/Vs above 60 Hz than prestack
    paper: High-frequency noise (figures 3.14 and 3.16)
    our_threshold: true
    measures:
      two-step: {use: thesis_spectra.error_above, case: line, backend: two_step, frequency: 60}
      prestack: {use: thesis_spectra.error_above, case: line, backend: prestack, frequency: 60}
    falling_by: 0
  - claim: Misregistered joint has a notch at 10–50 Hz, over 6 dB below prestack's spectrum
    paper: Many notches where the two bands overlap (figure 3.14)
    our_threshold: true
    measures:
      deepest dip in dB: {use: thesis_spectra.deepest_dip, case: line, backend: joint, against: prestack, band: [10, 50]}
    above: 6
    caveat: *absorbed
  - claim: Coals break the assumption of small contrasts
    paper: Reflectivity above 0.1 (figure 3.20)
    measures:
      strongest coal reflection: {use: thesis_well.coal_reflectivity, case: angles}
    incomparable: The look-alike's coals are made up to be so strong, so it is no test.
