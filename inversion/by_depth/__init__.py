"""AVO inversion one depth sample at a time: weighted stacking and damped SVD."""
