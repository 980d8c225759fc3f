"""Look for codewords of low weight, by information-set decoding (Lee and Brickell, 1988).

With the generator matrix reduced on an information set, a light word is most likely a row, or the
sum of two. Light words of an LDPC code lie mostly on bits of low degree, so the sets favour the
others. It finds words with up to about ten ones in the set; it proves nothing about the rest.
"""

import numpy as np

from ...kernels.jit import entry, inlined
from ..encoding.matrix_encoder import Encoder, rows_of
from ..encoding.triangulation import WORD, eliminate
from ..graph import TannerGraph

_MOST_KEPT = 256


def round_cost(graph: TannerGraph) -> int:
    """About the machine words that one information set takes."""
    return (graph.length - graph.check_count) ** 2 * (graph.length // 128 + 8) + 100_000


def light_words(
    graph: TannerGraph, is_sent: np.ndarray, below: int, rounds: int, rng: np.random.Generator
) -> list[np.ndarray]:
    """The bits of distinct words with fewer than so many ones sent, the lightest first."""
    order = rng.permutation(graph.length)
    generator, sent = _packed(_generator(graph)[:, order]), _packed(is_sent[None, order] > 0)[0]
    preference = np.maximum(graph.variable_degrees[order], 1) ** 2.0
    found, words = np.zeros((_MOST_KEPT, generator.shape[1]), np.uint64), []
    for _ in range(rounds):
        columns = np.argsort(rng.exponential(size=graph.length) / preference, stable=True)
        eliminate(generator, columns, np.empty(len(generator), np.int64))
        words.append(found[: _light_sums(generator, sent, below, found)].copy())
    distinct = np.unique(np.concatenate(words), axis=0)
    lightest = distinct[np.argsort(np.bitwise_count(distinct & sent).sum(axis=1), kind="stable")]
    bits = np.unpackbits(lightest[:_MOST_KEPT].view(np.uint8), axis=1, bitorder="little")
    return [order[np.flatnonzero(word)] for word in bits]


def _generator(graph: TannerGraph) -> np.ndarray:
    encoder, rows = Encoder(rows_of(graph)), []
    message = np.flatnonzero(encoder.carries_message)
    for first in range(0, len(message), WORD):
        ones, words = message[first : first + WORD], np.zeros(graph.length + 1, np.uint32)
        words[ones] = 1 << np.arange(len(ones))
        encoder.encode(words)
        bits = np.unpackbits(words[:-1].view(np.uint8).reshape(-1, 4), axis=1, bitorder="little")
        rows.append(bits.T[: len(ones)])
    return np.concatenate(rows)


def _packed(bits: np.ndarray) -> np.ndarray:
    padded = np.ascontiguousarray(np.pad(bits, ((0, 0), (0, -bits.shape[1] % 64))))
    return np.packbits(padded, axis=1, bitorder="little").view(np.uint64)


@inlined
def _ones(word: np.uint64) -> int:
    """LLVM knows this pattern, and uses the processor's instruction."""
    word -= word >> np.uint64(1) & np.uint64(0x5555555555555555)
    pairs = np.uint64(0x3333333333333333)
    word = (word & pairs) + (word >> np.uint64(2) & pairs)
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return int(np.int64(word * np.uint64(0x0101010101010101) >> np.uint64(56)))


@entry
def _light_sums(rows: np.ndarray, sent: np.ndarray, below: int, found: np.ndarray) -> int:
    """Fill `found` with light rows, and then with light sums of two."""
    count = 0
    for pairs in range(2):
        kept = np.uint64(0) - np.uint64(pairs)
        for a in range(len(rows)):
            for b in range(a if pairs else 1):
                weight = 0
                for i in range(len(sent)):
                    weight += _ones((rows[a, i] ^ rows[b, i] & kept) & sent[i])
                    if weight >= below:
                        break
                if weight < below:
                    for i in range(len(sent)):
                        found[count, i] = rows[a, i] ^ rows[b, i] & kept
                    count += 1
                    if count == len(found):
                        return count
    return count
