"""Code design, with a file for each goal. It is not named `design`, which is the public call."""

from .algorithm_1 import DesignOptions, design_codes, design_user, offer
from .option_text import parse_options
from .refine import Refinement, refine_codes, refine_step, start_refinement

__all__ = [
    "DesignOptions",
    "Refinement",
    "design_codes",
    "design_user",
    "offer",
    "parse_options",
    "refine_codes",
    "refine_step",
    "start_refinement",
]
