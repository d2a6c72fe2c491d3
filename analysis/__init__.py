"""Scores against logs, tables, figures and the report. No backend is known here by name."""

from .attributes import attribute_correlations, log_attributes
from .scores import Scoring, make_reference, score
from .tables import summary, tidy

__all__ = [
    "Scoring",
    "attribute_correlations",
    "log_attributes",
    "make_reference",
    "score",
    "summary",
    "tidy",
]
