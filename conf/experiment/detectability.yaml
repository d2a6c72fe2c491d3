description: how thin a gas bed, and how little gas, each backend tells from brine
notes:
  - >-
    The score is the area under the ROC curve of the estimate's mean over the bed: 0.5 is a guess, and 1 is never wrong.
    Gas and brine share the brine well's background, trends, time map and noise. In each draw the bed's rock also varies,
    as much as beds of its thickness do in the log. Intervals are the jackknife's, and vanish where no pair of draws is out of order.
cases:
  detectability:
    settings:
      backends: [background, two_step, prestack, joint, coupled, waveform]
      acquisition.sample_ms: 2
      noise.snr: 2
      realisations: 16
    # The brine sand under the lowest coal: the well's own target already holds gas.
    look_alike: {well.top: 700, well.base: 940, fluid.top: 838}
    sweep:
      fluid.gas_saturation: [0.02, 0.1, 0.8]
      fluid.thickness: [1, 3, 8, 20]
key_figure: detectability
figures:
  - name: detectability
    caption: >-
      Gas told from brine at SNR 2, against the bed's thickness and saturation, with 95% confidence intervals. 0.5 is a
      guess; below it, gas reads higher than brine, which is the wrong way.
    piece: {use: detectability.curves, case: detectability, properties: [vp_vs, zp]}
tables:
  - name: paired_differences
    caption: The detection score, and each backend's lead over prestack on the same noise draws.
    piece: {use: detectability.differences, case: detectability, against: prestack, properties: [vp_vs, zp, rho]}
claims:
  - claim: Vp/Vs from prestack, joint and coupled finds 20 m of gas at a saturation of 0.8, with a score above 0.9
    measures:
      prestack: {use: detectability.score, case: detectability, backend: prestack, at: &thick {fluid.thickness: 20, fluid.gas_saturation: 0.8}}
      joint: {use: detectability.score, case: detectability, backend: joint, at: *thick}
      coupled: {use: detectability.score, case: detectability, backend: coupled, at: *thick}
    above: 0.9
  - claim: Over all beds, Vp/Vs from joint detects gas better than from prestack
    measures:
      joint: {use: detectability.score, case: detectability, backend: joint}
      prestack: {use: detectability.score, case: detectability, backend: prestack}
    falling_by: 0
  - claim: To joint's Vp/Vs, a saturation of 0.1 is as plain as one of 0.8, within 0.05
    measures:
      at 0.1: {use: detectability.score, case: detectability, backend: joint, at: {fluid.gas_saturation: 0.1}}
      at 0.8: {use: detectability.score, case: detectability, backend: joint, at: {fluid.gas_saturation: 0.8}}
    within: 0.05
