# no noise
snr: .inf # RMS signal over RMS noise, in both modes
