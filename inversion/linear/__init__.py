"""Bayesian inversion of the linear convolutional model."""
