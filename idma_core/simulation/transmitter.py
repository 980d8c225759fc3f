"""Encoded, interleaved and scrambled layers, and the channel that adds them.

Gray-mapped QPSK with real gains is two BPSK rails at the same SNR, so one real sample for each
code bit describes both modulations. With complex gains, `mixing` says what shares a channel use.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..codes.encoding.triangulation import Words
from ..codes.method import PRESENT, Method
from ..kernels.jit import entry
from .coders import WordEncoder
from .fading import Fader, through_gains
from .mixing import Mixing, add_through_antennas


class Transmission(NamedTuple):
    gains: NDArray[np.float32]  # [frame, layer, symbol]: amplitude × scrambler
    received: NDArray[np.float32]  # [frame, symbol]


def random_codewords(encoders: Sequence[WordEncoder], rng: np.random.Generator) -> Words:
    """Random messages for 32 frames, encoded: bit f of entry [layer, place] is frame f's."""
    width = len(encoders[0].carries_message)
    words = rng.integers(2**32, size=(len(encoders), width + 1), dtype=np.uint32)
    words[:, width] = 0
    for encoder, row in zip(encoders, words, strict=True):
        row[:width] *= encoder.carries_message
        encoder.encode(row)
    return words


def transmit(
    words: Words,
    frames: range,
    places: NDArray[np.uint32],
    length: int,
    noise: float,
    rng: np.random.Generator,
    mixing: Mixing,
    fader: Fader | None = None,
    method: Method = PRESENT,
) -> Transmission:
    """Send some `frames` of `words` with fresh scramblers, in noise of variance `noise`.

    Symbol i of a layer carries its bit `places[layer, i]`. Symbols past `length` are padding: 0.
    """
    layers, width = places.shape
    flips = rng.integers(256, size=(len(frames), layers, width // 8), dtype=np.uint8)
    mixed = mixing.columns.shape[2] * mixing.bounds[-1]
    received = rng.standard_normal((len(frames), mixed or width), dtype=np.float32)
    received *= np.float32(np.sqrt(noise))
    gains = np.zeros((len(frames), layers, width), np.float32)
    shape = len(frames), mixing.ports, width
    by_port = np.zeros(shape, np.float32) if mixed else received.reshape(shape)
    by_port[..., length:] = 0
    _modulate(
        words,
        frames.start,
        places,
        length,
        mixing.amplitudes,
        mixing.port,
        flips,
        gains,
        by_port,
        np.empty(length, np.uint32),
    )
    if fader:
        drawn = fader.draw(rng, len(frames), int(mixing.bounds[-1]), method)
        received = through_gains(drawn, by_port, received, mixing.rails)
    elif mixed:
        add_through_antennas(mixing, by_port, received, method)
    return Transmission(gains, received)


@entry
def _modulate(
    words: Words,
    first: int,
    places: np.ndarray,
    length: int,
    amplitudes: np.ndarray,
    port: np.ndarray,
    flips: np.ndarray,
    gains: np.ndarray,
    by_port: np.ndarray,
    interleaved: np.ndarray,
) -> None:
    for layer in range(len(places)):
        for i in range(length):
            interleaved[i] = words[layer, places[layer, i]]
        for frame in range(len(by_port)):
            flip, gain, samples = (
                flips[frame, layer],
                gains[frame, layer],
                by_port[frame, port[layer]],
            )
            for i in range(length):
                gain[i] = amplitudes[layer] * np.float32(
                    1 - 2 * (np.int32(flip[i >> 3] >> (i & 7)) & 1)
                )
            for i in range(length):
                samples[i] += gain[i] * np.float32(
                    1 - 2 * np.int32(interleaved[i] >> (first + frame) & 1)
                )
