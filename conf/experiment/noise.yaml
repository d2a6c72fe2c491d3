description: every backend against the signal-to-noise ratio
cases:
  noise:
    settings:
      backends: [background, two_step, prestack, joint, coupled, waveform, stack_pp, stack_ps, stack_joint, svd_pp, svd_ps, svd_joint, pylops]
      realisations: 8
    sweep:
      noise.snr: [1, 2, 4, 8, .inf]
key_figure: noise
figures:
  - name: noise
    caption: >-
      Scores against the signal-to-noise ratio, with an exact time map and 95% confidence intervals. The SVD of PS gives
      no Zp, so it is in the last row only.
    piece:
      use: scores.families
      case: noise
      key: noise.snr
      groups:
        Whole traces, PP: [two_step, prestack, pylops]
        Whole traces, PP and PS: [joint, coupled, waveform]
        Weighted stacks: [stack_pp, stack_ps, stack_joint]
        Damped SVD: [svd_pp, svd_ps, svd_joint]
tables:
  - name: paired_differences
    caption: Vp/Vs correlation, and each backend's lead over prestack on the same noise draws.
    piece: {use: scores.differences, case: noise, against: prestack}
claims:
  - claim: At SNR 2, joint beats prestack, and prestack beats two_step
    measures:
      joint: {use: scores.score, case: noise, backend: joint, at: {noise.snr: 2}}
      prestack: {use: scores.score, case: noise, backend: prestack, at: {noise.snr: 2}}
      two_step: {use: scores.score, case: noise, backend: two_step, at: {noise.snr: 2}}
    falling_by: 0
  - claim: At SNR 4, coupled is as good as joint with an exact map
    measures:
      coupled: {use: scores.score, case: noise, backend: coupled, at: {noise.snr: 4}}
      joint: {use: scores.score, case: noise, backend: joint, at: {noise.snr: 4}}
    within: 0.01
  - claim: At SNR 1, prestack still learns something of Vp/Vs
    measures:
      error ratio: {use: scores.score, case: noise, backend: prestack, metric: error_ratio, at: {noise.snr: 1}}
    below: 1
