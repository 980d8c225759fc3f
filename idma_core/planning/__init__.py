"""Planning a system around given codes: their powers, their load, and the alternatives."""

from .allocation import Allocation, AllocationOptions
from .baselines import Baselines
from .decoders import GRADUAL_BER
from .load import LoadPoint, crowd_at, crowd_of
from .standard_codes import standard_choices

__all__ = [
    "GRADUAL_BER",
    "Allocation",
    "AllocationOptions",
    "Baselines",
    "LoadPoint",
    "crowd_at",
    "crowd_of",
    "standard_choices",
]
