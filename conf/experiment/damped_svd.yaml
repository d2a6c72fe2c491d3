description: Mahmoudian and Margrave, three parameters by damped SVD from a walkaway VSP
source: >-
  Faranak Mahmoudian (Shell Canada) and Gary F. Margrave (University of Calgary), P-Wave Impedance, S-Wave Impedance and
  Density from Linear AVO Inversion: Application to a VSP Data from Alberta. Our copy gives no date or venue; it cites their
  report of 2003.
summary:
  - The paper inverts PP and PS gathers for I, J and density by damped SVD, on surface synthetics and on a walkaway VSP over a coal.
  - As there, damping steadies the VSP's density, and the joint I follows PP.
  - >-
    Here only PP is badly conditioned throughout, 3% is not the best damping, and the joint density is unlike PS's. The
    condition number peaks at the coal only in a matrix made from the log, which no inversion uses.
notes:
  - >-
    BLIMP is scaled as in the authors' 2003 report, which the paper cites for it. In the score tables, default_joint has
    our defaults. I and J are Zp and Zs.
  - >-
    The paper gives no wavelets, receivers, mute or noise level. The surface gathers are the noise-free ones of the 2003
    report. The VSP has our standard wavelets, twelve receivers, a 60° mute and SNR 4.
  - >-
    The inversions take their angles and Vs/Vp from the smooth background, as the authors' 2003 report does. This paper
    defines them across each interface, so we also give the condition numbers of a matrix made from the log. No inversion
    here uses that matrix.
  - >-
    On your well, offsets are scaled to its depth, and the third source's cases have all four sources. Coal is
    a bed at least 3 m thick and lighter than 1.8 g/cm³.
settings:
  backends: [svd_pp, svd_ps, svd_joint]  # their default damping is the 3% of figure 4
  # "Methodology" cites the 2003 report for BLIMP, whose step 5 this is.
  backends.svd_pp.blimp_scale: trends
  backends.svd_ps.blimp_scale: trends
  backends.svd_joint.blimp_scale: trends
cases:
  walkaway:
    settings:
      <<: &vsp
        well: red_deer
        acquisition.geometry: vsp
        # Ours. The paper names no mute and inverts above the coal, where 45° leaves no PS from the third source.
        acquisition.mute_angle: 60
        backends.svd_pp.max_angle: 60
        backends.svd_ps.max_angle: 60
        backends.svd_joint.max_angle: 60
      backends.default_joint._target_: avobench.inversion.SvdJoint
    look_alike:
      # "Case Study": the four sources.
      pp.offsets: [100, 150, 191, 244]
      ps.offsets: [100, 150, 191, 244]
  third_source:
    settings: &scan
      <<: *vsp
      # Figure 3: 0 to 9%.
      backends.damping_0: &joint {_target_: avobench.inversion.SvdJoint, blimp_scale: trends, max_angle: 60, damping: 0}
      backends.damping_1: {<<: *joint, damping: 0.01}
      backends.damping_2: {<<: *joint, damping: 0.02}
      backends.damping_3: {<<: *joint, damping: 0.03}
      backends.damping_4: {<<: *joint, damping: 0.04}
      backends.damping_5: {<<: *joint, damping: 0.05}
      backends.damping_6: {<<: *joint, damping: 0.06}
      backends.damping_7: {<<: *joint, damping: 0.07}
      backends.damping_8: {<<: *joint, damping: 0.08}
      backends.damping_9: {<<: *joint, damping: 0.09}
    look_alike: &third
      # Figures 2 and 3.
      pp.offsets: [191]
      ps.offsets: [191]
  third_source_clean:
    settings: {<<: *scan, noise.snr: .inf, realisations: 1}  # ours, to show what the noise decides
    look_alike: *third
  surface:
    settings:
      # Figure 1 names only the Blackfoot log. The gathers are those of weighted_stacking's case `clean`.
      well: blackfoot
      pp.axis: offset
      acquisition.offset_count: 11
      pp.wavelet: butterworth
      pp.frequencies: [10, 80]
      ps.wavelet: butterworth
      ps.frequencies: [10, 80]
      noise.snr: .inf
      realisations: 1
      backends.damping_0: &surface {_target_: avobench.inversion.SvdJoint, blimp_scale: trends, damping: 0}
      backends.damping_10: {<<: *surface, damping: 0.1}  # figure 1
      backends.default_joint._target_: avobench.inversion.SvdJoint
    look_alike:
      acquisition.max_offset: 1000
key_figure: figure_4
figures:
  - name: figure_1
    shows: [Figure 1]
    caption: The joint inversion of noise-free surface gathers, with 10% damping and with none.
    piece: {use: svd_figures.properties, case: surface, backends: [damping_10, damping_0], labels: [10% damping, no damping]}
  - name: figure_2
    shows: [Figure 2]
    caption: >-
      The condition number for the third source, of each inversion's own matrix and of one with the log's
      velocities. Above these depths, too few rays arrive within the mute.
    piece: {use: svd_figures.condition_numbers, case: third_source, backends: &three [svd_pp, svd_ps, svd_joint]}
  - name: figure_3
    shows: [Figure 3]
    caption: The joint density from the third source, as the damping rises.
    piece:
      use: svd_figures.densities
      case: third_source
      dampings: &dampings
        {damping_0: 0, damping_1: 1, damping_2: 2, damping_3: 3, damping_4: 4,
         damping_5: 5, damping_6: 6, damping_7: 7, damping_8: 8, damping_9: 9}
  - name: figure_4
    shows: [Figure 4]
    caption: I, J and ρ from all four sources at 3% damping. PS alone gives no I.
    piece: {use: svd_figures.properties, case: walkaway, backends: [svd_joint, svd_pp, svd_ps]}
  - name: resolution
    caption: The inversions' own condition number for the third source, and their resolution at 3% damping. Each step is one more live receiver.
    piece: {use: svd_figures.conditioning, case: third_source, backends: *three}
tables:
  - name: damping
    caption: The joint inversion's correlation with the logs, from the third source.
    piece: {use: svd_measures.damping_table, case: third_source, dampings: *dampings}
claims:
  - claim: On surface gathers all three have a high condition number, with a median above 30
    paper: Text before figure 1
    measures:
      PP: &condition {use: svd_measures.condition_number, case: surface, backend: svd_pp}
      PS: {<<: *condition, backend: svd_ps}
      joint: {<<: *condition, backend: svd_joint}
    above: 30
    our_threshold: true
    cause: Offsets to 1000 m give PS enough angles to stay under our threshold, and with half of them all three pass it.
  - claim: On the VSP all three have a high condition number, with a median above 30
    paper: Figure 2
    measures:
      PP: {<<: *condition, case: third_source}
      PS: {<<: *condition, case: third_source, backend: svd_ps}
      joint: {<<: *condition, case: third_source, backend: svd_joint}
    above: 30
    our_threshold: true
    cause: Our receivers span the well and so give a wide range of angles; with only its upper third, all three pass our threshold.
  - claim: The inversions' condition number is higher at the coal than at three quarters of the other depths
    paper: Figure 2
    measures:
      share of depths, PP: &rank {use: svd_measures.coal_rank, case: third_source, backend: svd_pp}
      PS: {<<: *rank, backend: svd_ps}
      joint: {<<: *rank, backend: svd_joint}
    above: 0.75
    our_threshold: true
    cause: The number only rises with depth, since the smooth background holds no thin bed.
  - claim: A matrix made from the log, which no inversion uses, has that peak at the coal
    ours: true
    measures:
      share of depths, PP: {<<: *rank, from_log: true}
      PS: {<<: *rank, backend: svd_ps, from_log: true}
      joint: {<<: *rank, backend: svd_joint, from_log: true}
    above: 0.75
  - claim: On surface gathers, 10% damping raises the density's correlation with the log
    paper: Figure 1
    measures:
      damped: {use: scores.score, case: surface, backend: damping_10, property: rho}
      undamped: {use: scores.score, case: surface, backend: damping_0, property: rho}
    falling_by: 0
    cause: Noise-free gathers from a log averaged over 3 m leave little error to damp; at SNR 4, or from the raw log, it helps.
  - claim: 10% damping leaves the correlation of I within 0.05
    paper: Figure 1
    measures:
      damped: {use: scores.score, case: surface, backend: damping_10, property: zp}
      undamped: {use: scores.score, case: surface, backend: damping_0, property: zp}
    within: 0.05
    our_threshold: true
  - claim: 10% damping leaves the correlation of J within 0.05
    paper: Figure 1
    measures:
      damped: {use: scores.score, case: surface, backend: damping_10, property: zs}
      undamped: {use: scores.score, case: surface, backend: damping_0, property: zs}
    within: 0.05
    our_threshold: true
  - claim: On the VSP, the density's error falls as damping rises from 0 to 9%
    paper: Figure 3
    measures:
      "error ratio: undamped": &error
        {use: scores.score, case: third_source, backend: damping_0, metric: error_ratio, property: rho}
      at 9%: {<<: *error, backend: damping_9}
    falling_by: 0
  - claim: Of 0 to 9% damping, 3 ± 1% gives the best mean correlation of I, J and ρ
    paper: 3% (text beside figure 3)
    measures:
      best damping in %: &best {use: svd_measures.best_damping, case: third_source, dampings: *dampings}
    near: 3
    within: 1
    our_threshold: true
    caveat: The best damping follows the noise and the receivers, and the paper gives neither.
  - claim: Without noise, 3 ± 1% is the best damping
    ours: true
    measures:
      best damping in %: {<<: *best, case: third_source_clean}
    near: 3
    within: 1
  - claim: Vs adds more than Vp to the density estimate
    paper: The third row of the resolution matrix
    measures:
      Vs: {use: svd_measures.share_in_density, case: third_source, backend: svd_joint, of: zs}
      Vp: {use: svd_measures.share_in_density, case: third_source, backend: svd_joint, of: zp}
    falling_by: 0
  - claim: The joint ΔI/I is like PP's, at a correlation above 0.9
    paper: Figure 4
    measures:
      ΔI/I: {use: stack_measures.likeness, property: zp, first: [walkaway, svd_joint], second: [walkaway, svd_pp]}
    above: 0.9
    our_threshold: true
  - claim: The joint ΔJ/J and Δρ/ρ are like PS's, at correlations above 0.9
    paper: Almost identical (figure 4)
    measures:
      ΔJ/J: {use: stack_measures.likeness, property: zs, first: [walkaway, svd_joint], second: [walkaway, svd_ps]}
      Δρ/ρ: {use: stack_measures.likeness, property: rho, first: [walkaway, svd_joint], second: [walkaway, svd_ps]}
    above: 0.9
    our_threshold: true
    cause: PP carries about two fifths of the joint weight for density, and brings its own band and noise to it.
