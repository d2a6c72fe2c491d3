"""Scores against logs, tables, figures and the report."""

from .attributes import attribute_correlations, log_attributes
from .reference import Scoring, make_reference
from .scores import score
from .tables import summary, tidy
from .trace_figures import plot_estimates, plot_gathers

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
