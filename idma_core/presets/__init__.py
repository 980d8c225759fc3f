"""Ready-made scenarios. The paper's powers, paths and degrees are from its Table I.

A `-refined` preset is the output of `idma design NAME --refine`, renamed. So are the codes of
`mimo`.
"""

from functools import cache
from pathlib import Path

from ..errors import InputError, quote
from ..scenario import Scenario
from ..scenario_file import load_scenario

_CASES = ("case-1", "case-2", "case-3", "high-rate")
PRESETS = (
    "two-users",
    *_CASES,
    *(f"{name}-refined" for name in _CASES),
    "gaussian-test",
    "mimo",
    "classic-uncoded",
    "classic-convolutional",
    "5g",
)


@cache
def load_preset(name: str) -> Scenario:
    """The preset of that name, such as `case-1`."""
    if name not in PRESETS:
        raise InputError("preset", f"there is no {quote(name)}; choose from {', '.join(PRESETS)}")
    return load_scenario(Path(__file__).with_name(f"{name}.json"))
