# a signal-to-noise ratio of 2
snr: 2 # RMS signal over RMS noise, in both modes
