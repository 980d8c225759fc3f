"""The 5G codes that carry a scenario's rates, with the layers and repetition that suit them best.

A baseline must not inherit the settings of the codes that it is compared with. So each choice is
simulated briefly, and the one that needs the least SNR wins. Users keep their powers.
"""

import math
from collections.abc import Iterator
from contextlib import suppress

from ..codes.kinds.nr import MAX_RATE, NrCode
from ..errors import InputError
from ..scenario import Scenario
from ..simulation import check_receiver
from ..user import MAX_REPEAT, User

# Repetition raises a low code rate to at most one of these. The two base graphs go down to 1/5
# and 1/3, and higher rates suit crowded channels. With 0, nothing is repeated.
_CODE_RATES = (0.0, 1 / 4, 0.4, 0.6)


def standard_choices(scenario: Scenario) -> list[Scenario]:
    """The scenarios worth trying, the plainest first; `InputError` if no 5G code has the rates."""
    length = scenario.frame_length()
    if length is None:
        raise InputError("", "5G codes have a length; set a frame length first")
    rates = scenario.code_rates() / scenario.data_share / scenario.bits_per_symbol
    choices, refusals = [], []
    for layers in _layer_choices(scenario, rates.tolist()):
        for code_rate in _CODE_RATES:
            try:
                users = [
                    _with_5g(user.replace(layers=count), rate, length, code_rate)
                    for user, count, rate in zip(scenario.users, layers, rates, strict=True)
                ]
            except InputError as error:
                refusals.append(error)
                continue
            with suppress(InputError):  # too many layers in all, or for the detector
                choice = scenario.replace(users=users, length=length)
                check_receiver(choice)
                choices.append(choice)
    if not choices:
        if refusals:
            raise refusals[0]
        raise InputError("", "5G codes would need too many layers")
    return list(dict.fromkeys(choices))


def _layer_choices(scenario: Scenario, rates: list[float]) -> Iterator[list[int]]:
    """The users' layers: the fewest, enough for code rates up to 1/2, and the present ones."""
    pairs = list(zip(scenario.users, rates, strict=True))
    for highest_rate in (MAX_RATE, 0.5):
        yield [math.ceil(rate / user.antennas / highest_rate - 1e-9) for user, rate in pairs]
    yield [user.layers for user in scenario.users]


def _with_5g(user: User, rate: float, length: int, code_rate: float) -> User:
    """The user with a 5G code, and the most repetition that keeps it at `code_rate` or below.

    `rate` is the user's information for each bit of the frame, over all its streams.
    """
    k = round(rate * length / user.streams)
    repeat = min(max(math.floor(code_rate * length / max(k, 1)), 1), MAX_REPEAT)
    try:
        return user.replace(code=NrCode(k=k, n=length // repeat), repeat=repeat)
    except InputError as error:
        size = f"k = {k:,} and n = {length // repeat:,}"
        raise InputError("", f"no 5G code has {size}: {error.message}") from None
