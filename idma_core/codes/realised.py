"""One code of finite length, as the simulator, the exporters and the designs all see it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Protocol, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ..errors import InputError
from .graph import TannerGraph

FRAMES_IN_A_WORD = 32


class WordEncoder(Protocol):
    """Encodes 32 frames at once. Bit f of `words[place]` is that place's bit in frame f."""

    carries_message: NDArray[np.bool_]  # for each place

    def encode(self, words: NDArray[np.uint32]) -> None:
        """Overwrite the places that carry no message with the parity bits.

        `words` must be longer than `carries_message`, and its further entries must be 0.
        """


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class RealisedCode(ABC):
    """A parity-check matrix `H`, with the bits that carry the message and those that are sent.

    Bits are the columns of `H`, counted from 0. The code itself sends bit i `copies[i]` times. A
    user sends all of that `repeat` times, and fills a frame of `length` bits with further copies.

    Encoders and decoders keep the bits in an order of their own, in which a bit has its *place*.
    """

    copies: NDArray[np.int64]
    repeat: int = 1
    length: int | None = None

    @property
    @abstractmethod
    def graph(self) -> TannerGraph:
        """The Tanner graph of `H`."""

    @property
    @abstractmethod
    def encoder(self) -> WordEncoder:
        """The encoder, which works on places."""

    @property
    def places(self) -> NDArray[np.uint32]:
        """The place of each bit."""
        return np.arange(len(self.copies), dtype=np.uint32)

    @property
    def place_count(self) -> int:
        """The places that the decoder needs, which may be more than the bits."""
        return len(self.copies)

    @property
    def message_slots(self) -> int:
        """The messages that the decoder keeps between iterations, for each codeword."""
        return 0

    @property
    def H(self) -> sparse.csr_array:
        """The parity-check matrix, with a row for each check."""
        return self.graph.matrix()

    @property
    def info_bits(self) -> NDArray[np.int64]:
        """The bits that carry the message, ascending."""
        return np.flatnonzero(self.encoder.carries_message[self.places])

    @property
    def sent_bits(self) -> NDArray[np.int64]:
        """The bit in each position of the frame, before interleaving."""
        return np.repeat(np.arange(len(self.copies)), self.copies_by_place()[self.places])

    def in_frame(self, repeat: int, length: int) -> Self:
        """The same code, as a user sends it who has this repetition and frame length."""
        return replace(self, repeat=repeat, length=length)

    def copies_by_place(self) -> NDArray[np.int64]:
        """How often the bit at each place is sent in a frame.

        What the repetition leaves of the frame goes to further copies, spread evenly over the
        places that are sent.
        """
        copies = np.zeros(self.place_count, np.int64)
        copies[self.places] = self.copies * self.repeat
        if self.length and (spare := self.length - int(copies.sum())):
            sent = np.flatnonzero(copies)
            np.add.at(copies, sent[np.arange(spare) * len(sent) // spare], 1)
        return copies

    def encode(self, message: ArrayLike) -> NDArray[np.uint8]:
        """The codeword, with all columns of `H`, that has the `message` on its `info_bits`.

        Several messages, in the last axis, give several codewords.
        """
        bits, info_places = np.asarray(message), self.places[self.info_bits]
        if bits.shape[-1:] != info_places.shape or not np.isin(bits, (0, 1)).all():
            raise InputError("message", f"must have {len(info_places):,} bits, each 0 or 1")
        messages = bits.reshape(-1, len(info_places)).astype(np.uint32)
        codewords = np.empty((len(messages), len(self.copies)), np.uint8)
        for first in range(0, len(messages), FRAMES_IN_A_WORD):
            batch = messages[first : first + FRAMES_IN_A_WORD]
            frames = np.arange(len(batch), dtype=np.uint32)[:, None]
            words = np.zeros(len(self.encoder.carries_message) + 1, np.uint32)
            words[info_places] = (batch << frames).sum(axis=0)
            self.encoder.encode(words)
            codewords[first : first + len(batch)] = words[self.places] >> frames & 1
        return codewords.reshape(*bits.shape[:-1], -1)

    def __repr__(self) -> str:
        sent = self.length or self.repeat * int(self.copies.sum())
        return f"<a realised code of {len(self.copies):,} bits, which sends {sent:,}>"
