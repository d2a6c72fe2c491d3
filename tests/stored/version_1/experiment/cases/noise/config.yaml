well:
  depth: null
  vp: null
  vs: null
  rho: null
  depth_unit: null
  vp_unit: null
  vs_unit: null
  rho_unit: null
  max_gap: 3.0
  name: anderson
  path: null
  top: 700.0
  base: 900.0
  target: null
  seed: 0
  backus_length: 3.0
  top_time_ms: null
  top_ps_time_ms: null
  deviation: null
  checkshot: null
  cdp: null
  inline: null
  crossline: null
  x: null
  y: null
  blind: false
wells: {}
horizons: null
ps_horizons: null
line:
  name: null
  cdps: 81
fluid:
  gas_saturation: null
  top: null
  thickness: 10.0
  in_place: brine
  in_place_saturation: 0.8
  mixing: uniform
  porosity: null
  max_vp_vs: null
  mineral_modulus_gpa: 37.0
  mineral_density: 2650.0
  brine_modulus_gpa: 2.6
  brine_density: 1030.0
  oil_modulus_gpa: 1.0
  oil_density: 800.0
  gas_modulus_gpa: 0.04
  gas_density: 150.0
pp:
  domain: time
  endian: null
  sample_format: null
  sample_ms: null
  start_ms: null
  depth_step: null
  start_depth: null
  cdp_byte: null
  inline_byte: null
  crossline_byte: null
  offset_byte: null
  x_byte: null
  y_byte: null
  path: null
  wavelet: ormsby
  frequencies: null
  phase_deg: 0.0
  angles: null
  axis: null
  offsets: null
  mute_ms: null
  mute_depths: null
  stacks: null
  polarity: aki_richards
ps:
  domain: time
  endian: null
  sample_format: null
  sample_ms: null
  start_ms: null
  depth_step: null
  start_depth: null
  cdp_byte: null
  inline_byte: null
  crossline_byte: null
  offset_byte: null
  x_byte: null
  y_byte: null
  path: null
  wavelet: ormsby
  frequencies: null
  phase_deg: 0.0
  angles: null
  axis: null
  offsets: null
  mute_ms: null
  mute_depths: null
  stacks: null
  polarity: aki_richards
acquisition:
  geometry: surface
  max_angle: 30.0
  angle_step: 5.0
  max_offset: null
  offset_count: 20
  receiver_depths: null
  stretch: true
  mute_angle: 45.0
  sample_ms: 4.0
physics:
  kind: primaries
  transmission: true
  multiples: true
  conversions: true
  qp: null
  qs: null
noise:
  snr: 2.0
  pp_snr: null
  ps_snr: null
  spectrum: wavelet
  angle_correlation: 0.0
faults:
  equalise: false
  pp_phase_deg: 0.0
  ps_phase_deg: 0.0
  pp_bandwidth: 1.0
  ps_bandwidth: 1.0
  ps_gain: 1.0
  ps_reversed: false
  ps_noise_only: false
  moveout_ms: 0.0
  splitting_ms: 0.0
  slow_share: 0.5
conditioning:
  phase_deg: 0.0
  restore_rms: false
  rms_depths: null
  angle_range: null
  to_angles: false
  superbin: 0
  time_range_ms: null
registration:
  source: log
  shift_ms: 0.0
  shift_depth: 0.0
  wobble_ms: 0.0
  picks_ms: null
  horizon_depths: null
  horizon_count: 4
  snap: null
  pick_error_ms: 0.0
background:
  high_cut:
  - 5.0
  - 10.0
  vp_vs_error: 0.0
  registration_weight: 0.0
tie:
  method: statistical
  length_ms: null
  max_shift_ms: null
  angle_ranges: null
compute:
  chunk_cdps: null
score:
  high_cut:
  - 80.0
  - 110.0
  edge_ms: 25.0
  short_ms: 73.0
backends:
  prestack:
    _target_: avobench.inversion.Prestack
    snr: null
    correlation_ms: null
    qp: null
    qs: null
    q_start_ms: null
    prewhitening: null
    iterations: null
    uncertainty: true
    blockiness: 0.0
    continuity_cdps: null
    continuity_radius: 3
  joint:
    _target_: avobench.inversion.Joint
    snr: null
    correlation_ms: null
    qp: null
    qs: null
    q_start_ms: null
    prewhitening: null
    iterations: null
    uncertainty: true
    blockiness: 0.0
    continuity_cdps: null
    continuity_radius: 3
    ps_weight: 1.0
    ps_time: native
    wavelet_vp_vs: null
    ps_stack_angle: null
  two_step:
    _target_: avobench.inversion.TwoStep
    snr: null
    correlation_ms: null
    qp: null
    qs: null
    q_start_ms: null
    terms: 2
    prewhitening: null
    iterations: null
realisations: 2
seed: 0
sweep:
  noise.snr:
  - 2
  - 4
provenance:
  format_version: 1
  backends:
  - prestack
  - joint
  - two_step
  realisations: 2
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
