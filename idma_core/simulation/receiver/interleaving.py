"""The way between the detector's symbols and the decoders' bits, in both directions.

The detector's arrays are indexed by symbol, and a decoder's by *place*, in its own order of the
bits. A layer *combines* if some of its bits are sent more than once: the LLRs of a bit's copies are
added, and each copy gets back all that is known of the bit but its own LLR. A layer without parity
checks combines too. Any other layer just reads the detector's output through its permutation.

A *ratio* is P(bit 0)/P(bit 1). A *vector* is `WIDTH` floats in SIMD lanes. `stream` is a `load`
that prefetches, and `gather(a, indices, i)` is `a[indices[i : i + WIDTH]]`.

Plain twin: `_decode` in crosscheck/plain/link.py.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ...kernels.jit import inlined, kernel
from ...kernels.lanes import (
    WIDTH,
    Lanes,
    gather,
    load,
    maximum,
    minimum,
    nudge_from_one,
    saturate,
    sign_bits,
    splat,
    store,
    stream,
)
from ...kernels.memory import aligned_zeros, padded
from ...kernels.powers import exp2, log2
from ..media.medium import Medium
from .decoders.interface import LARGEST_LOG2_BELIEF
from .signal import LARGEST_LOG2_RATIO, Floats32

_HARD_RATIO = 2.0**30  # whose soft symbol is ±1 in float32
_CHUNK_SYMBOLS = 512  # which stay in the first cache; chosen by trial


class Interleavers(NamedTuple):
    """Each array has an entry or a row for each layer. Rows are padded to one width."""

    place_of_symbol: NDArray[np.uint32]
    symbol_of_place: NDArray[np.uint32]  # only of layers that do not combine
    # Only of layers that combine. Each vector of places reads `copies[layer, vector]` vectors of
    # `symbol_of_copy`. A bit with fewer copies than that reads the zeros after the last symbol.
    symbol_of_copy: NDArray[np.uint32]
    copies: NDArray[np.int32]
    places: NDArray[np.int64]  # how many the layer's code has, in whole vectors
    combines: NDArray[np.bool_]
    is_identity: NDArray[np.bool_]

    @classmethod
    def draw(
        cls,
        copies: Sequence[NDArray[np.int64]],
        has_checks: Sequence[bool],
        width: int,
        first_may_keep_order: bool,
        rng: np.random.Generator,
    ) -> Self:
        """Random ones. Layer k sends the bit at its place i `copies[k][i]` times.

        The first layer keeps its decoder's order if it may, and if it sends each bit once.
        """
        layers, length = len(copies), int(copies[0].sum())
        by_vector = np.zeros((layers, width // WIDTH), np.int32)
        combines = np.logical_not(has_checks) | [by_place.max() > 1 for by_place in copies]
        for layer in np.flatnonzero(combines).tolist():
            by_place = np.pad(copies[layer], (0, width - len(copies[layer])))
            by_vector[layer] = by_place.reshape(-1, WIDTH).max(axis=1)
        drawn = cls(
            place_of_symbol=aligned_zeros((layers, width), np.uint32),
            symbol_of_place=aligned_zeros((layers, width), np.uint32),
            symbol_of_copy=aligned_zeros((layers, WIDTH * by_vector.sum(axis=1).max()), np.uint32),
            copies=by_vector,
            places=np.array([padded(len(by_place)) for by_place in copies]),
            combines=combines,
            is_identity=np.zeros(layers, bool),
        )
        drawn.is_identity[0] = first_may_keep_order and (copies[0][:length] == 1).all()
        for layer, by_place in enumerate(copies):
            symbols = np.arange(length, dtype=np.uint32)
            if not drawn.is_identity[layer]:
                rng.shuffle(symbols)
            by_place = np.pad(by_place, (0, width - len(by_place)))
            place_of_symbol = drawn.place_of_symbol[layer]
            place_of_symbol[symbols] = np.repeat(np.arange(width), by_place)
            if combines[layer]:
                drawn.symbol_of_copy[layer] = width
                _list_copies(
                    place_of_symbol[:length], by_vector[layer], drawn.symbol_of_copy[layer]
                )
            else:
                # A bit that is not sent gets a symbol of the padding, which erases it.
                place_of_symbol[length:] = np.flatnonzero(by_place == 0)
                drawn.symbol_of_place[layer, place_of_symbol] = np.arange(width)
        return drawn

    @classmethod
    def for_medium(
        cls,
        copies: Sequence[NDArray[np.int64]],
        has_checks: Sequence[bool],
        medium: Medium,
        rng: np.random.Generator,
    ) -> Self:
        """Those of `draw`, as wide as the medium's frames and the codes need."""
        width = padded(max(medium.symbols, *map(len, copies)))
        return cls.draw(copies, has_checks, width, medium.is_uniform, rng)

    @property
    def width(self) -> int:
        return self.place_of_symbol.shape[1]


def _list_copies(
    place_of_symbol: np.ndarray, copies_by_vector: np.ndarray, symbol_of_copy: np.ndarray
) -> None:
    """Enter each symbol in `symbol_of_copy`, which is flat [vector of places][copy][lane]."""
    symbols = np.argsort(place_of_symbol, stable=True)
    places = place_of_symbol[symbols]
    copy = np.arange(len(places)) - np.searchsorted(places, places)
    first_copy = np.cumsum(copies_by_vector) - copies_by_vector
    symbol_of_copy[(first_copy[places // WIDTH] + copy) * WIDTH + places % WIDTH] = symbols


class DetectorOutput(NamedTuple):
    """Working memory for what the detector says of one layer."""

    by_symbol: Floats32  # log₂ ratios; or ratios, once a layer that does not combine has read them
    log_by_place: Floats32  # the sum of each bit's copies, if the layer combines
    by_place: Floats32  # each bit's ratio, once `decide` has run


@kernel
def deinterleave(interleavers: Interleavers, layer: int, detected: DetectorOutput) -> None:
    """Turn the detector's log ratios into the ratios that `decide` reads."""
    by_symbol, log_by_place = detected.by_symbol, detected.log_by_place
    if not interleavers.combines[layer]:
        for symbol in range(0, len(by_symbol), WIDTH):
            store(by_symbol, symbol, _ratio_of(load(by_symbol, symbol)))
        return
    symbols, copies = interleavers.symbol_of_copy[layer], interleavers.copies[layer]
    start = 0
    for vector in range(interleavers.places[layer] // WIDTH):
        total = splat(0)
        for _ in range(copies[vector]):
            total = total + gather(by_symbol, symbols, start)
            start += WIDTH
        store(log_by_place, vector * WIDTH, total)
    for place in range(0, interleavers.places[layer], WIDTH):
        store(detected.by_place, place, _ratio_of(load(log_by_place, place)))


@kernel
def decide(
    interleavers: Interleavers,
    layer: int,
    detected: DetectorOutput,
    extrinsics: Floats32,
    amplitudes: Floats32,
    beliefs: Floats32,
    decisions: NDArray[np.uint8],
) -> None:
    """Write each bit's belief, the channel's ratio times the extrinsic, and its decision.

    `decisions` packs eight bits in a byte. The signs of the `amplitudes`, which are the random
    scrambler's, settle ties, so that none favours bit 0.
    """
    ratios = detected.by_place if interleavers.combines[layer] else detected.by_symbol
    is_in_order = interleavers.combines[layer] or interleavers.is_identity[layer]
    symbols = interleavers.symbol_of_place[layer]
    for block in range(interleavers.places[layer] // WIDTH):
        place = block * WIDTH
        ratio = load(ratios, place) if is_in_order else gather(ratios, symbols, place)
        store(detected.by_place, place, ratio)
        belief = saturate(ratio * stream(extrinsics, place), 2.0**LARGEST_LOG2_BELIEF)
        belief = nudge_from_one(belief, stream(amplitudes, place))
        store(beliefs, place, belief)
        decisions[block] = sign_bits(belief - 1)


@kernel
def interleave_soft(
    interleavers: Interleavers,
    layer: int,
    detected: DetectorOutput,
    extrinsics: Floats32,
    amplitudes: Floats32,
    means: Floats32,
    scratch: Floats32,
) -> None:
    """Write each symbol's mean a·tanh(LLR/2), from all that is known of it but its own LLR."""
    places = interleavers.place_of_symbol[layer]
    if interleavers.combines[layer]:
        for place in range(0, interleavers.places[layer], WIDTH):
            log_extrinsic = log2(load(extrinsics, place))
            store(scratch, place, load(detected.log_by_place, place) + log_extrinsic)
        # In one loop, each symbol's long chain of steps would keep the processor waiting.
        for first in range(0, len(means), _CHUNK_SYMBOLS):
            chunk = range(first, min(first + _CHUNK_SYMBOLS, len(means)), WIDTH)
            for symbol in chunk:
                log_ratio = gather(scratch, places, symbol) - load(detected.by_symbol, symbol)
                store(means, symbol, log_ratio)
            for symbol in chunk:
                store(means, symbol, _ratio_of(load(means, symbol)))
            for symbol in chunk:
                store(means, symbol, _soft_symbol(load(means, symbol), stream(amplitudes, symbol)))
    else:
        is_identity = interleavers.is_identity[layer]
        for symbol in range(0, len(means), WIDTH):
            ratio = (
                stream(extrinsics, symbol) if is_identity else gather(extrinsics, places, symbol)
            )
            store(means, symbol, _soft_symbol(ratio, stream(amplitudes, symbol)))


@kernel
def interleave_hard(
    interleavers: Interleavers, layer: int, beliefs: Floats32, amplitudes: Floats32, means: Floats32
) -> None:
    """Write each symbol's mean as ±a, by the decision of its bit's belief."""
    places = interleavers.place_of_symbol[layer]
    for symbol in range(0, len(means), WIDTH):
        # belief − 1 has the sign of the LLR, and this scale takes any of its values to a limit.
        decision = (gather(beliefs, places, symbol) - 1) * 2.0**LARGEST_LOG2_BELIEF
        ratio = saturate(decision, _HARD_RATIO)
        store(means, symbol, _soft_symbol(ratio, stream(amplitudes, symbol)))


@inlined
def _ratio_of(log_ratio: Lanes) -> Lanes:
    return exp2(minimum(maximum(log_ratio, -LARGEST_LOG2_RATIO), LARGEST_LOG2_RATIO))


@inlined
def _soft_symbol(ratio: Lanes, amplitude: Lanes) -> Lanes:
    return (ratio - 1) / (ratio + 1) * amplitude
