description: Mahmoudian and Margrave, three parameters by damped SVD from a walkaway VSP
source: >-
  Mahmoudian and Margrave, P-wave impedance, S-wave impedance and density from linear AVO inversion:
  application to a VSP data from Alberta.
notes:
  - >-
    BLIMP is scaled to the rock's variation, as in the paper; default_joint has our defaults. I and J are
    Zp and Zs.
  - >-
    The paper gives no wavelets, receivers or noise level. The surface gathers are the noise-free ones of
    the authors' 2003 report. The VSP has our standard wavelets, twelve receivers and SNR 4.
  - >-
    On your well, offsets are scaled to its depth, and the case third_source has all four sources. Coal is
    a bed at least 3 m thick and lighter than 1.8 g/cm³.
settings:
  backends: [svd_pp, svd_ps, svd_joint]
  backends.svd_pp.blimp_scale: trends
  backends.svd_ps.blimp_scale: trends
  backends.svd_joint.blimp_scale: trends
cases:
  walkaway:
    settings:
      well: red_deer
      acquisition.geometry: vsp
      backends.default_joint._target_: avobench.inversion.SvdJoint
    look_alike:
      pp.offsets: [100, 150, 191, 244]
      ps.offsets: [100, 150, 191, 244]
  third_source:
    settings:
      well: red_deer
      acquisition.geometry: vsp
      backends.damping_0: &joint {_target_: avobench.inversion.SvdJoint, blimp_scale: trends, damping: 0}
      backends.damping_1: {<<: *joint, damping: 0.01}
      backends.damping_2: {<<: *joint, damping: 0.02}
      backends.damping_3: {<<: *joint, damping: 0.03}
      backends.damping_4: {<<: *joint, damping: 0.04}
      backends.damping_5: {<<: *joint, damping: 0.05}
      backends.damping_6: {<<: *joint, damping: 0.06}
      backends.damping_7: {<<: *joint, damping: 0.07}
      backends.damping_8: {<<: *joint, damping: 0.08}
      backends.damping_9: {<<: *joint, damping: 0.09}
    look_alike:
      pp.offsets: [191]
      ps.offsets: [191]
  surface:
    settings:
      well: blackfoot
      pp.axis: offset
      acquisition.offset_count: 11
      pp.wavelet: butterworth
      pp.frequencies: [10, 80]
      ps.wavelet: butterworth
      ps.frequencies: [10, 80]
      noise.snr: .inf
      realisations: 1
      backends.damping_0: *joint
      backends.damping_10: {<<: *joint, damping: 0.1}
      backends.default_joint._target_: avobench.inversion.SvdJoint
    look_alike:
      acquisition.max_offset: 1000
key_figure: figure_4
figures:
  - name: figure_1
    caption: The joint inversion of surface gathers with 10% damping (damping_10) and with none (damping_0).
    piece: {use: svd_figures.properties, case: surface, backends: [damping_10, damping_0]}
  - name: figure_2
    caption: >-
      The condition number for the third source, and the resolution at 3% damping. The number is left out
      where the 45° mute leaves too few traces; where it leaves no PS, svd_joint equals svd_pp.
      Rays follow the smooth background, which holds no coal.
    piece: {use: svd_figures.conditioning, case: third_source, backends: [svd_pp, svd_ps, svd_joint]}
  - name: figure_3
    caption: The joint density from the third source, as the damping rises.
    piece:
      use: svd_figures.densities
      case: third_source
      dampings: &dampings
        {damping_0: 0, damping_1: 1, damping_2: 2, damping_3: 3, damping_4: 4,
         damping_5: 5, damping_6: 6, damping_7: 7, damping_8: 8, damping_9: 9}
  - name: figure_4
    caption: >-
      I, J and ρ from all four sources at 3% damping, and the joint inversion with our defaults (default_joint).
      PS alone gives no I.
    piece: {use: svd_figures.properties, case: walkaway, backends: [svd_joint, svd_pp, svd_ps, default_joint]}
tables:
  - name: damping
    caption: The joint inversion's correlation with the logs, from the third source.
    piece: {use: svd_measures.damping_table, case: third_source, dampings: *dampings}
claims:
  - claim: On surface gathers all three have a high condition number, with a median above 30
    paper: Text before figure 1
    measures:
      PP: {use: svd_measures.condition_number, case: surface, backend: svd_pp}
      PS: {use: svd_measures.condition_number, case: surface, backend: svd_ps}
      joint: {use: svd_measures.condition_number, case: surface, backend: svd_joint}
    above: 30
  - claim: On the VSP all three have a high condition number, with a median above 30
    paper: Figure 2
    measures:
      PP: {use: svd_measures.condition_number, case: third_source, backend: svd_pp}
      PS: {use: svd_measures.condition_number, case: third_source, backend: svd_ps}
      joint: {use: svd_measures.condition_number, case: third_source, backend: svd_joint}
    above: 30
  - claim: The condition number is higher at the coal than at three quarters of the other depths
    paper: Figure 2
    measures:
      share of depths, PP: {use: svd_measures.coal_rank, case: third_source, backend: svd_pp}
      PS: {use: svd_measures.coal_rank, case: third_source, backend: svd_ps}
      joint: {use: svd_measures.coal_rank, case: third_source, backend: svd_joint}
    above: 0.75
  - claim: 10% damping raises the density's correlation with the log
    paper: Figure 1
    measures:
      damped: {use: scores.score, case: surface, backend: damping_10, property: rho}
      undamped: {use: scores.score, case: surface, backend: damping_0, property: rho}
    falling_by: 0
  - claim: 10% damping leaves the correlation of I within 0.05
    paper: Figure 1
    measures:
      damped: {use: scores.score, case: surface, backend: damping_10, property: zp}
      undamped: {use: scores.score, case: surface, backend: damping_0, property: zp}
    within: 0.05
  - claim: 10% damping leaves the correlation of J within 0.05
    paper: Figure 1
    measures:
      damped: {use: scores.score, case: surface, backend: damping_10, property: zs}
      undamped: {use: scores.score, case: surface, backend: damping_0, property: zs}
    within: 0.05
  - claim: Of 0 to 9% damping, 3 ± 1% gives the best mean correlation of I, J and ρ
    paper: Text beside figure 3
    measures:
      best damping in %: {use: svd_measures.best_damping, case: third_source, dampings: *dampings}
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
  - claim: The joint ΔJ/J and Δρ/ρ are like PS's, at correlations above 0.9
    paper: Figure 4
    measures:
      ΔJ/J: {use: stack_measures.likeness, property: zs, first: [walkaway, svd_joint], second: [walkaway, svd_ps]}
      Δρ/ρ: {use: stack_measures.likeness, property: rho, first: [walkaway, svd_joint], second: [walkaway, svd_ps]}
    above: 0.9
