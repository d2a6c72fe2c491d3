# a signal-to-noise ratio of 8
snr: 8 # RMS signal over RMS noise, in both modes
