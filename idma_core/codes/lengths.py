"""The one frame length that codes of fixed sizes leave to all users."""

from collections.abc import Sequence

from ..errors import InputError
from .code import Code


def common_length(codes: Sequence[Code | None], repeats: Sequence[int]) -> int | None:
    """The bits that each stream sends, if any code fixes that; `InputError` if they disagree."""
    fixed = [(k, c.own_length) for k, c in enumerate(codes) if c and c.own_length]
    lengths = [bits * repeats[k] for k, bits in fixed]
    for (k, _), length in zip(fixed, lengths, strict=True):
        if length != lengths[0]:
            raise InputError(
                f"users[{k}].code",
                f"sends {length:,} bits, but user {fixed[0][0] + 1}'s sends {lengths[0]:,}; "
                "users share each frame, so give them codes of one length",
            )
    return lengths[0] if lengths else None
