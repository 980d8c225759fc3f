"""The receiver in the matrix's own bit order, with real codewords, for tests to compare."""

from typing import NamedTuple

import numpy as np

from idma_core.codes.encoding.matrix_encoder import Encoder
from idma_core.codes.graphs.layout import lay_out
from idma_core.simulation.mixing import one_antenna
from idma_core.simulation.receiver.receiver import Receiver
from idma_core.simulation.transmitter import random_codewords, transmit


class Decoded(NamedTuple):
    bits: np.ndarray  # [frame, layer, code bit]
    iterations: np.ndarray
    clear: np.ndarray


class Harness:
    def __init__(self, graphs, rng):
        self.graphs, self.length = graphs, graphs[0].length
        self.layouts = [lay_out(graph) for graph in graphs]
        self.receiver = Receiver(self.layouts, rng)

    def symbols(self, layer):
        """Which symbol carries each code bit."""
        return np.argsort(self.receiver.places[layer])[self.layouts[layer].places]

    def send(self, amplitudes, noise, frames, rng):
        """Each frame's codewords, and the gains and samples of their transmission."""
        encoders = [Encoder(self.receiver.rows(k), self.length) for k in range(len(self.graphs))]
        parts = []
        for first in range(0, frames, 32):
            words, lanes = random_codewords(encoders, rng), range(min(32, frames - first))
            signal = transmit(
                words,
                lanes,
                self.receiver.places,
                self.length,
                noise,
                rng,
                one_antenna(amplitudes),
            )
            by_bit = np.array(
                [w[layout.places] for w, layout in zip(words, self.layouts, strict=True)]
            )
            parts.append(
                [[by_bit >> lane & 1 for lane in lanes], *(x[..., : self.length] for x in signal)]
            )
        return [np.concatenate(column) for column in zip(*parts, strict=True)]

    def receive(self, gains, received, noise, limit, **options):
        def pad(x):
            return np.pad(x, [(0, 0)] * (x.ndim - 1) + [(0, -x.shape[-1] % 8)]).astype(np.float32)

        got = self.receiver.receive(pad(gains), pad(received), noise, limit, **options)
        placed = np.unpackbits(got.decisions, axis=-1, bitorder="little")
        bits = [placed[:, k, layout.places] for k, layout in enumerate(self.layouts)]
        return Decoded(np.stack(bits, axis=1), got.iterations, got.clear)
