"""Finite-length simulation of IDMA: seeded frames through the iterative receiver."""

from .cost import check_simulation, estimate_seconds, frame_seconds, matrix_length
from .frames import run_frames, simulate
from .results import Results
from .settings import SimulationSettings
from .tally import FrameBatch, MeasuredPath, PointTally

__all__ = [
    "FrameBatch",
    "MeasuredPath",
    "PointTally",
    "Results",
    "SimulationSettings",
    "check_simulation",
    "estimate_seconds",
    "frame_seconds",
    "matrix_length",
    "run_frames",
    "simulate",
]
