"""Inversion backends, behind one protocol."""

from .background import Background
from .joint import Joint
from .prestack import Prestack
from .protocol import Backend
from .pylops_peer import PyLops
from .two_step import TwoStep

__all__ = ["Backend", "Background", "Joint", "Prestack", "PyLops", "TwoStep"]
