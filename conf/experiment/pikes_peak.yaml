description: "Pikes Peak: amplitude restoration, and four attributes beside the logs"
source: The CREWES report on joint PP-PS inversion of a 3C-2D line over the Pikes Peak heavy-oil field.
notes:
  - >-
    The data are five offset stacks a mode, 45° out of phase and equalised. They are rotated back, and scaled to the
    RMS amplitudes of the well's synthetic above the Waseca; on another well, over the whole log.
  - >-
    The paper gives bands of 2–150 Hz for PP and 2–60 Hz for PS. The tapers, offsets and noise are ours, and the logs'
    attributes are cut to the PP band. The case `defaults` has our usual wavelets, and 20 offsets at true amplitude.
  - >-
    The second well is the look-alike with other fine layering, scaled by its own synthetic. A coal lies directly under
    the oil sand, and adds to the changes that are measured there.
settings:
  well: pikes_peak
  backends: [stack_joint]
  pp.axis: offset
cases:
  restored:
    settings:
      <<: &recorded
        <<: &stacks
          pp.stacks: 5
          ps.stacks: 5
          pp.frequencies: [2, 6, 120, 150]
          ps.frequencies: [2, 4, 45, 60]
        faults.pp_phase_deg: 45
        faults.ps_phase_deg: 45
        conditioning.phase_deg: -45
      faults.equalise: true
      conditioning.restore_rms: true
    look_alike:
      conditioning.rms_depths: [200, 486]
      well.target: 508
    sweep:
      well.seed: [0, 1]
  equalised:
    settings: {<<: *recorded, faults.equalise: true}
  true_amplitude:
    settings: *recorded
  synthetic:
    settings: {<<: *stacks, noise.snr: .inf, realisations: 1}
  defaults: {}
key_figure: figure_9
figures:
  - name: figure_5
    caption: The well's synthetic stacks at zero phase and at the data's, beside the data. PP is above and PS below.
    piece: {use: attribute_figures.ties, case: restored, synthetic: synthetic}
  - name: figure_6
    caption: RMS amplitude against offset. Equalisation erases the trend, and one scalar a stack puts it back.
    piece:
      use: attribute_figures.amplitudes
      case: restored
      synthetic: synthetic
      others: {equalised: equalised data, restored: restored data}
  - name: figure_8
    caption: From the logs around the target to ΔI/I, by block averages, fractional differences and a band-pass.
    piece: {use: attribute_figures.downsampling, case: restored, averaging: 4}
  - name: figure_9
    caption: ΔI/I (a, b) and ΔJ/J (c, d) at the first well, from the inversion and from 4 m and 2 m log averages.
    piece: &impedances
      {use: attribute_figures.beside_logs, case: restored, averagings: [4, 2], attributes: [delta_zp, delta_zs]}
  - name: figure_10
    caption: The fractional changes of λρ (a, b) and λ/μ (c, d) at the first well.
    piece: &lame {<<: *impedances, attributes: [delta_lambda_rho, delta_lambda_mu]}
  - name: figure_11
    caption: As figure 9, at the look-alike's second well.
    piece: {<<: *impedances, at: {well.seed: 1}}
  - name: figure_12
    caption: As figure 10, at the look-alike's second well.
    piece: {<<: *lame, at: {well.seed: 1}}
tables:
  - name: attribute_correlations
    caption: Each attribute's correlation with the logs', with the paper's settings and with our defaults.
    piece:
      use: attribute_measures.matches
      cases: [restored, equalised, true_amplitude, defaults]
      averagings: [4, 2]
claims:
  - claim: Restoring RMS amplitudes brings the attributes of equalised data back towards those of true amplitudes
    paper: figure 6
    measures:
      "relative error: equalised": {use: attribute_measures.departure, case: equalised, reference: true_amplitude}
      restored: {use: attribute_measures.departure, case: restored, reference: true_amplitude}
    falling_by: 0
  - claim: Restored data match the logs better than equalised data
    paper: the average AVO must be restored, above all for PS
    measures:
      "mean correlation: restored": {use: attribute_measures.match, case: restored}
      equalised: {use: attribute_measures.match, case: equalised}
    falling_by: 0
  - claim: All four attributes correlate with the logs' at more than 0.7
    paper: figures 9 and 10; the match is called good, with no number
    measures:
      I: {use: attribute_measures.match, case: restored, attributes: [delta_zp]}
      J: {use: attribute_measures.match, case: restored, attributes: [delta_zs]}
      λρ: {use: attribute_measures.match, case: restored, attributes: [delta_lambda_rho]}
      λ/μ: {use: attribute_measures.match, case: restored, attributes: [delta_lambda_mu]}
    above: 0.7
  - claim: 4 m log averages match the inversion better than 2 m, in the mean of the four attributes
    paper: figures 9 and 10
    measures:
      "mean correlation: 4 m": {use: attribute_measures.match, case: restored, averaging: 4}
      2 m: {use: attribute_measures.match, case: restored, averaging: 2}
    falling_by: 0
  - claim: 4 m averages match better at the second well too
    paper: figures 11 and 12
    measures:
      "mean correlation: 4 m": {use: attribute_measures.match, case: restored, averaging: 4, at: {well.seed: 1}}
      2 m: {use: attribute_measures.match, case: restored, averaging: 2, at: {well.seed: 1}}
    falling_by: 0
  - claim: I is sharper than J
    paper: figure 9; I rests more on PP, so it has higher frequencies
    measures:
      "mean cycles per km: I": {use: attribute_measures.wavenumber, case: restored, attribute: delta_zp}
      J: {use: attribute_measures.wavenumber, case: restored, attribute: delta_zs}
    falling_by: 0
  - claim: λρ is sharper than λ/μ
    paper: figure 10; λρ rests more on PP, so it has higher frequencies
    measures:
      "mean cycles per km: λρ": {use: attribute_measures.wavenumber, case: restored, attribute: delta_lambda_rho}
      λ/μ: {use: attribute_measures.wavenumber, case: restored, attribute: delta_lambda_mu}
    falling_by: 0
  - claim: Where there are hydrocarbons, I changes more than J
    paper: figures 9 and 11
    measures:
      "RMS % per m: I": &reservoir
        {use: attribute_measures.reservoir_change, case: restored, thickness: 20, attribute: delta_zp}
      J: {<<: *reservoir, attribute: delta_zs}
    falling_by: 0
  - claim: Where there are hydrocarbons, λρ changes more than λ/μ
    paper: figures 10 and 12
    measures:
      "RMS % per m: λρ": {<<: *reservoir, attribute: delta_lambda_rho}
      λ/μ: {<<: *reservoir, attribute: delta_lambda_mu}
    falling_by: 0
