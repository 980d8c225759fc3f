"""The interface of a soft decoder.

One decoder serves all layers that share a code, and keeps what it needs for each in a row of its
own. Its arrays hold likelihood ratios P(bit 0)/P(bit 1) in float32, with an entry for each of the
code's *places*, which are its bits in the decoder's own order.

A *known answer* is a small case that compiled code must get right before it is used.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ....kernels.stages import Bound, Interface, Stage
from ..signal import ROW, Floats32

LARGEST_LOG2_BELIEF, LARGEST_LOG2_EXTRINSIC = 60, 80
_LLR_TOLERANCE = 0.01  # of a known answer. Messages of 16 bits round an LLR by 0.0005


class Bits(NamedTuple):
    """What is known of one codeword. `beliefs` has a spare SIMD vector after the code's places."""

    channel: Floats32  # from the detector. The decoder may overwrite a spare place
    beliefs: Floats32  # the channel's times the last extrinsics. The decoder may overwrite them
    extrinsics: Floats32  # the decoder's result, without the channel's part


class Syndrome(NamedTuple):
    """What an iteration found of the decisions that the beliefs came with."""

    unsatisfied: int  # checks
    flipped: int  # decisions that a layered iteration changed on its way
    iterations: int  # that were run


# A `Stage` is a compiled function, declared by example values of its arguments after the state.
DECODER = Interface(
    # reset(state, row): forget the last frame.
    reset=Stage((0,), is_optional=True),
    # decode(state, row, bits, is_layered, most): run one iteration, and write `bits.extrinsics`. A
    # decoder that tests its checks apart may run any number up to `most`, until they are met.
    decode=Stage((0, Bits(ROW, ROW, ROW), False, 0), result=Syndrome(0, 0, 0)),
)
reset = DECODER.caller("reset")
decode = DECODER.caller("decode")


class Decoder(NamedTuple):
    """One with no `edge_count` has no checks, and so cannot tell when it is done."""

    stages: Bound
    edge_count: int = 0


class MinSum(NamedTuple):
    """The check rule scale·max(least |LLR| − offset, 0)."""

    scale: float
    offset: float

    def messages(self, llrs: np.ndarray) -> np.ndarray:
        """What checks send for these inputs [edge, …], in plain numpy, for known answers."""
        others = np.array([np.delete(llrs, edge, axis=0) for edge in range(len(llrs))])
        least = np.maximum(np.abs(others).min(axis=1) - self.offset, 0)
        return self.scale * least * np.sign(others).prod(axis=1)


class DecoderSetting(NamedTuple):
    """What a decoder is built for, besides its code."""

    rows: int
    is_long: bool  # whether messages should be kept in 16 bits
    min_sum: MinSum | None  # the rule of an LDPC code's checks, if it is not sum-product


# Takes a realised code.
DecoderBuilder = Callable[[Any, DecoderSetting], Decoder]


def ratios_match(ratios: np.ndarray, llrs: np.ndarray) -> bool:
    """Whether a decoder's ratios are those of the LLRs that a known answer expects."""
    return bool(np.allclose(ratios, np.exp(llrs), rtol=_LLR_TOLERANCE, atol=0))
