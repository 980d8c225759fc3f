"""The encoder of a convolutional code, in the places of `kernels.bcjr`."""

import numpy as np

from ..kinds.convolutional import Convolutional
from .triangulation import Words


class TrellisEncoder:
    def __init__(self, code: Convolutional, message_bits: int, width: int) -> None:
        self._taps, self._memory = code.taps, code.constraint_length - 1
        coded = (message_bits + self._memory) * len(self._taps)
        self._message = slice(coded, coded + message_bits)
        self.carries_message = np.zeros(width, dtype=bool)
        self.carries_message[self._message] = True

    def encode(self, words: Words) -> None:
        message = words[self._message]
        coded = words[: self._message.start].reshape(-1, len(self._taps))
        coded[:] = 0
        for j, tap in enumerate(self._taps):
            for delay in range(self._memory + 1):
                if tap >> (self._memory - delay) & 1:
                    coded[delay : delay + len(message), j] ^= message
