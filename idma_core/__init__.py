"""Paths, rates, codes and simulations for interleave-division multiple access.

The names in `__all__` are the public interface (docs/python.md). Submodules are private.
"""

from .codes.ensemble import Ensemble
from .errors import InputError
from .numba_cache import choose_cache_folder as _choose_cache_folder
from .presets import load_preset
from .scenario import Scenario, User
from .scenario_file import load_scenario
from .version import VERSION as __version__

_choose_cache_folder()

__all__ = [
    "Ensemble",
    "InputError",
    "Scenario",
    "User",
    "__version__",
    "load_preset",
    "load_scenario",
]
