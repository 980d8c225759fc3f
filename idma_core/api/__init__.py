"""The public calls that need numba. `idma_core` loads this package on first use."""

from ..analysis import Verdict
from ..figures import plot
from ..simulation import Requirement, Results
from ..sweeps import SweepResults
from .designing import allocate, design
from .measuring import realise, required, simulate, threshold
from .sweeping import load, sweep

__all__ = [
    "Requirement",
    "Results",
    "SweepResults",
    "Verdict",
    "allocate",
    "design",
    "load",
    "plot",
    "realise",
    "required",
    "simulate",
    "sweep",
    "threshold",
]
