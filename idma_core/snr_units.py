"""Three ways to state the SNR, which differ by a constant in dB."""

import math
from typing import Literal

from .errors import InputError, quote
from .scenario import Scenario, snr_to_ebn0_db

SnrUnit = Literal["snr", "user_snr", "ebn0"]
SNR_NAMES: dict[SnrUnit, str] = {"snr": "Sum SNR", "user_snr": "SNR per user", "ebn0": "Eb/N0"}


def offset_db(scenario: Scenario, unit: SnrUnit) -> float:
    """Return the dB to add to a sum SNR to state it in that unit.

    The SNR per user is the users' mean. Eb/N0 is for the codes' rates, or else for the capacity.
    """
    if unit not in SNR_NAMES:
        raise InputError("snr_unit", f"must be one of {', '.join(SNR_NAMES)}, not {quote(unit)}")
    if unit == "snr":
        return 0.0
    if unit == "user_snr":
        return -10 * math.log10(len(scenario.users))
    if all(user.code for user in scenario.users):
        return scenario.ebn0_db(0.0)
    return snr_to_ebn0_db(0.0, scenario.sum_capacity(), scenario.bits_per_symbol)


def unit_in_text(unit: SnrUnit) -> str:
    """Return the unit's name for the middle of a sentence."""
    return "sum SNR" if unit == "snr" else SNR_NAMES[unit]


def in_db(value: float, form: str = ".2f") -> str:
    """Return a figure such as `−3.05 dB`."""
    return f"{value:{form}} dB".replace("-", "−")
