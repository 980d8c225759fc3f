"""Verdicts on a scenario's codes at infinite length, and the choice of its layers."""

from ..evolution.curves import code_curve
from ..evolution.dec_curve import DecCurve
from . import wording
from .findings import Densities, Trajectory
from .layers import LayerReport, Split, layer_report
from .results import Tunnel, Verdict
from .tunnels import EvolvedCurves, decoders_of, evolved_curves, models_disagree, path_taken, tunnel
from .verdict import de_verdict, exit_verdict, first_iterations, verdict_seconds
from .wording import antenna_caveat

__all__ = [
    "DecCurve",
    "Densities",
    "EvolvedCurves",
    "LayerReport",
    "Split",
    "Trajectory",
    "Tunnel",
    "Verdict",
    "antenna_caveat",
    "code_curve",
    "de_verdict",
    "decoders_of",
    "evolved_curves",
    "exit_verdict",
    "first_iterations",
    "layer_report",
    "models_disagree",
    "path_taken",
    "tunnel",
    "verdict_seconds",
    "wording",
]
