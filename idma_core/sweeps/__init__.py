"""Sweeps: what is varied, what is found at each point, and the results. `jobs` runs them."""

from .results import SWEEP_FILE, Reading, SweepPoint, SweepResults, describe_values, parse_sweep
from .settings import MAX_SWEEP_POINTS, Axis, Find, SweepSettings, parse_axis, usual_find
from .variables import VARIABLES, scenario_at

__all__ = [
    "MAX_SWEEP_POINTS",
    "SWEEP_FILE",
    "VARIABLES",
    "Axis",
    "Find",
    "Reading",
    "SweepPoint",
    "SweepResults",
    "SweepSettings",
    "describe_values",
    "parse_axis",
    "parse_sweep",
    "scenario_at",
    "usual_find",
]
