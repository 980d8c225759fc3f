"""The public calls that need numba. `idma_core` loads this package on first use."""

from ..analysis import Verdict
from ..figures import plot
from ..results_file import load_results
from ..simulation import Requirement, Results
from ..sweeps import SweepResults
from .designing import allocate, design
from .measuring import realise, required, simulate, threshold
from .sweeping import load, sweep
from .teaching import course

__all__ = [
    "Requirement",
    "Results",
    "SweepResults",
    "Verdict",
    "allocate",
    "course",
    "design",
    "load",
    "load_results",
    "plot",
    "realise",
    "required",
    "simulate",
    "sweep",
    "threshold",
]
