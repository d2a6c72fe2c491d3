"""Jobs, sweeps, workers and output folders."""
