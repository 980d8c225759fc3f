"""How codes and their repetitions fill a frame, whose length all users share.

A code's `own_length` is the number of bits that it sends, or `None` if it adapts to the frame.
"""

import math
from collections.abc import Sequence

from ..errors import InputError
from .code import Code


def sent_rate(code: Code, repeat: int, length: int | None) -> float:
    """Return the information bits for each bit sent, in a frame of `length` bits.

    With no length, or if no such code has that length, it is the rate in very long frames.
    """
    long_frame_rate = code.rate / repeat
    if not length:
        return long_frame_rate
    code_bits = length // repeat
    if code.own_length == code_bits:
        return code.rate * code_bits / length
    if code.own_length:
        return long_frame_rate
    try:
        message_bits = code.message_bits(code_bits)
    except InputError:
        return long_frame_rate
    return message_bits / length if message_bits else long_frame_rate


def common_length(
    codes: Sequence[Code | None], repeats: Sequence[int], asked: int | None = None
) -> int | None:
    """Return the bits that each stream sends in a frame, or `None` if no user's code fixes that.

    A stream is one of the codewords that a user sends side by side. Raises `InputError` if the
    codes disagree with one another, or with the length `asked` for.
    """
    code_lengths = {
        user: code.own_length for user, code in enumerate(codes) if code and code.own_length
    }
    if not code_lengths:
        return None
    if asked and all(bits == asked // repeats[user] for user, bits in code_lengths.items()):
        return asked  # its `asked % repeat` spare positions carry extra copies of some bits

    first_user = min(code_lengths)
    first_bits = code_lengths[first_user]
    first_sends = _describe_bits_sent(first_bits, repeats[first_user])
    length = first_bits * repeats[first_user]
    step = math.lcm(*code_lengths.values())
    for user, bits in code_lengths.items():
        sent = bits * repeats[user]
        if sent != length:
            fitting = step * max(round(max(sent, length) / step), 1)
            raise InputError(
                f"users[{user}].code",
                f"sends {_describe_bits_sent(bits, repeats[user])}, "
                f"but user {first_user + 1}'s sends {first_sends}, and users share each frame. "
                f"Multiples of {step:,} fit them all: {fitting:,} takes repetition "
                f"{fitting // bits:,} here and {fitting // first_bits:,} for user "
                f"{first_user + 1}. Or give them codes of one length",
            )
    if asked not in (None, length):
        raise InputError(
            "length",
            f"must be the codes' own, {length:,}, not {asked:,}: user {first_user + 1} sends "
            f"{first_sends}. With another repetition, any multiple of {step:,} fits",
        )
    return length


def _describe_bits_sent(code_bits: int, repeat: int) -> str:
    text = f"{code_bits * repeat:,} bits"
    if repeat > 1:
        text += f" ({code_bits:,} × repetition {repeat})"
    return text
