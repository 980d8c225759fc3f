"""Thresholds and code design for a scenario."""

from ..evolution.curves import code_curve
from . import wording
from .design import DesignOptions, design_codes, design_user, offer
from .option_text import parse_options
from .refine import Refinement, refine_codes, refine_step, start_refinement
from .results import Densities, Trajectory, Tunnel, Verdict
from .staggering import stagger_powers
from .verdict import de_verdict, exit_verdict, tunnels, warm_up
from .wording import antenna_caveat

__all__ = [
    "Densities",
    "DesignOptions",
    "Refinement",
    "Trajectory",
    "Tunnel",
    "Verdict",
    "antenna_caveat",
    "code_curve",
    "de_verdict",
    "design_codes",
    "design_user",
    "exit_verdict",
    "offer",
    "parse_options",
    "refine_codes",
    "refine_step",
    "stagger_powers",
    "start_refinement",
    "tunnels",
    "warm_up",
    "wording",
]
