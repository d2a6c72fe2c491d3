description: Mahmoudian and Margrave (2003), PP, PS and joint weighted stacking with BLIMP
source: >-
  Faranak Mahmoudian and Gary F. Margrave, 2003, AVO inversion of multicomponent data for P and S impedance: CREWES Research
  Report, 15. For the stacking weights it cites Larsen, J. A., 1999, AVO inversion by simultaneous P-P and P-S inversion: MSc thesis, University of Calgary.
summary:
  - The paper stacks synthetic PP and PS gathers with least-squares weights for I and J, and restores the low frequencies by BLIMP.
  - As there, PP governs I and PS governs J, and in noise the joint stack beats either mode alone.
  - Here PS alone gives a poorer I even without noise, and reversing PS's polarity changes the joint I a little.
notes:
  - >-
    The stack backends have the paper's settings: its printed equation 3, and the scaling of BLIMP's step 5, with the rock
    trends' spectrum in place of the log's. In the score tables, default_joint has our settings. I and J are Zp and Zs.
  - >-
    Claims are tested on the Blackfoot look-alike, or on your well, where offsets reach 1.2 times the
    log's middle depth in place of 1000 m. One blocky model stands for both of the paper's simple models.
    The 11 offsets and the 45° mute are ours.
  - Impedances and their fractional changes are drawn through the scoring high-cut, as is the log.
settings:
  backends: [stack_pp, stack_ps, stack_joint]
  # Equation 3 has no density term in A.
  backends.stack_pp.pp_density_term: false
  backends.stack_joint.pp_density_term: false
  # "Low-frequency compensation", step 5.
  backends.stack_pp.blimp_scale: trends
  backends.stack_ps.blimp_scale: trends
  backends.stack_joint.blimp_scale: trends
  backends.default_joint._target_: avobench.inversion.StackJoint
  well: blackfoot
  pp.axis: offset
  acquisition.offset_count: 11  # ours
  # The text before figure 2: a 10–80 Hz Butterworth wavelet for both modes.
  pp.wavelet: butterworth
  pp.frequencies: [10, 80]
  ps.wavelet: butterworth
  ps.frequencies: [10, 80]
  # The text before figure 9 takes BLIMP's cut from the wavelet; that after figure 14 gives this one's as 5 to 10 Hz.
  background.high_cut: [5, 10]
  noise.snr: .inf
  realisations: 1
cases:
  noisy:
    settings: {noise.snr: 2, realisations: 10}  # figures 39 to 44; the number of draws is ours
    look_alike: &offsets {acquisition.max_offset: 1000}  # "Real log example"
  clean:
    look_alike: *offsets
  reversed:
    settings: {faults.ps_reversed: true}  # the text after figure 5
    look_alike: *offsets
  ricker:
    settings: &ricker
      # "Synthetics examples": a 100 Hz Ricker wavelet.
      pp.wavelet: ricker
      pp.frequencies: [100]
      ps.wavelet: ricker
      ps.frequencies: [100]
      # The text after figure 9 starts this band at 20 Hz. The second corner is ours: the wavelet's half amplitude.
      background.high_cut: [20, 48]
    look_alike: *offsets
  narrow_ps:
    settings:
      # The text before figure 32.
      pp.wavelet: ormsby
      pp.frequencies: [5, 10, 80, 100]
      ps.wavelet: ormsby
      ps.frequencies: [5, 10, 30, 40]
    look_alike: *offsets
  blocky:
    settings: {<<: *offsets, well: blocky}
    own_well: true
  blocky_ricker:
    settings: {<<: [*offsets, *ricker], well: blocky, score.high_cut: [200, 250]}  # the high-cut is ours
    own_well: true
  blocky_noisy:
    settings: {<<: *offsets, well: blocky, noise.snr: 2}  # figure 36
    own_well: true
key_figure: figure_42-44
figures:
  - name: figure_2
    shows: [Figure 2]
    caption: The blocky model and its 10–80 Hz gathers. The grey traces repeat the stack. Samples beyond 45° are muted.
    piece: {use: stack_figures.model, case: blocky, domains: [time]}
  - name: figure_3
    shows: [Figure 3]
    caption: The same gathers in depth.
    piece: {use: stack_figures.model, case: blocky, domains: [depth]}
  - name: figure_4-5
    shows: [Figure 4, Figure 5]
    caption: The blocky model's stacking weights for ΔI/I (4, top) and ΔJ/J (5, bottom).
    piece: {use: stack_figures.weights, case: blocky, backends: &three [stack_pp, stack_ps, stack_joint]}
  - name: figure_6-7
    shows: [Figure 6, Figure 7]
    caption: The blocky model's ΔI/I (6, top) and ΔJ/J (7, bottom) before BLIMP, each scaled to its own peak.
    piece: {use: stack_figures.reflectivities, case: blocky, backends: *three}
  - name: figure_8
    shows: [Figure 8]
    caption: A sonic log as its trend plus its detail (the first three panels), and under falling high cuts (the last three).
    piece: {use: stack_figures.sonic_bands, case: clean, split: 5, cuts: [100, 50, 25]}
  - name: figure_10
    shows: [Figure 10]
    caption: The blocky model with a 100 Hz Ricker wavelet. The grey traces repeat the stack.
    piece: {use: stack_figures.model, case: blocky_ricker, domains: [time]}
  - name: figure_11-12
    shows: [Figure 11, Figure 12]
    caption: ΔI/I (11, top) and ΔJ/J (12, bottom) before and after BLIMP, with the 100 Hz Ricker wavelet.
    piece: {use: stack_figures.blimp, case: blocky_ricker, backends: *three, quantities: &changes [delta_zp, delta_zs]}
  - name: figure_13-14
    shows: [Figure 13, Figure 14]
    caption: I (13, top) and J (14, bottom) before and after BLIMP, with the 100 Hz Ricker wavelet.
    piece: {use: stack_figures.blimp, case: blocky_ricker, backends: *three, quantities: &impedances [zp, zs]}
  - name: figure_15-16
    shows: [Figure 15, Figure 16]
    caption: ΔI/I (15, top) and ΔJ/J (16, bottom) before and after BLIMP, with the 10–80 Hz wavelet.
    piece: {use: stack_figures.blimp, case: blocky, backends: *three, quantities: *changes}
  - name: figure_17-18
    shows: [Figure 17, Figure 18]
    caption: I (17, top) and J (18, bottom) before and after BLIMP, with the 10–80 Hz wavelet.
    piece: {use: stack_figures.blimp, case: blocky, backends: *three, quantities: *impedances}
  - name: figure_20
    shows: [Figure 20]
    caption: The well's logs, and its gathers in depth. The grey traces repeat the stack.
    piece: {use: stack_figures.model, case: clean, domains: [depth]}
  - name: figure_21-22
    shows: [Figure 21, Figure 22]
    caption: The well's stacking weights for ΔI/I (21, top) and ΔJ/J (22, bottom).
    piece: {use: stack_figures.weights, case: clean, backends: *three}
  - name: figure_23-28
    shows: [Figure 23, Figure 24, Figure 25, Figure 26, Figure 27, Figure 28]
    caption: >-
      Noise-free ΔI/I and ΔJ/J at the well, each scaled to its own peak, from PP (23, 24), PS (25, 26) and
      both (27, 28).
    piece: {use: stack_figures.reflectivities, case: clean, backends: *three}
  - name: figure_29-31
    shows: [Figure 29, Figure 30, Figure 31]
    caption: Noise-free I (top) and J (bottom) at the well, from PP (29), PS (30) and both (31). Before BLIMP, PS's I runs away, so its axis turns logarithmic.
    piece: {use: stack_figures.blimp, case: clean, backends: *three, quantities: *impedances}
  - name: figure_32
    shows: [Figure 32]
    caption: Gathers with 5/10–80/100 Hz in PP and 5/10–30/40 Hz in PS. The grey traces repeat the stack.
    piece: {use: stack_figures.model, case: narrow_ps, domains: [time]}
  - name: figure_33-35
    shows: [Figure 33, Figure 34, Figure 35]
    caption: The joint ΔI/I (33), ΔJ/J (34), I and J (35) from those gathers.
    piece: {use: stack_figures.blimp, case: narrow_ps, backends: [stack_joint], quantities: [delta_zp, delta_zs, zp, zs]}
  - name: figure_36
    shows: [Figure 36]
    caption: The blocky model's gathers in depth at SNR 2. The grey traces repeat the stack.
    piece: {use: stack_figures.model, case: blocky_noisy, domains: [depth]}
  - name: figure_37-38
    shows: [Figure 37, Figure 38]
    caption: The blocky model's ΔI/I (37, top) and ΔJ/J (38, bottom) at SNR 2, after BLIMP.
    piece:
      use: stack_figures.noise
      case: blocky_noisy
      clean: blocky
      backends: *three
      quantities: *changes
  - name: figure_39-41
    shows: [Figure 39, Figure 40, Figure 41]
    caption: The well's ΔI/I and ΔJ/J at SNR 2, after BLIMP, from PP (39), PS (40) and both (41).
    piece: {use: stack_figures.noise, case: noisy, clean: clean, backends: *three, quantities: *changes}
  - name: figure_42-44
    shows: [Figure 42, Figure 43, Figure 44]
    caption: The well's I (top) and J (bottom) at SNR 2, from PP (42), PS (43) and both (44).
    piece: {use: stack_figures.noise, case: noisy, clean: clean, backends: *three, quantities: *impedances}
not_redrawn:
  - {shows: [Figure 1], reason: It is a sketch that names the angles of a PP and a PS ray.}
  - {shows: [Figure 9, Figure 19], reason: "They are flow charts of BLIMP and of the inversion, and hold no data."}
claims:
  - claim: Without noise the three give a like I, with correlations within 0.05
    paper: Abstract; figures 29–31
    measures:
      PP: {use: scores.score, case: clean, backend: stack_pp, property: zp}
      PS: {use: scores.score, case: clean, backend: stack_ps, property: zp}
      joint: {use: scores.score, case: clean, backend: stack_joint, property: zp}
    within: 0.05
    our_threshold: true
    cause: >-
      PS sees I only through density, in a nearly singular system that magnifies the errors of the linearisation and of
      Gardner's relation; weak contrasts in rock that obeys it close most of the gap.
  - claim: Without noise the three give a like J, with correlations within 0.05
    paper: Abstract; figures 29–31
    measures:
      PP: {use: scores.score, case: clean, backend: stack_pp, property: zs}
      PS: {use: scores.score, case: clean, backend: stack_ps, property: zs}
      joint: {use: scores.score, case: clean, backend: stack_joint, property: zs}
    within: 0.05
    our_threshold: true
  - claim: At SNR 2 joint has the lowest error ratio for I
    paper: Conclusions; figures 42–44
    measures:
      the better single mode: &single
        {use: stack_measures.least_error, case: noisy, backends: [stack_pp, stack_ps], property: zp}
      joint: &error {use: scores.score, case: noisy, backend: stack_joint, metric: error_ratio, property: zp}
    falling_by: 0
  - claim: At SNR 2 joint has the lowest error ratio for J
    paper: Conclusions; figures 42–44
    measures:
      the better single mode: {<<: *single, property: zs}
      joint: {<<: *error, property: zs}
    falling_by: 0
  - claim: At SNR 2 PP alone is poor for J, with an error ratio over 0.1 above joint's
    paper: Figures 38, 39 and 42
    measures:
      PP: {<<: *error, backend: stack_pp, property: zs}
      joint: {<<: *error, property: zs}
    falling_by: 0.1
    our_threshold: true
  - claim: At SNR 2 PS alone is poor for I, with an error ratio over 0.1 above joint's
    paper: Figures 37, 40 and 43
    measures:
      PS: {<<: *error, backend: stack_ps}
      joint: *error
    falling_by: 0.1
    our_threshold: true
  - claim: PP has most of the joint weight for I, and PS most of that for J
    paper: Figures 4, 5, 21 and 22
    measures:
      PP's share for I: {use: stack_measures.weight_share, case: clean, backend: stack_joint, mode: pp, unknown: zp}
      PS's share for J: {use: stack_measures.weight_share, case: clean, backend: stack_joint, mode: ps, unknown: zs}
    above: 0.5
  - claim: Reversed PS polarity flips the joint ΔJ/J, to a correlation below −0.5
    paper: Text after figure 5
    measures:
      correlation with the unreversed: &reversal
        {use: stack_measures.likeness, property: zs, first: [clean, stack_joint], second: [reversed, stack_joint]}
    below: -0.5
    our_threshold: true
  - claim: Reversed PS polarity leaves the joint ΔI/I, at a correlation above 0.9
    paper: Text after figure 5
    measures:
      correlation with the unreversed: {<<: *reversal, property: zp}
    above: 0.9
    our_threshold: true
    cause: PS has a share of the weight for I that grows with offset, and with half the offsets I is all but unchanged.
  - claim: On the simple model BLIMP lowers the error of I and J, and more with the 100 Hz Ricker than with 10–80 Hz
    paper: Figures 13 and 14 against 17 and 18
    measures:
      Ricker, % of impedance: &gain {use: stack_measures.blimp_gain, case: blocky_ricker, backend: stack_joint}
      10–80 Hz: {<<: *gain, case: blocky}
    above: 0
    falling_by: 0
    caveat: &cut It depends on how much of the log BLIMP adds, and our cut for the Ricker is 20–48 Hz.
  - claim: The same is true at the well
    ours: true
    measures:
      Ricker, % of impedance: {<<: *gain, case: ricker}
      10–80 Hz: {<<: *gain, case: clean}
    above: 0
    falling_by: 0
    caveat: *cut
  - claim: With a 5/10–30/40 Hz PS, joint still beats the background for I and J
    paper: Figures 33–35
    measures:
      error ratio of I: {<<: *error, case: narrow_ps}
      error ratio of J: {<<: *error, case: narrow_ps, property: zs}
    below: 1
    our_threshold: true
