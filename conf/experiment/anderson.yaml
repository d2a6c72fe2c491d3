description: Anderson's thesis; two-step, prestack and joint inversion at a well and on a line
source: Anderson (2010), MSc thesis, University of Calgary, chapters 2 and 3.
notes:
  - >-
    The cases paper, horizons, delay and line use the thesis's prewhitening and iterations, and squeeze PS to
    PP time. The cases named defaults have our own settings. All but the lines are noise-free, as in chapter 2.
  - >-
    A generated line stands in for the survey of chapter 3, whichever well is named. It has SNR 4 and 20 ms of
    shear-wave splitting. Well A gives the background and the wavelets, and the other four are blind. PS is
    registered through horizons picked on the data, and enters as one stack at 15°.
  - The thesis's inversions are commercial ones. Its prewhitening, read as a share of the mean diagonal, damps ours hard.
cases:
  paper:
    settings: &paper
      <<: &solvers
        backends: [background, two_step, prestack, joint]
        backends.two_step.prewhitening: 0.01
        backends.two_step.iterations: 10
        backends.prestack.prewhitening: [0.25, 0.25, 1]
        backends.prestack.iterations: 50
        backends.joint.prewhitening: [0.25, 0.25, 1]
        backends.joint.iterations: 50
        backends.joint.ps_time: resampled
      noise.snr: .inf
      realisations: 1
    look_alike: &zone
      score.edge_ms: 33 # leaves 312 ms
      backends.joint.wavelet_vp_vs: 2 # the Mannville's
  horizons:
    settings: {<<: *paper, registration: horizon}
    look_alike: {<<: *zone, registration.horizon_depths: [604, 797]} # Fish Scales and the Rex coal
  delay:
    settings: {<<: *paper, registration.shift_ms: 1.5} # 1 ms of PP time at a Vp/Vs of 2
    look_alike: *zone
  defaults:
    settings: &defaults {backends: [background, two_step, prestack, joint], noise.snr: .inf, realisations: 1}
    look_alike: {score.edge_ms: 33}
  defaults_delay:
    settings: {<<: *defaults, registration.shift_ms: 1.5}
    look_alike: {score.edge_ms: 33}
  line:
    settings:
      <<:
        - *solvers
        - &line {line: anderson, line.cdps: 41, acquisition.max_angle: 35, faults.splitting_ms: 20}
      backends.joint.ps_stack_angle: 15
    invert: &field
      wells.E.blind: true
      conditioning.angle_range: [5, 30]
      pp.wavelet: estimate
      ps.wavelet: estimate
      tie.angle_ranges: [[5, 17], [18, 30]]
      registration.source: horizon
      registration.snap: true
  defaults_line:
    settings: {<<: *line, backends: [background, two_step, prestack, joint]}
    invert: *field
key_figure: figure_2.9
figures:
  - name: figure_2.1
    caption: The logs, and the noise-free PP and PS gathers made from them. The short window is shaded.
    piece: {use: thesis_well.logs_and_gathers, case: paper}
  - name: figure_2.3-2.4
    caption: >-
      2.3, left and middle: PS squeezed to PP time through picked horizons, and the Vp/Vs that those picks
      imply. 2.4, right: the background's Vp, which holds more detail.
    piece: {use: thesis_well.registration, case: horizons}
  - name: figure_2.5
    caption: The PP wavelet, and the PS wavelet before and after it is squeezed to PP time.
    piece: {use: thesis_well.wavelets, case: paper, backend: joint}
  - name: figure_2.6-2.8_2.10
    caption: >-
      Vp/Vs over the log, with the thesis's settings: two-step (2.6), prestack (2.7) and joint (2.8). Side by
      side they are 2.10.
    piece: {use: scores.estimates, case: paper, backends: &three [two_step, prestack, joint]}
  - name: figure_2.9
    caption: Correlation of Vp/Vs with the log in both windows, with the thesis's settings and with ours.
    piece:
      use: thesis_comparisons.window_bars
      panels:
        The thesis's settings:
          background: [paper, background]
          two_step: [paper, two_step]
          prestack: [paper, prestack]
          joint: [paper, joint]
          joint by horizons: [horizons, joint]
        Our defaults:
          background: [defaults, background]
          two_step: [defaults, two_step]
          prestack: [defaults, prestack]
          joint: [defaults, joint]
  - name: figure_2.11-2.12
    caption: >-
      Vp/Vs around the target. 2.11, left: the three methods, and in the middle the same with our defaults.
      2.12, right: joint through the exact map and through horizons.
    piece:
      use: thesis_comparisons.overlays
      panels:
        The thesis's settings: {two_step: [paper, two_step], prestack: [paper, prestack], joint: [paper, joint]}
        Our defaults: {two_step: [defaults, two_step], prestack: [defaults, prestack], joint: [defaults, joint]}
        Registration: {joint: [paper, joint], joint by horizons: [horizons, joint]}
  - name: figure_3.5_3.10_3.12-3.13
    caption: >-
      Vp/Vs along the line with the logs inserted: the truth, two-step (3.5), prestack (3.10) and joint (3.12).
      Together they are 3.13.
    piece: {use: thesis_line.sections, case: line}
  - name: figure_3.6
    caption: PP angle gathers around well C.
    piece: {use: thesis_line.gathers, case: line, well: C}
  - name: figure_3.7
    caption: The rock trends of the five wells, in logarithms of SI values, with their regression lines.
    piece: {use: thesis_line.trends, case: line}
  - name: figure_3.8-3.9
    caption: >-
      3.8, left: one reflector after moveout correction, whose wavelet widens with offset. 3.9, middle and right:
      the near and far wavelets estimated at well A. The line's gathers are made by angle, without stretch, so
      the two differ by noise alone.
    piece: {use: thesis_spectra.stretch_and_wavelets, case: line}
  - name: figure_3.14-3.16
    caption: >-
      Mean spectra over the line, each below its own peak. 3.14, top: Vp/Vs by each method. 3.15, middle: the near
      and far traces, and the reflectivities Rp and Rs fitted to the gathers. 3.16, bottom: two-step's impedances
      and their ratio.
    piece: {use: thesis_spectra.spectra, case: line, backend: two_step}
  - name: figure_3.18
    caption: Vp/Vs by each method over the logs of the blind wells.
    piece: {use: thesis_line.blind_traces, case: line}
  - name: figure_3.19
    caption: Correlation of Vp/Vs with the log at each blind well, and its mean, with the thesis's settings and with ours.
    piece:
      use: thesis_comparisons.blind_bars
      cases: {The thesis's settings: line, Our defaults: defaults_line}
  - name: figure_3.20
    caption: The logs before averaging and their reflectivity, every 1 ms. Linear AVO is meant for less than 0.1.
    piece: {use: thesis_well.reflectivity, case: paper}
claims:
  - claim: Two-step correlates at 88% in the long window
    paper: "0.88 (figure 2.9)"
    measures:
      two_step: &two_step_long {use: scores.score, case: paper, backend: two_step}
    near: 0.88
    within: 0.05
  - claim: Two-step correlates at 52% in the short window
    paper: "0.52 (figure 2.9)"
    measures:
      two_step: &two_step_short {use: scores.score, case: paper, backend: two_step, window: short}
    near: 0.52
    within: 0.05
  - claim: Two-step is worse in the short window than in the long, by over 0.05
    paper: "0.88, then 0.52 (figure 2.9)"
    measures: {long: *two_step_long, short: *two_step_short}
    falling_by: 0.05
  - claim: Prestack correlates at 89% in the short window
    paper: "0.89 (figure 2.9)"
    measures:
      prestack: {use: scores.score, case: paper, backend: prestack, window: short}
    near: 0.89
    within: 0.05
  - claim: Joint correlates at 91% in the long window
    paper: "0.91 (figure 2.9)"
    measures:
      joint: &joint_long {use: scores.score, case: paper, backend: joint}
    near: 0.91
    within: 0.05
  - claim: Joint correlates at 92% in the short window
    paper: "0.92 (figure 2.9)"
    measures:
      joint: &joint_short {use: scores.score, case: paper, backend: joint, window: short}
    near: 0.92
    within: 0.05
  - claim: With the exact map, joint beats prestack
    paper: A slight gain (figure 2.11)
    measures:
      joint: *joint_long
      prestack: {use: scores.score, case: paper, backend: prestack}
    falling_by: 0
  - claim: With our defaults too, joint beats prestack
    paper: A slight gain, with its own settings (figure 2.11)
    measures:
      joint: {use: scores.score, case: defaults, backend: joint}
      prestack: {use: scores.score, case: defaults, backend: prestack}
    falling_by: 0
  - claim: Registration by horizons degrades joint in the short window
    paper: Distortion at the target (figure 2.12)
    measures:
      exact map: *joint_short
      horizons: {use: scores.score, case: horizons, backend: joint, window: short}
    falling_by: 0
  - claim: An error of 1 ms of PP time degrades joint in the short window
    paper: One sample is enough (figure 2.12)
    measures:
      exact map: *joint_short
      delayed: {use: scores.score, case: delay, backend: joint, window: short}
    falling_by: 0
  - claim: With our defaults, that error degrades joint in the short window
    paper: One sample is enough, with its own settings (figure 2.12)
    measures:
      exact map: {use: scores.score, case: defaults, backend: joint, window: short}
      delayed: {use: scores.score, case: defaults_delay, backend: joint, window: short}
    falling_by: 0
  - claim: At blind wells, with registration error and splitting, prestack beats joint, and joint beats two-step
    paper: "0.69, 0.55 and 0.46 (figure 3.19)"
    measures:
      prestack: &blind_prestack {use: scores.score, case: line, backend: prestack}
      joint: &blind_joint {use: scores.score, case: line, backend: joint}
      two_step: &blind_two_step {use: scores.score, case: line, backend: two_step}
    falling_by: 0
  - claim: With our defaults, the blind wells give that order
    paper: "0.69, 0.55 and 0.46, with its own settings (figure 3.19)"
    measures:
      prestack: {use: scores.score, case: defaults_line, backend: prestack}
      joint: {use: scores.score, case: defaults_line, backend: joint}
      two_step: {use: scores.score, case: defaults_line, backend: two_step}
    falling_by: 0
  - claim: Prestack correlates at 69% at blind wells
    paper: "0.69 (figure 3.19)"
    measures: {prestack: *blind_prestack}
    near: 0.69
    within: 0.05
  - claim: Joint correlates at 55% at blind wells
    paper: "0.55 (figure 3.19)"
    measures: {joint: *blind_joint}
    near: 0.55
    within: 0.05
  - claim: Two-step correlates at 46% at blind wells
    paper: "0.46 (figure 3.19)"
    measures: {two_step: *blind_two_step}
    near: 0.46
    within: 0.05
  - claim: Two-step leaves more RMS error in Vp/Vs above 60 Hz than prestack
    paper: High-frequency noise (figures 3.14 and 3.16)
    measures:
      two_step: {use: thesis_spectra.error_above, case: line, backend: two_step, frequency: 60}
      prestack: {use: thesis_spectra.error_above, case: line, backend: prestack, frequency: 60}
    falling_by: 0
  - claim: Misregistered joint has a notch at 10–50 Hz, over 6 dB below prestack's spectrum
    paper: Many notches where the two bands overlap (figure 3.14)
    measures:
      deepest dip in dB: {use: thesis_spectra.deepest_dip, case: line, backend: joint, against: prestack, band: [10, 50]}
    above: 6
  - claim: Coals break the assumption of small contrasts
    paper: Reflectivity above 0.1 (figure 3.20)
    measures:
      strongest coal reflection: {use: thesis_well.coal_reflectivity, case: paper}
    above: 0.1
