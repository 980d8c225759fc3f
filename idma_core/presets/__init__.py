"""Ready-made scenarios. Those of Wang et al.'s paper take powers, paths and degrees from Table I.

A `-refined` preset is the output of `idma design NAME --refine`, renamed. So are the codes of
`mimo`. The `short-` presets are the output of `idma design S --refine --length N --fer P` for four
equal users at 0 dB, set to an SNR at which they work. `four-bits` is that of `--refine --powers
auto` for 16 users at the SNR whose capacity is 4 bits, set to the SNR that it states.
"""

from functools import cache
from pathlib import Path

from ..errors import InputError, quote
from ..scenario import Scenario
from ..scenario_file import load_scenario

_CASES = ("case-1", "case-2", "case-3", "high-rate")
GROUPS = {
    "Small systems": ("two-users", "mimo"),
    "Systems that people build": ("5g", "5g-8192", "classic-uncoded", "classic-convolutional"),
    "Real receivers": ("tdl-pilots", "map-detector"),
    "Our designs": ("short-2048", "short-8192", "four-bits"),
    "The paper's cases": (*_CASES, "gaussian-test"),
    "The same cases, with our codes": tuple(f"{name}-refined" for name in _CASES),
}
PRESETS = tuple(name for names in GROUPS.values() for name in names)


@cache
def load_preset(name: str) -> Scenario:
    """Return the preset of that name, such as `case-1`."""
    if name not in PRESETS:
        raise InputError("preset", f"there is no {quote(name)}; choose from {', '.join(PRESETS)}")
    return load_scenario(Path(__file__).with_name(f"{name}.json"))
