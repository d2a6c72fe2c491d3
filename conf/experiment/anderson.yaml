description: Anderson's thesis; two-step, prestack and joint inversion at a well and on a line
source: Anderson (2010), MSc thesis, University of Calgary, chapters 2 and 3.
summary:
  - The thesis compares three ways to Vp/Vs, on noise-free synthetics from a well with coals and on a 3C-3D survey.
  - >-
    Near the coals we find its order, with two-step worst and joint best. It takes both the unaveraged coals and
    moveout stretch to break two-step.
  - Our margin between two-step and prestack is far thinner, because the same stretch harms prestack too.
notes:
  - >-
    Chapter 2 is modelled as noise-free offset gathers from unaveraged logs, sorted into seven angles. Their moveout
    stretch is withheld from the backends. The case paper is one well, which the traces in the figures come from.
    The claims and the bars are of eight seeds of its fine layering or, with well=suite, of twelve real wells.
  - >-
    A generated line stands in for the survey of chapter 3, whichever well is named. Its noise is set by the one
    measure of quality that the thesis gives, a well tie of 69%. Well A gives the background and the wavelets, and
    the other four are blind.
  - >-
    The thesis's inversions are commercial ones, and it does not define prewhitening. We take the usual share of the
    zero-lag autocorrelation. It gives values for the survey only, and we use them in both chapters.
cases:
  paper:
    settings: &paper
      <<:
        - &solvers
          <<: &joint
            backends.joint.prewhitening: [0.25, 0.25, 1] # section 2.1: the same parameters as prestack
            backends.joint.iterations: 50
            backends.joint.ps_time: resampled # section 2.1: PS is registered to PP time
          backends: [background, two_step, prestack, joint]
          backends.two_step.prewhitening: 0.01 # table 1
          backends.two_step.iterations: 10 # table 1
          backends.prestack.prewhitening: [0.25, 0.25, 1] # table 2
          backends.prestack.iterations: 50 # table 2
        - &gathers
          <<: &clean {noise.snr: .inf, realisations: 1} # chapter 2's discussion: a noise-free example
          well.backus_length: 0 # section 2.1: modelled from the logs, whose coals reflect strongly
          pp.axis: offset # section 2.3: the gather has moveout stretch
          conditioning.angle_range: [0, 30] # section 2.1: seven angles
          faults.unknown_stretch: true # section 2.3: one wavelet, which does not allow for the stretch
    look_alike: &zone
      score.edge_ms: 33 # figure 2.9: a long window of 312 ms
      backends.joint.wavelet_vp_vs: 2 # figure 2.5: the Vp/Vs of the zone of interest
  seeds:
    settings: *paper
    sweep: &seeds {well.seed: [0, 1, 2, 3, 4, 5, 6, 7]}
    look_alike: *zone
  horizons:
    settings:
      <<: [*gathers, *joint]
      backends: [joint]
      registration: horizon
      registration.horizon_count: 2 # section 2.1: two horizons
      registration.snap: false # figure 2.12: an error of about 1 ms, which interpolation alone gives
    sweep: *seeds
    look_alike: {<<: *zone, registration.horizon_depths: [604, 797]} # section 2.1: Fish Scales and the Rex coal
  delay:
    settings: {<<: [*gathers, *joint], backends: [joint]}
    sweep: {<<: *seeds, registration.shift_ms: [1.5, -1.5]} # figure 2.12: 1 ms of PP time, at a Vp/Vs of 2
    look_alike: *zone
  defaults:
    settings: {<<: *gathers, backends: [background, two_step, prestack, joint]}
    sweep: *seeds
    look_alike: {score.edge_ms: 33}
  # The next four take the ingredients away, for the figure that explains the order.
  by_angle:
    settings: {<<: [*solvers, *clean]}
    sweep: {<<: *seeds, well.backus_length: [3, 0]}
    look_alike: *zone
  unstretched:
    settings: {<<: *paper, acquisition.stretch: false, faults.unknown_stretch: false}
    sweep: *seeds
    look_alike: *zone
  averaged:
    settings: {<<: *paper, well.backus_length: 3}
    sweep: *seeds
    look_alike: *zone
  told:
    settings: {<<: *paper, faults.unknown_stretch: false}
    sweep: *seeds
    look_alike: *zone
  line: &line
    settings: &survey
      <<: *solvers
      well.backus_length: 0 # figure 3.20
      line: anderson
      line.cdps: 61
      pp.axis: offset # section 3.1
      # Section 3.1: superbins have lowered the random noise, so we leave the tie's misfit to coherent events.
      faults.coherent_noise: 1.25 # figure 3.3: at this level the wells tie at about 69%
      faults.coherent_moveout_ms: 10 # ours: nearly flat, as multiples between the coals would be
      faults.pp_phase_deg: 26 # figure 3.9: 26° at 5° of incidence
      faults.pp_far_phase_deg: 55 # figure 3.9: 54° at 25°, which is near 0.7 of the farthest offset
      faults.ps_phase_deg: -7 # figure 3.11
      faults.splitting_ms: 20 # figure 4.2
      backends.joint.ps_stack_angle: 15 # section 3.3
      score.short_ms: 275 # figure 3.19: from Fish Scales to the base of the logs
    invert:
      wells.E.blind: true # section 3.1: one well gives the model
      conditioning.angle_range: [5, 30] # section 3.2
      pp.wavelet: estimate
      ps.wavelet: estimate
      tie.angle_ranges: [[5, 17], [18, 30]] # section 3.2: a near and a far wavelet, each with its phase
      tie.length_ms: 128 # ours: a longer wavelet takes on the noise's spectrum
      registration.source: horizon # section 2.1: horizons are picked on each volume
      registration.snap: true
    invert_with:
      two_step: {tie.method: zero_phase, tie.angle_ranges: [[5, 30]]} # section 3.1: zero-phase wavelets
  quiet_line:
    <<: *line
    settings: {<<: *survey, faults.coherent_noise: 0, faults.coherent_moveout_ms: 40, noise.snr: .inf} # 40 is the default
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
    piece: {use: thesis_well.wavelets, case: paper, backend: joint}
  - name: figure_2.6-2.8_2.10
    shows: [Figure 2.6, Figure 2.7, Figure 2.8, Figure 2.10]
    caption: >-
      Vp/Vs over the log: two-step (2.6), prestack (2.7) and joint (2.8). Side by side they are 2.10. The channel
      is the lowest Vp/Vs, in the middle of the short window.
    piece: {use: scores.estimates, case: paper, backends: [two_step, prestack, joint]}
  - name: figure_2.9
    shows: [Figure 2.9]
    caption: >-
      Correlation of Vp/Vs with the log in both windows, with 95% confidence intervals: with the thesis's settings,
      and with our defaults on the same gathers.
    piece:
      use: thesis_comparisons.window_bars
      panels:
        The thesis's settings:
          background: [seeds, background]
          two_step: [seeds, two_step]
          prestack: [seeds, prestack]
          joint: [seeds, joint]
          joint by horizons: [horizons, joint]
        Our defaults:
          background: [defaults, background]
          two_step: [defaults, two_step]
          prestack: [defaults, prestack]
          joint: [defaults, joint]
  - name: ingredients
    caption: >-
      What breaks two-step, with 95% confidence intervals. Neither the coals nor the stretch does so alone. Together
      they change the coals' tuning with angle, which a fit at each time reads as shear. The thesis has no such figure.
    piece:
      use: thesis_comparisons.ingredients
      paper: {two_step: 0.52, prestack: 0.89, joint: 0.92}
      steps:
        Averaged logs, one angle a trace: {case: by_angle, at: {well.backus_length: 3}}
        Averaged logs, rays and stretch: {case: averaged}
        Coals, one angle a trace: {case: by_angle, at: {well.backus_length: 0}}
        Coals and rays: {case: unstretched}
        Coals, rays and stretch, with its wavelets: {case: told}
        Coals, rays and stretch, as in the thesis: {case: seeds}
  - name: figure_2.11-2.12
    shows: [Figure 2.11, Figure 2.12]
    caption: >-
      Vp/Vs around the target. 2.11, left: the three methods. 2.12, right: joint through the exact map and through
      horizons.
    piece:
      use: thesis_comparisons.overlays
      panels:
        Methods: {two_step: [paper, two_step], prestack: [paper, prestack], joint: [paper, joint]}
        Registration: {joint: [paper, joint], joint by horizons: [horizons, joint]}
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
    caption: Each well's synthetic over the PP stack, with one zero-phase wavelet from the data.
    piece: {use: thesis_line.ties, case: line}
  - name: figure_3.5_3.10_3.12-3.13
    shows: [Figure 3.5, Figure 3.10, Figure 3.12, Figure 3.13]
    caption: >-
      Vp/Vs around the target, with the logs inserted: the truth, two-step (3.5), prestack (3.10) and joint (3.12).
      Together they are 3.13. Arrows point to the channels that hold gas. This is the line without noise.
      Each panel has its own colour scale: the thesis's damping leaves about a third of a channel's contrast.
    piece: {use: thesis_line.sections, case: quiet_line, around_ms: 20}
  - name: sections_in_noise
    caption: >-
      The same sections with the noise that brings the tie down to 69%, on which the blind wells are scored.
      It hides the channels.
    piece: {use: thesis_line.sections, case: line, around_ms: 20}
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
      the near and far wavelets estimated at well A.
    piece: {use: thesis_spectra.stretch_and_wavelets, case: line}
  - name: figure_3.11
    shows: [Figure 3.11]
    caption: >-
      The estimated PP wavelets, and the estimated PS wavelet in PP time. Splitting and noise leave the phase of the
      last far from its true −7°.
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
    piece: {use: thesis_line.blind_traces, case: line}
  - name: figure_3.19
    shows: [Figure 3.19]
    caption: >-
      Correlation of Vp/Vs with the log at each blind well, from Fish Scales down, and its mean with a 95% confidence
      interval. The beds change so little along our line that well A's background alone scores highly.
    piece: {use: thesis_comparisons.blind_bars, cases: {Blind wells: line}, window: short}
  - name: figure_3.20
    shows: [Figure 3.20]
    caption: The logs and their reflectivity, every 1 ms. Linear AVO is meant for less than 0.1.
    piece: {use: thesis_well.reflectivity, case: paper}
  - name: figure_4.2
    shows: [Figure 4.2]
    caption: >-
      The noise-free PS stack after 20 ms of shear-wave splitting. The transverse component reverses where the radial
      one is earliest and latest.
    piece: {use: thesis_well.splitting, case: paper, delay_ms: 20}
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
      joint: &joint_short {use: scores.score, case: seeds, backend: joint, window: short}
      prestack: &prestack_short {use: scores.score, case: seeds, backend: prestack, window: short}
      two_step: &two_step_short {use: scores.score, case: seeds, backend: two_step, window: short}
    falling_by: 0
  - claim: Two-step is worse in the short window than in the long, by over 0.1
    paper: "0.88, then 0.52 (figure 2.9)"
    our_threshold: true
    measures:
      long: &two_step_long {use: scores.score, case: seeds, backend: two_step}
      short: *two_step_short
    falling_by: 0.1
  - claim: In the long window every method scores above 85%
    paper: Above 0.85 (figure 2.9)
    measures:
      two_step: *two_step_long
      prestack: &prestack_long {use: scores.score, case: seeds, backend: prestack}
      joint: &joint_long {use: scores.score, case: seeds, backend: joint}
    above: 0.85
  - claim: In the short window the prestack methods score 85–92%
    paper: "0.85 to 0.92 (figure 2.9)"
    measures:
      prestack: *prestack_short
      joint: *joint_short
      joint by horizons: &horizons_short {use: scores.score, case: horizons, backend: joint, window: short}
    near: 0.885
    within: 0.035
    cause: The stretch costs them what is missing, and told its wavelets they regain it.
  - claim: In the long window the prestack methods score 85–92%
    paper: "0.85 to 0.92 (figure 2.9)"
    measures:
      prestack: *prestack_long
      joint: *joint_long
      joint by horizons: &horizons_long {use: scores.score, case: horizons, backend: joint}
    near: 0.885
    within: 0.035
    cause: Joint scores higher, since the look-alike's long window is mostly a trend that the background holds.
  - claim: Two-step scores 88% in the long window and 52% in the short
    paper: "0.88 and 0.52 (figure 2.9)"
    measures: {long: *two_step_long, short: *two_step_short}
    incomparable: The numbers depend on the thesis's well, which is not public.
  - claim: With our defaults too, joint beats prestack in the short window
    paper: A slight gain, with its own settings (figure 2.11)
    measures:
      joint: {use: scores.score, case: defaults, backend: joint, window: short}
      prestack: {use: scores.score, case: defaults, backend: prestack, window: short}
    falling_by: 0
    cause: The gain is smaller than its confidence interval.
  - claim: Registration by two horizons is wrong by about 1 ms of PP time, which is 1.5 ms of PS time
    paper: About one sample (figure 2.12)
    measures:
      RMS error in ms of PS time: {use: scores.map_error, case: horizons, backend: joint}
    incomparable: It depends on how Vp/Vs varies between the horizons in the thesis's well.
  - claim: Registration by horizons degrades joint in the short window
    paper: Distortion at the target (figure 2.12)
    measures: {exact map: *joint_short, horizons: *horizons_short}
    falling_by: 0
    cause: The target lies on a horizon, where our map is exact, so the harm is higher up, in the long window.
  - claim: A map 1 ms of PP time late degrades joint in the short window
    paper: One sample is enough (figure 2.12)
    measures:
      exact map: *joint_short
      late: {use: scores.score, case: delay, backend: joint, window: short, at: {registration.shift_ms: 1.5}}
    falling_by: 0
    cause: A late map partly undoes the linear model's error at the coals, and on averaged logs it does harm.
  - claim: A map 1 ms of PP time early degrades joint in the short window
    paper: One sample is enough (figure 2.12)
    measures:
      exact map: *joint_short
      early: {use: scores.score, case: delay, backend: joint, window: short, at: {registration.shift_ms: -1.5}}
    falling_by: 0
  - claim: The wells tie to the line at 69%
    paper: "0.69 (figure 3.3)"
    measures:
      tie: {use: thesis_line.tie_correlations, case: line}
    incomparable: We set the line's noise to give this figure, so it is no test.
  - claim: At blind wells prestack beats two-step
    paper: "0.69 and 0.46 (figure 3.19)"
    measures:
      prestack: &blind_prestack {use: scores.score, case: line, backend: prestack, window: short}
      two_step: &blind_two_step {use: scores.score, case: line, backend: two_step, window: short}
    falling_by: 0
  - claim: At blind wells joint beats two-step
    paper: "0.55 and 0.46 (figure 3.19)"
    measures:
      joint: &blind_joint {use: scores.score, case: line, backend: joint, window: short}
      two_step: *blind_two_step
    falling_by: 0
  - claim: At blind wells, with registration error and splitting, prestack beats joint
    paper: "0.69 and 0.55 (figure 3.19)"
    measures: {prestack: *blind_prestack, joint: *blind_joint}
    falling_by: 0
    cause: One PS stack weighs little against six PP traces, and joint falls behind once it weighs as much as they do.
  - claim: At blind wells prestack scores 69%, joint 55% and two-step 46%
    paper: "0.69, 0.55 and 0.46 (figure 3.19)"
    measures:
      prestack: *blind_prestack
      joint: *blind_joint
      two_step: *blind_two_step
      background: {use: scores.score, case: line, backend: background, window: short}
    incomparable: The numbers depend on the thesis's survey and wells, which are not public.
  - claim: Without noise, prestack shows the gas channels as a low Vp/Vs
    paper: A good match over the zone of interest (figure 3.10)
    measures:
      no channel: {use: thesis_line.target_vp_vs, case: quiet_line, backend: prestack, gas: false}
      gas channels: {use: thesis_line.target_vp_vs, case: quiet_line, backend: prestack, gas: true}
    falling_by: 0
  - claim: Two-step leaves more RMS error in Vp/Vs above 60 Hz than prestack
    paper: High-frequency noise (figures 3.14 and 3.16)
    our_threshold: true
    measures:
      two_step: {use: thesis_spectra.error_above, case: line, backend: two_step, frequency: 60}
      prestack: {use: thesis_spectra.error_above, case: line, backend: prestack, frequency: 60}
    falling_by: 0
  - claim: Misregistered joint has a notch at 10–50 Hz, over 6 dB below prestack's spectrum
    paper: Many notches where the two bands overlap (figure 3.14)
    our_threshold: true
    measures:
      deepest dip in dB: {use: thesis_spectra.deepest_dip, case: line, backend: joint, against: prestack, band: [10, 50]}
    above: 6
    cause: One PS stack weighs little against six PP traces, and the notch appears once it weighs as much as they do.
  - claim: Coals break the assumption of small contrasts
    paper: Reflectivity above 0.1 (figure 3.20)
    measures:
      strongest coal reflection: {use: thesis_well.coal_reflectivity, case: paper}
    incomparable: The look-alike's coals are made up to be so strong, and the gathers are modelled from them.
