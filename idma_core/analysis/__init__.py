"""Thresholds and code design for a scenario."""

from ..evolution.curves import code_curve
from . import wording
from .design import DesignOptions, design_codes, design_user, offer
from .layers import LayerReport, Split, layer_report
from .option_text import parse_options
from .refine import Refinement, refine_codes, refine_step, start_refinement
from .results import Densities, Trajectory, Tunnel, Verdict
from .verdict import de_verdict, exit_verdict, first_iterations, tunnel, verdict_seconds
from .wording import antenna_caveat

__all__ = [
    "Densities",
    "DesignOptions",
    "LayerReport",
    "Refinement",
    "Split",
    "Trajectory",
    "Tunnel",
    "Verdict",
    "antenna_caveat",
    "code_curve",
    "de_verdict",
    "design_codes",
    "design_user",
    "exit_verdict",
    "first_iterations",
    "layer_report",
    "offer",
    "parse_options",
    "refine_codes",
    "refine_step",
    "start_refinement",
    "tunnel",
    "verdict_seconds",
    "wording",
]
