"""A plan's encoders, interleavers and decoders for one seed, kept for reuse.

A `Plan` is a scenario at one frame length. A *coding* is a code with its repetition factor.
"""

import ctypes
import sys
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..codes.realised import WordEncoder
from .cost import memory_bytes
from .media.medium import Medium
from .plan import Plan
from .receiver.decoders.interface import MinSum
from .receiver.receiver import DecoderBank
from .seeds import INTERLEAVERS, random_stream
from .transmitter import Transmission, Words, random_codewords, transmit

# What a process keeps, so that a job which takes turns with others need not draw its graphs again.
_MOST_LINKS = 16
_KEPT_BYTES = 250e6


@dataclass(frozen=True, eq=False)
class Link:
    """`encoders` has one for each layer, and `bank` holds the decoders and interleavers.

    `info_bits[layer]` marks the encoder's positions that carry the message, eight in a byte.
    """

    encoders: Sequence[WordEncoder]
    bank: DecoderBank
    info_bits: np.ndarray

    def random_codewords(self, rng: np.random.Generator) -> Words:
        """Every layer's codewords for 32 frames."""
        return random_codewords(self.encoders, self.bank.interleavers.width, rng)

    def transmit(
        self, words: Words, frames: range, medium: Medium, noise: float, rng: np.random.Generator
    ) -> Transmission:
        """Send some of those 32 frames through the medium."""
        place_of_symbol = self.bank.interleavers.place_of_symbol
        return transmit(words, frames, place_of_symbol, self.bank.length, medium, noise, rng)


_links: dict[object, tuple[Link, float]] = {}  # with their bytes, the least recently used first


def cached_link(plan: Plan, seed: int, min_sum: MinSum | None = None) -> Link:
    """The link of `build_link`. Plans that differ only in their powers or gains share one."""
    layers = plan.codings, *plan.coding_of_stream
    frame = plan.length, plan.medium.symbols, plan.medium.is_uniform
    key = layers, frame, seed, plan.method, min_sum
    if key in _links:
        _links[key] = _links.pop(key)
    else:
        needed = memory_bytes(plan)
        while _links and not _has_room(needed):
            del _links[next(iter(_links))]
        _links[key] = build_link(plan, seed, min_sum), needed
        _return_freed_memory()
    return _links[key][0]


def build_link(plan: Plan, seed: int, min_sum: MinSum | None = None) -> Link:
    """Layers with equal codings share a code, and their interleavers tell them apart."""
    codes = [plan.realise(coding, seed) for coding in range(len(plan.codings))]
    code_of_layer, rng = plan.coding_of_stream, random_stream(seed, INTERLEAVERS)
    bank = DecoderBank(codes, code_of_layer, plan.medium, rng, min_sum)
    marks = np.zeros((len(codes), bank.interleavers.width), bool)
    for code, row in zip(codes, marks, strict=True):
        row[: len(code.encoder.carries_message)] = code.encoder.carries_message
    encoders = [codes[number].encoder for number in code_of_layer]
    return Link(encoders, bank, np.packbits(marks, axis=1, bitorder="little")[code_of_layer])


def _has_room(needed: float) -> bool:
    kept = sum(size for _, size in _links.values())
    return len(_links) < _MOST_LINKS and kept + needed <= _KEPT_BYTES


def _return_freed_memory() -> None:
    """glibc would keep the space of the arrays that built a long code."""
    if sys.platform == "linux" and hasattr(library := ctypes.CDLL(None), "malloc_trim"):
        library.malloc_trim(0)
