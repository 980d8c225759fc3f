"""How codes and their repetitions fill a frame, whose length all users share."""

import math
from collections.abc import Sequence
from contextlib import suppress

from ..errors import InputError
from .code import Code


def sent_rate(code: Code, repeat: int, length: int | None) -> float:
    """Information bits for each bit sent; for very long frames if no code of that length exists."""
    if length and not code.own_length:
        with suppress(InputError):
            return code.message_bits(length // repeat) / length or code.rate / repeat
    if length and code.own_length == length // repeat:
        return code.rate * (length // repeat) / length
    return code.rate / repeat


def common_length(
    codes: Sequence[Code | None], repeats: Sequence[int], asked: int | None = None
) -> int | None:
    """The bits that each stream sends, if any code fixes that. See `Scenario.fixed_length`."""
    fixed = {k: code.own_length for k, code in enumerate(codes) if code and code.own_length}
    if not fixed:
        return None

    if asked and all(bits == asked // repeats[k] for k, bits in fixed.items()):
        return asked  # what a repetition leaves of the frame goes to further copies

    def sends(k: int) -> str:
        product = f" ({fixed[k]:,} × repetition {repeats[k]})" * (repeats[k] > 1)
        return f"{fixed[k] * repeats[k]:,} bits{product}"

    first, step = min(fixed), math.lcm(*fixed.values())
    length = fixed[first] * repeats[first]
    for k, bits in fixed.items():
        if bits * repeats[k] != length:
            fitting = step * max(round(max(bits * repeats[k], length) / step), 1)
            raise InputError(
                f"users[{k}].code",
                f"sends {sends(k)}, but user {first + 1}'s sends {sends(first)}, and users share "
                f"each frame. Multiples of {step:,} fit them all: {fitting:,} takes repetition "
                f"{fitting // bits:,} here and {fitting // fixed[first]:,} for user {first + 1}. "
                "Or give them codes of one length",
            )
    if asked not in (None, length):
        raise InputError(
            "length",
            f"must be the codes' own, {length:,}, not {asked:,}: user {first + 1} sends "
            f"{sends(first)}. With another repetition, any multiple of {step:,} fits",
        )
    return length
