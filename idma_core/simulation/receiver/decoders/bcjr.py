"""The decoder of convolutional codes: a whole pass of `kernels.bcjr` in each iteration.

Plain twin: `ConvolutionalCode.iterate` in crosscheck/plain/codes.py.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from ....codes.encoding.realised_trellis import RealisedTrellis
from ....kernels.bcjr import Trellis, arrange_trellis, run_bcjr
from ....kernels.memory import aligned_zeros
from ....kernels.stages import Binder, Implementation
from ..signal import Floats32
from .interface import DECODER, Bits, Decoder, DecoderSetting, Syndrome, ratios_match


class _Bcjr(NamedTuple):
    """The arrays of a `Trellis`, and working memory. Nothing is kept between iterations."""

    shape: np.ndarray
    sources: np.ndarray
    targets: np.ndarray
    scratch: Floats32


def bcjr(code: RealisedTrellis, _setting: DecoderSetting) -> Decoder:
    return Decoder(_BCJR.bind(_new_state(arrange_trellis(code.encoder.taps, code.encoder.steps))))


def _new_state(trellis: Trellis) -> _Bcjr:
    return _Bcjr(trellis.shape, trellis.sources, trellis.targets, aligned_zeros(trellis.scratch))


def _decode(state: _Bcjr, row: int, bits: Bits, is_layered: bool, most: int) -> Syndrome:
    run_bcjr(
        state.shape, state.sources, state.targets, bits.channel, bits.extrinsics, state.scratch
    )
    return Syndrome(0, 0, 1)  # no check is unsatisfied, no bit flipped, in one iteration


def _sums_over_codewords(bind: Binder, _like: _Bcjr) -> bool:
    """The known-answer test: the (7,5) code with four message bits, summed over its codewords."""
    messages = np.array(list(product((0, 1), repeat=4)))
    generators = ([1, 1, 1], [1, 0, 1])
    outputs = [[np.convolve(message, taps) % 2 for taps in generators] for message in messages]
    words = np.transpose(outputs, (0, 2, 1)).reshape(len(messages), -1)
    llrs = np.random.default_rng(0).normal(0, 1, words.shape[1])
    trellis = arrange_trellis((0o7, 0o5), words.shape[1] // 2)
    bits = Bits(*aligned_zeros((3, trellis.places)))
    bits.channel[: len(llrs)] = np.exp(llrs)
    row, is_layered, iterations = 0, False, 1
    bind(_new_state(trellis)).call("decode", row, bits, is_layered, iterations)

    all_bits, likelihoods = np.hstack([words, messages]), np.exp(-words @ llrs)
    expected = np.log(likelihoods @ (1 - all_bits) / (likelihoods @ all_bits))
    expected[: len(llrs)] -= llrs
    return ratios_match(bits.extrinsics[: len(expected)], expected)


_BCJR = Implementation("bcjr", DECODER, _sums_over_codewords, decode=_decode)
