"""Sweeps: what is varied, what is found at each point, and the results. `jobs` runs them."""

from .results import Reading, SweepPoint, SweepResults, parse_sweep
from .settings import MAX_SWEEP_POINTS, Axis, Find, SweepSettings, parse_axis, usual_find
from .variables import VARIABLES, scenario_at

__all__ = [
    "MAX_SWEEP_POINTS",
    "VARIABLES",
    "Axis",
    "Find",
    "Reading",
    "SweepPoint",
    "SweepResults",
    "SweepSettings",
    "parse_axis",
    "parse_sweep",
    "scenario_at",
    "usual_find",
]
