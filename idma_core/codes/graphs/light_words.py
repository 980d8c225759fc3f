"""Look for codewords of low weight, by information-set decoding (Lee and Brickell, 1988).

With the generator matrix reduced on an information set, a light word is most likely a row, or the
sum of two. Light words of an LDPC code lie mostly on bits of low degree, so the sets favour the
others. It finds words with up to about ten ones in the set; it proves nothing about the rest.

Plain twin: the test `test_the_search_finds_the_minimum_distance_of_a_small_code`.
"""

import numpy as np

from ...kernels.jit import entry, inlined
from ..encoding.matrix_encoder import Encoder, rows_of, unpack_words
from ..encoding.triangulation import WORD, eliminate
from ..graph import TannerGraph

_MOST_KEPT = 256  # codewords, of one round and in all; chosen by trial
_PACKED_BITS = 64  # in a uint64

# The cost of a round, in operations on machine words; chosen by trial. It sets how many rounds are
# run, so changing it changes a seed's graph, and so stored runs.
_BITS_PER_OPERATION, _OPERATIONS_PER_PAIR, _OPERATIONS_PER_ROUND = 128, 8, 100_000


def round_cost(graph: TannerGraph) -> int:
    """Estimate the operations on machine words in one round, which tries one information set."""
    generator_rows = graph.length - graph.check_count
    per_pair_of_rows = graph.length // _BITS_PER_OPERATION + _OPERATIONS_PER_PAIR
    return generator_rows**2 * per_pair_of_rows + _OPERATIONS_PER_ROUND


def light_words(
    graph: TannerGraph, is_sent: np.ndarray, below: int, rounds: int, rng: np.random.Generator
) -> list[np.ndarray]:
    """Return distinct codewords that weigh less than `below`, the lightest first.

    Each is given as the positions of its ones. Only bits where `is_sent` is nonzero count towards
    the weight. Each of the `rounds` tries one random information set.
    """
    order = rng.permutation(graph.length)
    generator = _packed(_generator_matrix(graph)[:, order])
    sent_mask = _packed(is_sent[None, order] > 0)[0]
    preference = np.maximum(graph.variable_degrees[order], 1) ** 2.0
    buffer = np.zeros((_MOST_KEPT, generator.shape[1]), np.uint64)
    words_by_round = []
    for _ in range(rounds):
        # This draws the columns one by one, each with a probability in proportion to `preference`.
        columns = np.argsort(rng.exponential(size=graph.length) / preference, stable=True)
        unused_pivots = np.empty(len(generator), np.int64)
        eliminate(generator, columns, unused_pivots)  # Gauss–Jordan, in place
        count = _light_sums(generator, sent_mask, below, buffer)
        words_by_round.append(buffer[:count].copy())

    words = np.unique(np.concatenate(words_by_round), axis=0)
    weights = np.bitwise_count(words & sent_mask).sum(axis=1)
    lightest = words[np.argsort(weights, kind="stable")][:_MOST_KEPT]
    unpacked = np.unpackbits(lightest.view(np.uint8), axis=1, bitorder="little")
    return [order[np.flatnonzero(word)] for word in unpacked]


def _generator_matrix(graph: TannerGraph) -> np.ndarray:
    """Return the codewords of all messages with a single one, as rows of zeros and ones."""
    encoder = Encoder(rows_of(graph))
    message_bits = np.flatnonzero(encoder.carries_message)
    blocks = []
    # The encoder takes WORD frames at once: bit f of `frames[i]` is bit i of frame f. It needs
    # one further entry, which is 0.
    for first in range(0, len(message_bits), WORD):
        ones = message_bits[first : first + WORD]
        frames = np.zeros(graph.length + 1, np.uint32)
        frames[ones] = 1 << np.arange(len(ones))
        encoder.encode(frames)
        blocks.append(unpack_words(frames[:-1])[: len(ones)])
    return np.concatenate(blocks)


def _packed(bits: np.ndarray) -> np.ndarray:
    """Pack each row of zeros and ones into uint64, the first bit lowest."""
    padding = -bits.shape[1] % _PACKED_BITS
    padded = np.ascontiguousarray(np.pad(bits, ((0, 0), (0, padding))))
    return np.packbits(padded, axis=1, bitorder="little").view(np.uint64)


@entry
def _light_sums(rows: np.ndarray, sent_mask: np.ndarray, below: int, words: np.ndarray) -> int:
    """Fill `words` with light `rows`, and then with light sums of two. Return their number.

    All three arrays hold bits packed in uint64. A word is light if it has fewer than `below` ones
    within `sent_mask`. The search ends when `words` is full.
    """
    count = 0
    for terms in range(1, 3):
        # Single rows go through the same loop as sums, with the second row masked to zero.
        second_mask = np.uint64(0) if terms == 1 else ~np.uint64(0)
        for row in range(len(rows)):
            second_rows = 1 if terms == 1 else row
            for second in range(second_rows):
                weight = 0
                for part in range(len(sent_mask)):
                    bits = rows[row, part] ^ (rows[second, part] & second_mask)
                    weight += _count_ones(bits & sent_mask[part])
                    if weight >= below:
                        break
                if weight < below:
                    for part in range(len(sent_mask)):
                        words[count, part] = rows[row, part] ^ (rows[second, part] & second_mask)
                    count += 1
                    if count == len(words):
                        return count
    return count


@inlined
def _count_ones(bits: np.uint64) -> int:
    """Count the ones by summing them in pairs, nibbles and bytes.

    LLVM knows this pattern, and uses the processor's instruction.
    """
    bits -= (bits >> np.uint64(1)) & np.uint64(0x5555555555555555)
    low_pairs = np.uint64(0x3333333333333333)
    bits = (bits & low_pairs) + ((bits >> np.uint64(2)) & low_pairs)
    bits = (bits + (bits >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return int(np.int64((bits * np.uint64(0x0101010101010101)) >> np.uint64(56)))
