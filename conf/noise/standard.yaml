# a signal-to-noise ratio of 4
snr: 4 # RMS signal over RMS noise, in both modes
