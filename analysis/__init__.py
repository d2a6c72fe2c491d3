"""Scores against logs, tables, figures and the report."""

from .attributes import attribute_correlations, log_attributes
from .comparisons import compare
from .reference import Scoring, make_reference
from .scores import score
from .tables import summary, tidy
from .trace_figures import plot_estimates, plot_gathers
from .variance_shares import sensitivity

__all__ = [
    "Scoring",
    "attribute_correlations",
    "compare",
    "log_attributes",
    "make_reference",
    "plot_estimates",
    "plot_gathers",
    "score",
    "sensitivity",
    "summary",
    "tidy",
]
