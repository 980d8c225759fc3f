"""The range of code rates that designs work in, and the repetition that keeps users within it.

`rates` are the users' own, in bits a channel use. A channel's `code_bits` are the bits that each
user sends in one use, over all its layers and antennas.
"""

import math

import numpy as np

from ..errors import InputError
from ..scenario import Scenario
from ..theory.arrays import Floats
from ..user import MAX_REPEAT

# Both were chosen by trial. Codes of a lower rate need more iterations and higher degrees, and gain
# nothing over repetition.
LOWEST_CODE_RATE = 0.06
HIGHEST_CODE_RATE = 0.95


def with_repetition(
    scenario: Scenario, rates: Floats, lowest: float = LOWEST_CODE_RATE
) -> Scenario:
    """The scenario with the least repetition that gives each code a rate of `lowest` or more."""
    unrepeated_rates = np.maximum(rates / scenario.channel().code_bits, 1e-9)
    repeats = [min(math.ceil(lowest / rate), MAX_REPEAT) for rate in unrepeated_rates.tolist()]
    pairs = zip(scenario.users, repeats, strict=True)
    return scenario.replace(users=[user.replace(repeat=repeat) for user, repeat in pairs])


def check_code_rates(scenario: Scenario, rates: Floats) -> None:
    """Raises `InputError` unless codes can carry these rates."""
    code_rates = rates * scenario.repeats / scenario.channel().code_bits
    for user, code_rate in enumerate(code_rates):
        if code_rate > HIGHEST_CODE_RATE:
            raise InputError(
                f"users[{user}].layers",
                f"this asks for a code rate of {code_rate:.3g}, and {HIGHEST_CODE_RATE} is "
                "the most; give this user more layers or less repetition, or lower the SNR",
            )
