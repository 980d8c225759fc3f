"""Finite-length simulation of IDMA: seeded frames through the iterative receiver."""

from .cost import check_simulation, default_length, estimate_seconds, frame_seconds
from .frames import run_frames, simulate
from .link import simulated_matrix
from .realised import realise
from .requirement import Requirement
from .results import RESULTS_FILE, Results, parse_results
from .samples import Samples
from .search import SearchSettings
from .settings import SimulationSettings
from .tally import FrameBatch, MeasuredPath, PointTally
from .target import Target

__all__ = [
    "RESULTS_FILE",
    "FrameBatch",
    "MeasuredPath",
    "PointTally",
    "Requirement",
    "Results",
    "Samples",
    "SearchSettings",
    "SimulationSettings",
    "Target",
    "check_simulation",
    "default_length",
    "estimate_seconds",
    "frame_seconds",
    "parse_results",
    "realise",
    "run_frames",
    "simulate",
    "simulated_matrix",
]
