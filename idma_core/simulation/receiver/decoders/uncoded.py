"""The decoder of uncoded bits, which learns nothing: every extrinsic ratio stays 1."""

from typing import NamedTuple

import numpy as np

from ....kernels.stages import Binder, Implementation
from .interface import DECODER, Bits, Decoder, Syndrome


class _Nothing(NamedTuple):
    unused: int = 0


def uncoded() -> Decoder:
    return Decoder(_UNCODED.bind(_Nothing()))


def _decode(state: _Nothing, row: int, bits: Bits, is_layered: bool, most: int) -> Syndrome:
    return Syndrome(0, 0, 1)  # no check is unsatisfied, no bit flipped, in one iteration


def _changes_nothing(bind: Binder, state: _Nothing) -> bool:
    """The known-answer test of the compiled code."""
    ratios = np.ones((3, 1), np.float32)
    return (
        bind(state).call("decode", 0, Bits(*ratios), False, 1) == (0, 0, 1) and (ratios == 1).all()
    )


_UNCODED = Implementation("uncoded", DECODER, _changes_nothing, decode=_decode)
