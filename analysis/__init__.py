"""Scores against logs, tables, figures and the report. No backend is known here by name."""

from .scores import Scoring, make_reference, score
from .tables import summary, tidy

__all__ = ["Scoring", "make_reference", "score", "summary", "tidy"]
