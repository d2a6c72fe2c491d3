description: the PP and PS wedges, their tuning, and the thinnest bed that each backend recovers
notes:
  - >-
    The wedge is the gas sand of the well class_2, in shale. Choose another with well=class_1, or change its rock with
    well.layers.sand.vp and so on. The wavelets are Rickers of 40 Hz for PP and 20 Hz for PS, each in its own time.
  - >-
    An estimated bed's thickness is the full width at half height of its Vp/Vs anomaly, and its contrast is the mean over
    that width. A bed is recovered if both are within 25% of the truth in four fifths of the draws. The backends get generic
    rock trends and a smooth time map.
settings:
  well: class_2
  wavelet: ricker
  registration: smooth
  backends: [background, two_step, prestack, joint, coupled, waveform, stack_pp, stack_joint]
cases:
  clean:
    settings: {noise.snr: .inf, realisations: 1}
    sweep: &beds
      well.layers.sand.thickness: [2, 4, 6, 8, 10, 13, 16, 20, 25, 32, 40]
  noisy:
    # A quarter of the RMS amplitudes at 20 m. At one SNR, a thin bed would get less noise than a thick one.
    settings: {noise.pp_rms: 0.0036, noise.ps_rms: 0.0049, realisations: 5}
    sweep: *beds
  tuning:
    settings: {backends: [background], noise.snr: .inf, realisations: 1}
    sweep:
      well.layers.sand.thickness:
        [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30]
key_figure: recovery
figures:
  - name: tuning
    caption: The wedges and their tuning curves. The closed form is the peak of two wavelets with Zoeppritz's amplitudes.
    piece: {use: wedge.tuning, case: tuning}
  - name: recovery
    caption: The thickness and Vp/Vs contrast that each backend finds, with one standard deviation over the draws.
    piece: {use: wedge.recovery, cases: &cases {clean: without noise, noisy: with noise}}
tables:
  - name: thinnest_bed
    caption: The thinnest of the swept beds from which on a backend recovers both thickness and Vp/Vs.
    piece: {use: wedge.table, cases: *cases}
claims:
  - claim: The tuning curves are within 1% of their closed form
    measures:
      PP, in %: {use: wedge.tuning_error, case: tuning, mode: pp}
      PS, in %: {use: wedge.tuning_error, case: tuning, mode: ps}
    below: 1
  - claim: PP tunes within 1 m of where the bed's time is the wavelet's from peak to trough
    measures:
      modelled, in m: {use: wedge.tuning_thickness, case: tuning, mode: pp}
      closed form: {use: wedge.tuning_thickness, case: tuning, mode: pp, closed_form: true}
    within: 1
  - claim: PS tunes within 1 m of where the bed's time is the wavelet's from peak to trough
    measures:
      modelled, in m: {use: wedge.tuning_thickness, case: tuning, mode: ps}
      closed form: {use: wedge.tuning_thickness, case: tuning, mode: ps, closed_form: true}
    within: 1
  - claim: In noise, joint recovers a thinner bed than prestack
    measures:
      prestack, in m: {use: wedge.thinnest, case: noisy, backend: prestack}
      joint: {use: wedge.thinnest, case: noisy, backend: joint}
    falling_by: 0
