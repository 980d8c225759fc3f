"""A toy code with a decoder of its own: bits 2i and 2i + 1 are equal, so each tells of the other.

That is repetition 2, which the product also has by another route. The tests compare the two.
"""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
from scipy.special import ndtr

from idma_core.codes.code import Code
from idma_core.codes.graph import TannerGraph
from idma_core.codes.method import PRESENT
from idma_core.codes.realised import RealisedCode
from idma_core.evolution.dec_curve import DecCurve
from idma_core.evolution.spectrum import to_densities, to_spectra, transform
from idma_core.kernels.stages import Implementation
from idma_core.simulation.receiver.decoders.interface import DECODER, Bits, Decoder, Syndrome
from idma_core.theory.mmse import mmse


class Pairs(Code):
    is_sharp: ClassVar[bool] = False
    pairs: bool = True

    @property
    def rate(self):
        return 0.5

    @property
    def short_name(self):
        return "pairs"

    def describe(self):
        return "pairs of equal bits"

    def realise(self, bits, rng, method=PRESENT):
        return RealisedPairs(copies=np.ones(bits - bits % 2, np.int64))


class PairEncoder(NamedTuple):
    carries_message: np.ndarray

    def encode(self, words):
        bits = len(self.carries_message)
        words[1:bits:2] = words[0:bits:2]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class RealisedPairs(RealisedCode):
    @property
    def graph(self):
        bits = np.arange(len(self.copies), dtype=np.int32)
        return TannerGraph(len(bits), len(bits) // 2, bits, bits // 2)

    @property
    def encoder(self):
        return PairEncoder(np.arange(len(self.copies)) % 2 == 0)


class _Swap(NamedTuple):
    bit_count: int


def pair_decoder(code, _setting):
    return Decoder(_SWAP.bind(_Swap(len(code.copies))))


def _decode(state, row, bits, is_layered, most):
    for place in range(state.bit_count):
        bits.extrinsics[place] = bits.channel[place ^ 1]
    return Syndrome(0, 0, 1)


def _swaps(bind, _like):
    bits = Bits(*np.float32([[2, 5], [1, 1], [1, 1]]))
    bind(_Swap(2)).call("decode", 0, bits, False, 1)
    return bits.extrinsics.tolist() == [5, 2]


_SWAP = Implementation("toy_pairs", DECODER, _swaps, decode=_decode)


def pair_curve(_code, repeat):
    """Each of a bit's 2·repeat copies hears from all the others."""
    copies = 2 * repeat
    snr = 45 / copies * np.linspace(0, 1, 400) ** 3
    return DecCurve(snr, mmse((copies - 1) * snr), ndtr(-np.sqrt(copies * snr)))


class PairDensities:
    """The state is each group's last density from the ESE. Adding LLRs multiplies their spectra."""

    def __init__(self, codes, repeats):
        self.rows, self._copies = len(codes), 2 * np.array(repeats)[:, None]

    def feed_back(self, state):
        return to_spectra(state) ** (self._copies - 1)

    def take(self, ese_spectra, state):
        state[:] = to_densities(ese_spectra)
        return ese_spectra**self._copies @ transform().ber

    def by_group(self, state):
        return state
