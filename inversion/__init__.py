"""Inversion backends, behind one protocol."""

from .background import Background
from .coupled import Coupled
from .joint import Joint
from .preparation.warp import warp
from .prestack import Prestack
from .protocol import Backend
from .pylops_peer import PyLops
from .stack import StackJoint, StackPP, StackPS
from .svd import SvdJoint, SvdPP, SvdPS
from .two_step import TwoStep

__all__ = [
    "Backend",
    "Background",
    "Coupled",
    "Joint",
    "Prestack",
    "PyLops",
    "StackJoint",
    "StackPP",
    "StackPS",
    "SvdJoint",
    "SvdPP",
    "SvdPS",
    "TwoStep",
    "warp",
]
