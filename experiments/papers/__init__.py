"""Experiments: YAML files in `conf/experiment`, over the figures and measures in this folder."""
