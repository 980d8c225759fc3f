"""Thresholds and code design for a scenario."""

from .design import DesignOptions, design_codes
from .refine import Refinement, refine_codes, refine_step, start_refinement
from .results import Densities, Trajectory, Tunnel, Verdict
from .verdict import de_verdict, exit_verdict, tunnels, warm_up

__all__ = [
    "Densities",
    "DesignOptions",
    "Refinement",
    "Trajectory",
    "Tunnel",
    "Verdict",
    "de_verdict",
    "design_codes",
    "exit_verdict",
    "refine_codes",
    "refine_step",
    "start_refinement",
    "tunnels",
    "warm_up",
]
