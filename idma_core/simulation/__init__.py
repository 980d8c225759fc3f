"""Finite-length simulation of IDMA: seeded frames through the iterative receiver."""

from .cost import (
    as_sum_snr,
    check_receiver,
    check_simulation,
    default_length,
    estimate_seconds,
    frame_seconds,
)
from .counting.records import ErrorRateArrays
from .counting.results import RESULTS_FILE, Results, parse_results
from .counting.tally import FrameBatch, MeasuredPath, PointTally
from .frames import run_frames, simulate
from .realising import run_of_codes, simulated_bundles, simulated_code, simulated_matrix
from .receiver.table import RECEIVERS
from .samples import Samples
from .search.evidence import SearchSettings
from .search.requirement import Requirement
from .search.target import Target
from .settings import SimulationSettings, trial_settings

__all__ = [
    "RECEIVERS",
    "RESULTS_FILE",
    "ErrorRateArrays",
    "FrameBatch",
    "MeasuredPath",
    "PointTally",
    "Requirement",
    "Results",
    "Samples",
    "SearchSettings",
    "SimulationSettings",
    "Target",
    "as_sum_snr",
    "check_receiver",
    "check_simulation",
    "default_length",
    "estimate_seconds",
    "frame_seconds",
    "parse_results",
    "run_frames",
    "run_of_codes",
    "simulate",
    "simulated_bundles",
    "simulated_code",
    "simulated_matrix",
    "trial_settings",
]
