well:
  depth: null
  vp: null
  vs: null
  rho: null
  shale: null
  depth_unit: null
  vp_unit: null
  vs_unit: null
  rho_unit: null
  max_gap: 3.0
  max_flat: 10.0
  select: null
  name: blocky
  path: null
  top: 700.0
  base: 950.0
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
  header_format: null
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
  header_format: null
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
  angle_step: 10.0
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
  delta: 0.0
  epsilon: 0.0
noise:
  snr: 8.0
  pp_snr: null
  ps_snr: null
  spectrum: wavelet
  angle_correlation: 0.0
faults:
  equalise: false
  unknown_stretch: false
  pp_phase_deg: 0.0
  pp_far_phase_deg: 0.0
  ps_phase_deg: 0.0
  pp_bandwidth: 1.0
  ps_bandwidth: 1.0
  ps_gain: 1.0
  ps_reversed: false
  ps_noise_only: false
  moveout_ms: 0.0
  splitting_ms: 0.0
  slow_share: 0.5
  angle_error: 0.0
  far_gain: 1.0
  coherent_noise: 0.0
  coherent_moveout_ms: 40.0
  pp_leak: 0.0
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
  path: null
  applied: false
  shift_ms: 0.0
  shift_depth: 0.0
  wobble_ms: 0.0
  wobble_period_ms: null
  random_ms: 0.0
  random_length_ms: 100.0
  picks_ms: null
  horizon_depths: null
  horizon_count: 4
  snap: null
  pick_error_ms: 0.0
background:
  zp: null
  zs: null
  vp: null
  vs: null
  rho: null
  units: null
  high_cut:
  - 5.0
  - 10.0
  vp_vs_error: 0.0
  zp_error: 0.0
  rho_error: 0.0
  well: null
  registration_weight: 0.0
tie:
  method: statistical
  length_ms: null
  max_shift_ms: null
  angle_ranges: null
  align_stacks: false
area:
  inlines: null
  crosslines: null
  cdps: null
  top: null
  base: null
  margin_ms: 50.0
write:
  residuals: false
  uncertainty: false
  lame: false
compute:
  chunk_cdps: null
score:
  high_cut:
  - 80.0
  - 110.0
  edge_ms: 25.0
  short_ms: 73.0
backends:
  background:
    _target_: avobench.inversion.Background
  prestack:
    _target_: avobench.inversion.Prestack
    snr: null
    correlation_ms: null
    qp: null
    qs: null
    q_start_ms: null
    modelling_error: null
    angle_correlation: null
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
    modelling_error: null
    angle_correlation: null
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
realisations: 2
seed: 0
trends: well
provenance:
  format_version: 1
  backends:
  - background
  - prestack
  - joint
  realisations: 2
  options:
    noise:
    - noise.snr: 8
  versions:
    avobench: 0.2.0
    numpy: 2.4.6
    scipy: 1.17.1
    xarray: 2026.9.0
    bruges: 0.5.4
    lasio: '0.32'
    segyio: 1.9.14
    pylops: 2.9.0
    python: 3.11.7
    source: 1de733cef33d1ba3
  inputs: {}
  products:
  - results.nc
  - results.csv
  - report.html
  - figures/scores.png
  - figures/scores_by_key_*.png
  - figures/heat_maps*.png
  - figures/vp_vs.png
  - figures/impedances.png
  - figures/weights.png
  - figures/conditioning.png
  - figures/gathers.png
  - figures/logs.png
  - traces/[0-9]*.nc
  - launcher
sweep:
  registration.shift_ms:
  - 0
  - 8
  noise:
  - light
