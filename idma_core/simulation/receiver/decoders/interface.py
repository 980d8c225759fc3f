"""The interface of a soft decoder.

One decoder serves all layers that share a code, and keeps what it needs for each in a row of its
own. Its arrays hold likelihood ratios P(bit 0)/P(bit 1) in float32, with an entry for each of the
code's places.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ....kernels.stages import Bound, Interface, Stage
from ..signal import ROW, Floats32

LARGEST_LOG2_BELIEF = 60
_LLR_TOLERANCE = 0.01  # of a known answer. Messages of 16 bits round an LLR by 0.0005


class Bits(NamedTuple):
    """What is known of one codeword. `beliefs` has a spare vector after the code's places."""

    channel: Floats32  # from the detector. The decoder may overwrite a spare place
    beliefs: Floats32  # the channel's times the last extrinsics. The decoder may overwrite them
    extrinsics: Floats32  # the decoder's result, without the channel's part


class Syndrome(NamedTuple):
    """What an iteration found of the decisions that the beliefs came with."""

    unsatisfied: int  # checks
    flipped: int  # decisions that a layered iteration changed on its way
    iterations: int  # that were run


DECODER = Interface(
    # reset(state, row): forget the last frame.
    reset=Stage((0,), is_optional=True),
    # decode(state, row, bits, is_layered, most): run one iteration, and write `bits.extrinsics`. If
    # that saves time, a decoder may run up to `most`, but none after it has found a codeword.
    decode=Stage((0, Bits(ROW, ROW, ROW), False, 0), result=Syndrome(0, 0, 0)),
)
reset = DECODER.caller("reset")
decode = DECODER.caller("decode")


class Decoder(NamedTuple):
    """One with no `edge_count` has no checks, and so cannot tell when it is done."""

    stages: Bound
    edge_count: int = 0


# Takes a realised code, the number of rows, and whether messages should be kept in 16 bits.
DecoderBuilder = Callable[[Any, int, bool], Decoder]


def ratios_match(ratios: np.ndarray, llrs: np.ndarray) -> bool:
    """Whether a decoder's ratios are those of the LLRs that a known answer expects."""
    return bool(np.allclose(ratios, np.exp(llrs), rtol=_LLR_TOLERANCE, atol=0))
