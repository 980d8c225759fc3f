"""Finite-length simulation of IDMA: seeded frames through the iterative receiver."""

from .cost import check_simulation, estimate_seconds, frame_seconds
from .frames import run_frames, simulate
from .settings import SimulationSettings
from .tally import FrameBatch, PointTally

__all__ = [
    "FrameBatch",
    "PointTally",
    "SimulationSettings",
    "check_simulation",
    "estimate_seconds",
    "frame_seconds",
    "run_frames",
    "simulate",
]
