"""From random messages to received samples: encode, interleave, scramble, and send.

A *place* is a code bit's position in its encoder and decoder. The layers that leave one transmit
antenna add up on one *port*, and the `Medium` is the channel from the ports to the samples.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..codes.realised import WordEncoder
from ..kernels.jit import entry
from ..kernels.memory import aligned_zeros
from .media.medium import Floats32, Medium

Words = NDArray[np.uint32]  # [layer, place]: bit f of an entry belongs to frame f


class Transmission(NamedTuple):
    """Each array has a row for each frame."""

    amplitudes: Floats32  # [frame, layer, symbol]: what code bit 0 sends, with its scrambler's sign
    samples: Floats32  # what arrives, laid out as the medium says
    true_gains: Floats32  # what the channel did. Only an estimator that is a genie may read them
    pilot_samples: Floats32

    def of_frames(self, frames: slice) -> "Transmission":
        return Transmission(*(rows[frames] for rows in self))


def random_codewords(
    encoders: Sequence[WordEncoder], width: int, rng: np.random.Generator
) -> Words:
    """Random messages for 32 frames, encoded. Each layer has `width` places, and a spare one."""
    words = rng.integers(2**32, size=(len(encoders), width + 1), dtype=np.uint32)
    for encoder, layer_words in zip(encoders, words, strict=True):
        places = len(encoder.carries_message)
        layer_words[:places][~encoder.carries_message] = 0
        layer_words[places:] = 0
        encoder.encode(layer_words)
    return words


def transmit(
    words: Words,
    frames: range,
    place_of_symbol: NDArray[np.uint32],
    length: int,
    medium: Medium,
    noise: float,
    rng: np.random.Generator,
) -> Transmission:
    """Send some `frames` of `words` with fresh scramblers, in noise of variance `noise`.

    Symbol i of a layer carries its bit at `place_of_symbol[layer, i]`. Symbols past `length` are
    padding, and have the amplitude 0.
    """
    layers, width = place_of_symbol.shape
    scramblers = rng.integers(256, size=(len(frames), layers, width // 8), dtype=np.uint8)
    amplitudes = aligned_zeros((len(frames), layers, width))  # the estimator reads past their end

    def modulate(by_port: Floats32) -> None:
        interleaved = np.empty(length, np.uint32)
        layer_data = words, place_of_symbol, medium.amplitudes, medium.port
        _modulate(*layer_data, frames.start, scramblers, interleaved, amplitudes, by_port)

    samples, true_gains, pilot_samples = medium.carry(modulate, len(frames), width, noise, rng)
    return Transmission(amplitudes, samples, true_gains, pilot_samples)


@entry
def _modulate(
    words: Words,
    place_of_symbol: np.ndarray,
    layer_amplitudes: Floats32,
    port: np.ndarray,
    first_frame: int,
    scramblers: np.ndarray,
    interleaved: np.ndarray,
    amplitudes: Floats32,
    by_port: Floats32,
) -> None:
    """Write each symbol's signed amplitude a, and add a·(1 − 2·bit) to its port.

    `scramblers` holds one bit for each symbol, packed in bytes. `interleaved` is working memory of
    the frame's length. Plain twin: `_streams` in crosscheck/plain/link.py.
    """
    length = len(interleaved)
    for layer in range(len(place_of_symbol)):
        for i in range(length):
            interleaved[i] = words[layer, place_of_symbol[layer, i]]
        for frame in range(len(by_port)):
            scrambler = scramblers[frame, layer]
            amplitude = amplitudes[frame, layer]
            signal = by_port[frame, port[layer]]
            for i in range(length):
                flip = np.int32(scrambler[i >> 3] >> (i & 7)) & 1
                amplitude[i] = layer_amplitudes[layer] * np.float32(1 - 2 * flip)
            for i in range(length):
                bit = np.int32(interleaved[i] >> (first_frame + frame) & 1)
                signal[i] += amplitude[i] * np.float32(1 - 2 * bit)
