"""Verdicts on a scenario's codes at infinite length, and the choice of its layers."""

from ..evolution.curves import code_curve
from . import wording
from .findings import Densities, Trajectory
from .layers import LayerReport, Split, layer_report
from .results import Tunnel, Verdict
from .verdict import de_verdict, exit_verdict, first_iterations, tunnel, verdict_seconds
from .wording import antenna_caveat

__all__ = [
    "Densities",
    "LayerReport",
    "Split",
    "Trajectory",
    "Tunnel",
    "Verdict",
    "antenna_caveat",
    "code_curve",
    "de_verdict",
    "exit_verdict",
    "first_iterations",
    "layer_report",
    "tunnel",
    "verdict_seconds",
    "wording",
]
