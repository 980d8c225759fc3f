"""Planning a system around given codes: their powers, their load, and the alternatives."""

from .advice import Advice, Step, with_further_antenna
from .allocation import Allocation, AllocationOptions
from .baselines import Baselines
from .decoders import GRADUAL_BER
from .load import LoadPoint, closed_form_limits, crowd_at, crowd_of
from .standard_codes import standard_choices

__all__ = [
    "GRADUAL_BER",
    "Advice",
    "Allocation",
    "AllocationOptions",
    "Baselines",
    "LoadPoint",
    "Step",
    "closed_form_limits",
    "crowd_at",
    "crowd_of",
    "standard_choices",
    "with_further_antenna",
]
