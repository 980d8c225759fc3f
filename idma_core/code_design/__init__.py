"""Code design, with a file for each goal. It is not named `design`, which is the public call.

For very long frames, the goals are the paper's `algorithm_1`, `fit` (the highest rates at the SNR),
`refine` (the path's rates at the lowest SNR) and `keep_rates` (the present codes' rates likewise).
`for_length` has the last three for a frame length.

The paper is Wang et al.'s. The path is the route along which the users' MSEs fall from 1 to 0, and
it gives each user a rate.
"""

from .algorithm_1 import design_codes, design_user
from .ese_curve import user_ese_curve
from .for_length.constants import LENGTH_LOSS_FACTOR
from .option_text import parse_options
from .options import DesignOptions
from .refine import Refinement, refine_codes, refine_step, start_refinement

__all__ = [
    "LENGTH_LOSS_FACTOR",
    "DesignOptions",
    "Refinement",
    "design_codes",
    "design_user",
    "parse_options",
    "refine_codes",
    "refine_step",
    "start_refinement",
    "user_ese_curve",
]
