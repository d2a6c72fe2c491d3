"""Scores against logs, tables, figures and the report."""

from .attributes import attribute_correlations, log_attributes
from .avo_attributes import intercept_gradient
from .avo_figures import plot_crossplot, plot_reflectivity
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
    "intercept_gradient",
    "log_attributes",
    "make_reference",
    "plot_crossplot",
    "plot_estimates",
    "plot_gathers",
    "plot_reflectivity",
    "score",
    "sensitivity",
    "summary",
    "tidy",
]
