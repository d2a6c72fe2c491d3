"""Scores against logs, tables, figures and the report."""

from .attributes import attribute_correlations, log_attributes
from .plots import plot_estimates, plot_gathers
from .scores import Scoring, make_reference, score
from .tables import summary, tidy

__all__ = [
    "Scoring",
    "attribute_correlations",
    "log_attributes",
    "make_reference",
    "plot_estimates",
    "plot_gathers",
    "score",
    "summary",
    "tidy",
]
