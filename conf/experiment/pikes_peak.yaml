description: "Pikes Peak: amplitude restoration, and four attributes beside the logs"
source: >-
  A report on simultaneous PP-PS inversion of the 3C-2D line that the University of Calgary and Husky Energy shot over the
  Pikes Peak heavy-oil field in March 2000. Our copy has no title, authors or date; it mentions work of 2002. For the stacking
  weights it cites Larsen, J. A., 1999, AVO inversion by simultaneous P-P and P-S inversion: MSc thesis, University of Calgary.
summary:
  - The paper inverts five PP and five PS offset stacks of a heavy-oil line jointly, and compares four attributes with two wells.
  - >-
    On a look-alike, restoring the amplitudes helps, and I, J and λρ match the logs. λ/μ misses our threshold at the first well,
    unless both modes are cut to a common band, which the paper does not do.
  - >-
    Whether λρ changes more than λ/μ in the reservoir turns on a thin coal under it. That I is sharper than J mostly restates
    the bands that we put in.
notes:
  - >-
    The data are five offset stacks a mode, 45° out of phase and equalised. They are rotated back, and scaled to the
    RMS amplitudes of the well's synthetic above the Waseca; on another well, over the whole log.
  - >-
    The modes are registered as in the paper. The top of the Waseca is found on each by correlation with the well's synthetic,
    and both are flattened on it. Away from it, depths follow the smooth background, which stands for the stacking
    velocities. On another well the horizon is the strongest reflector.
  - >-
    The paper gives bands of 2–150 Hz for PP and 2–60 Hz for PS. The tapers, offsets and noise are ours, and the logs'
    attributes are cut to the PP band. ΔI/I has that band and ΔJ/J mostly PS's, so no one filter fits their difference, λ/μ.
    Our case `common_band` cuts both modes and the logs to the band that the modes share.
  - >-
    The text neither names a coal nor rules one out, so the claims about the attributes are judged on the look-alike and on
    a copy with two thin coals, one just under the reservoir. The second well is the look-alike with other fine layering.
settings:
  well: pikes_peak
  backends: [stack_joint]
  pp.axis: offset
  # "Event correlation": one horizon, the top of the Waseca. The length of the correlation is ours.
  registration: horizon
  registration.horizon_count: 1
  registration.correlate_ms: 100
cases:
  restored:
    settings: &restored
      <<: &recorded
        <<: &stacks
          # "Methodology": five limited-offset sections of each mode.
          pp.stacks: 5
          ps.stacks: 5
          # "Seismic processing" gives the outer corners. The inner ones are ours.
          pp.frequencies: [2, 6, 120, 150]
          ps.frequencies: [2, 4, 45, 60]
        # "Seismic processing": both components needed a rotation of −45°.
        faults.pp_phase_deg: 45
        faults.ps_phase_deg: 45
        conditioning.phase_deg: -45
      # The section on restoring the average behaviour with offset.
      faults.equalise: true
      conditioning.restore_rms: true
    look_alike: &waseca
      conditioning.rms_depths: [200, 486]  # that section uses only the logs above the producing zone
      well.target: 508
      registration.horizon_depths: [486]
    sweep: &two_wells
      well.seed: [0, 1]
  coals:
    settings: {<<: [*restored, *waseca], well: pikes_peak_coals}
    sweep: *two_wells
    own_well: true
  common_band:
    # "Filtering of well-log computation" compares logs and inversion in one band, but does not say which. This is ours.
    settings: {<<: *restored, backends.stack_joint.bandwidth: common}
    look_alike: *waseca
    sweep: *two_wells
  exact_map:
    settings:
      <<: *restored
      registration: log
      registration.correlate_ms: null
      registration.horizon_count: 4  # the default, since no horizon is picked
    look_alike: {<<: *waseca, registration.horizon_depths: null}
  equalised:
    settings: {<<: *recorded, faults.equalise: true}
    look_alike: &flattened {registration.horizon_depths: [486]}
  true_amplitude:
    settings: *recorded
    look_alike: *flattened
  synthetic:
    settings: {<<: *stacks, noise.snr: .inf, realisations: 1}
  defaults: # our usual wavelets, and 20 offsets at true amplitude
    look_alike: *flattened
key_figure: figure_9
figures:
  - name: figure_2
    shows: [Figure 2]
    caption: The look-alike's two wells through the Waseca Formation, with the tops of its three units and its base.
    piece:
      use: attribute_figures.wells
      case: restored
      seeds: [0, 1]
      tops: {Waseca shale: 486, interbeds: 491, oil sand: 498, base of the Waseca: 518}
  - name: figure_5
    shows: [Figure 5]
    caption: The well's synthetic stacks at zero phase and at the data's, beside the data. PP is above and PS below. Gaps are the 45° mute.
    piece: {use: attribute_figures.ties, case: restored, synthetic: synthetic}
  - name: figure_6
    shows: [Figure 6]
    caption: RMS amplitude against offset. Equalisation erases the trend, and one scalar a stack puts it back.
    piece:
      use: attribute_figures.amplitudes
      case: restored
      synthetic: synthetic
      others: {equalised: equalised data, restored: restored data}
  - name: figure_8
    shows: [Figure 8]
    caption: From the logs around the target to ΔI/I, by block averages, fractional differences and a band-pass.
    piece: {use: attribute_figures.downsampling, case: restored, averaging: 4}
  - name: figure_9
    shows: [Figure 9]
    caption: ΔI/I (a, b) and ΔJ/J (c, d) at the first well, from the inversion and from 4 m and 2 m log averages.
    piece: &impedances
      {use: attribute_figures.beside_logs, case: restored, averagings: [4, 2], reservoir: 20, attributes: [delta_zp, delta_zs]}
  - name: figure_10
    shows: [Figure 10]
    caption: The fractional changes of λρ (a, b) and λ/μ (c, d) at the first well.
    piece: &lame {<<: *impedances, attributes: [delta_lambda_rho, delta_lambda_mu]}
  - name: figure_11
    shows: [Figure 11]
    caption: As figure 9, at the look-alike's second well.
    piece: {<<: *impedances, at: {well.seed: 1}}
  - name: figure_12
    shows: [Figure 12]
    caption: As figure 10, at the look-alike's second well.
    piece: {<<: *lame, at: {well.seed: 1}}
  - name: common_band
    caption: The four attributes at the first well, with both modes and the logs cut to the band that the modes share.
    piece:
      use: attribute_figures.beside_logs
      case: common_band
      averagings: [4]
      reservoir: 20
      attributes: [delta_zp, delta_zs, delta_lambda_rho, delta_lambda_mu]
not_redrawn:
  - {shows: [Figure 1, Figure 3], reason: "They are maps of the field, the line and the wells."}
  - {shows: [Figure 4], reason: "It is a chart of the field processing, and holds no data."}
  - {shows: [Figure 7], reason: "It shows the real reservoir among the field's wells, which are not public."}
tables:
  - name: attribute_correlations
    caption: Each attribute's correlation with the logs', with the paper's settings (restored, coals) and with ours.
    piece:
      use: attribute_measures.matches
      cases: [restored, coals, common_band, exact_map, equalised, true_amplitude, defaults]
      averagings: [4, 2]
claims:
  - claim: Restored data match the logs better than equalised data
    paper: Text before figure 6; the average AVO must be restored, above all for PS
    measures:
      "mean correlation: restored": {use: attribute_measures.match, case: restored}
      equalised: {use: attribute_measures.match, case: equalised}
    falling_by: 0
  - claim: All four attributes correlate with the logs' at more than 0.7
    paper: Figures 9 and 10; the match is called good
    measures:
      I: &match {use: attribute_measures.match, case: restored, attributes: [delta_zp]}
      J: {<<: *match, attributes: [delta_zs]}
      λρ: {<<: *match, attributes: [delta_lambda_rho]}
      λ/μ: {<<: *match, attributes: [delta_lambda_mu]}
    above: 0.7
    our_threshold: true
    readings: &both {no coal added: {}, two coals added: {restored: coals}}
    cause: &two_bands λ/μ is a difference of I and J, which have different bands. Flattening costs it a little more.
  - claim: At the second well too, all four correlate at more than 0.7
    paper: Figures 11 and 12
    measures:
      I: &second {<<: *match, at: {well.seed: 1}}
      J: {<<: *second, attributes: [delta_zs]}
      λρ: {<<: *second, attributes: [delta_lambda_rho]}
      λ/μ: {<<: *second, attributes: [delta_lambda_mu]}
    above: 0.7
    our_threshold: true
    readings: *both
    cause: *two_bands
  - claim: With both modes and the logs in a common band, all four correlate at more than 0.7
    ours: true
    measures:
      I: &common {<<: *match, case: common_band}
      J: {<<: *common, attributes: [delta_zs]}
      λρ: {<<: *common, attributes: [delta_lambda_rho]}
      λ/μ: {<<: *common, attributes: [delta_lambda_mu]}
    above: 0.7
  - claim: Flattening on one horizon matches the logs as well as the exact map, within 0.02
    ours: true
    measures:
      "mean correlation: flattened": &mean {use: attribute_measures.match, case: restored}
      exact map: {<<: *mean, case: exact_map}
    within: 0.02
  - claim: 4 m log averages match the inversion better than 2 m
    paper: Figures 9 to 12
    measures:
      "mean correlation: 4 m": *mean
      2 m: {<<: *mean, averaging: 2}
    falling_by: 0
    readings: *both
    caveat: Thicker blocks act as a high cut, so this depends on the logs' band-pass, which the paper does not give.
  - claim: I is sharper than J
    paper: Figure 9; I rests more on PP, so it has higher frequencies
    measures:
      "mean cycles per km: I": &sharpness {use: attribute_measures.wavenumber, case: restored, attribute: delta_zp}
      J: {<<: *sharpness, attribute: delta_zs}
    falling_by: 0
    readings: *both
    caveat: &bands This mostly restates the bands that we put in.
  - claim: With both modes in a common band, I is still sharper than J
    ours: true
    measures:
      "mean cycles per km: I": {<<: *sharpness, case: common_band}
      J: {<<: *sharpness, case: common_band, attribute: delta_zs}
    falling_by: 0
  - claim: λρ is sharper than λ/μ
    paper: Figure 10; λρ rests more on PP, so it has higher frequencies
    measures:
      "mean cycles per km: λρ": {<<: *sharpness, attribute: delta_lambda_rho}
      λ/μ: {<<: *sharpness, attribute: delta_lambda_mu}
    falling_by: 0
    readings: *both
    caveat: *bands
  - claim: Where there are hydrocarbons, I changes more than J
    paper: Figures 9 and 11
    measures:
      "RMS % per m: I": &reservoir
        {use: attribute_measures.reservoir_change, case: restored, thickness: 20, attribute: delta_zp}
      J: {<<: *reservoir, attribute: delta_zs}
    falling_by: 0
    readings: *both
    caveat: &rock The reservoir's rock is made up.
  - claim: Where there are hydrocarbons, λρ changes more than λ/μ
    paper: Figures 10 and 12
    measures:
      "RMS % per m: λρ": {<<: *reservoir, attribute: delta_lambda_rho}
      λ/μ: {<<: *reservoir, attribute: delta_lambda_mu}
    falling_by: 0
    readings: *both
    cause: {two coals added: The coal under the reservoir turns a lead that is small without it.}
    caveat: *rock
