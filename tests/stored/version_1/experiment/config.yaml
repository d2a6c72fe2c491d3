experiment: noise
backends:
- prestack
- joint
- two_step
realisations: 2
acquisition.sample_ms: 4
well.top: 700
well.base: 900
sweep:
  noise.snr:
  - 2
  - 4
provenance:
  versions:
    avobench: 0.1.0
    numpy: 2.4.6
    scipy: 1.17.1
    xarray: 2026.9.0
    bruges: 0.5.4
    lasio: '0.32'
    segyio: 1.9.14
    pylops: 2.9.0
    python: 3.11.7
    source: b6f63d70a7cc
  inputs: {}
  definition:
    description: every backend against the signal-to-noise ratio
    source: ''
    notes: []
    settings: {}
    cases:
      noise:
        settings:
          backends:
          - background
          - two_step
          - prestack
          - joint
          - coupled
          - stack_pp
          - stack_ps
          - stack_joint
          - svd_pp
          - svd_ps
          - svd_joint
          - pylops
          realisations: 8
        sweep:
          noise.snr:
          - 1
          - 2
          - 4
          - 8
          - .inf
        invert: {}
        look_alike: {}
        own_well: false
    key_figure: noise
    figures:
    - name: noise
      caption: Scores against the signal-to-noise ratio, with an exact time map. svd_ps gives no Zp, so it is in
        the last panel only.
      piece:
        use: scores.curves
        case: noise
        key: noise.snr
    tables:
    - name: paired_differences
      caption: Vp/Vs correlation, and each backend's lead over prestack on the same noise draws.
      piece:
        use: scores.differences
        case: noise
        against: prestack
    findings: []
    claims:
    - claim: At SNR 2, joint beats prestack, and prestack beats two_step
      paper: ''
      measures:
        joint:
          use: scores.score
          case: noise
          backend: joint
          at:
            noise.snr: 2
        prestack:
          use: scores.score
          case: noise
          backend: prestack
          at:
            noise.snr: 2
        two_step:
          use: scores.score
          case: noise
          backend: two_step
          at:
            noise.snr: 2
      near: null
      within: null
      above: null
      below: null
      falling_by: 0.0
      untestable: null
    - claim: At SNR 4, coupled is as good as joint with an exact map
      paper: ''
      measures:
        coupled:
          use: scores.score
          case: noise
          backend: coupled
          at:
            noise.snr: 4
        joint:
          use: scores.score
          case: noise
          backend: joint
          at:
            noise.snr: 4
      near: null
      within: 0.01
      above: null
      below: null
      falling_by: null
      untestable: null
    - claim: At SNR 1, prestack still learns something of Vp/Vs
      paper: ''
      measures:
        error ratio:
          use: scores.score
          case: noise
          backend: prestack
          metric: error_ratio
          at:
            noise.snr: 1
      near: null
      within: null
      above: null
      below: 1.0
      falling_by: null
      untestable: null
