"""Inversion backends, behind one protocol."""

from .backends.background import Background
from .backends.coupled import Coupled
from .backends.damped_svd import SvdJoint, SvdPP, SvdPS
from .backends.joint import Joint
from .backends.joint_warped import JointWarped
from .backends.map_only import MapOnly
from .backends.poststack import Poststack
from .backends.prestack import Prestack
from .backends.pylops_joint import PyLopsJoint
from .backends.pylops_peer import PyLops
from .backends.two_step import TwoStep
from .backends.waveform import Waveform
from .backends.weighted_stack import StackJoint, StackPP, StackPS
from .preparation.background import make_survey
from .preparation.conditioning import offsets_to_angles
from .preparation.warp import warp
from .protocol import Backend

__all__ = [
    "Backend",
    "Background",
    "Coupled",
    "Joint",
    "JointWarped",
    "MapOnly",
    "Poststack",
    "Prestack",
    "PyLops",
    "PyLopsJoint",
    "StackJoint",
    "StackPP",
    "StackPS",
    "SvdJoint",
    "SvdPP",
    "SvdPS",
    "TwoStep",
    "Waveform",
    "make_survey",
    "offsets_to_angles",
    "warp",
]
