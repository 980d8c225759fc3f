"""A realised feedforward convolutional code, terminated in state 0.

Its bits are the outputs of each step in turn, and then the message, which is not sent. That is the
order of `kernels.bcjr`. Each output has one check: it is the sum of the message bits that it taps.
A bit's *place* is its index in that order, and its `copies` are how often it is sent.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..graph import TannerGraph
from ..realised import RealisedCode


class TrellisEncoder:
    """`taps` are the generators, whose highest bit taps the newest input."""

    def __init__(self, taps: tuple[int, ...], steps: int) -> None:
        self.taps, self.steps = taps, steps
        self._memory = max(taps).bit_length() - 1
        self.code_bits = steps * len(taps)
        self.message_bits = steps - self._memory
        self.carries_message = np.arange(self.code_bits + self.message_bits) >= self.code_bits

    def connections(self) -> Iterator[tuple[int, int]]:
        """Each pair of an output and the delay of an input that it taps."""
        for output, generator in enumerate(self.taps):
            for delay in range(self._memory + 1):
                if generator >> (self._memory - delay) & 1:
                    yield output, delay

    def encode(self, words: NDArray[np.uint32]) -> None:
        """Overwrite the outputs of 32 frames: bit f of `words[i]` is bit i of frame f."""
        message = words[self.code_bits : self.code_bits + self.message_bits]
        outputs = words[: self.code_bits].reshape(self.steps, -1)
        outputs[:] = 0
        for output, delay in self.connections():
            outputs[delay : delay + len(message), output] ^= message


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class RealisedTrellis(RealisedCode):
    trellis_encoder: TrellisEncoder

    @classmethod
    def of(cls, taps: tuple[int, ...], steps: int) -> Self:
        """The code of `steps` trellis steps, those of the tail included."""
        encoder = TrellisEncoder(taps, steps)
        return cls(copies=np.where(encoder.carries_message, 0, 1), trellis_encoder=encoder)

    @property
    def encoder(self) -> TrellisEncoder:
        return self.trellis_encoder

    @property
    def place_count(self) -> int:
        """A last place stands for the bits before and after the frame, which are 0."""
        return len(self.copies) + 1

    @cached_property
    def graph(self) -> TannerGraph:
        encoder = self.encoder
        times = np.arange(encoder.message_bits)
        checks, bits = [np.arange(encoder.code_bits)], [np.arange(encoder.code_bits)]
        for output, delay in encoder.connections():
            checks.append((times + delay) * len(encoder.taps) + output)
            bits.append(encoder.code_bits + times)
        return TannerGraph(
            length=len(self.copies),
            check_count=encoder.code_bits,
            variables=np.concatenate(bits).astype(np.int32),
            checks=np.concatenate(checks).astype(np.int32),
        )
