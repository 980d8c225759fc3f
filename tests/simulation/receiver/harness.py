"""The receiver in the matrix's own bit order, with real codewords, for tests to compare."""

from typing import NamedTuple

import numpy as np

from idma_core import ReceiverSettings
from idma_core.codes.encoding.realised_graph import RealisedGraph
from idma_core.codes.method import GRAPHS_VERSION, METHODS
from idma_core.simulation.link import Link
from idma_core.simulation.media.awgn import Awgn
from idma_core.simulation.media.medium import Arrival
from idma_core.simulation.receiver.receiver import DecoderBank, Receiver
from idma_core.simulation.transmitter import Transmission


class Decoded(NamedTuple):
    bits: np.ndarray  # [frame, layer, code bit]
    iterations: np.ndarray
    clear: np.ndarray


class Harness:
    def __init__(self, graphs, rng):
        self.graphs, self.length = graphs, graphs[0].length
        once, method = np.ones(self.length, np.int64), METHODS[GRAPHS_VERSION]
        self.codes = [RealisedGraph(copies=once, tanner_graph=g, method=method) for g in graphs]
        self.medium = Awgn.with_amplitudes(np.ones(len(graphs)), self.length)
        self.bank = DecoderBank(self.codes, list(range(len(graphs))), self.medium, rng)

    def symbols(self, layer):
        """Which symbol carries each code bit."""
        return np.argsort(self.bank.interleavers.place_of_symbol[layer])[self.codes[layer].places]

    def messages(self, layer):
        """What the checks last sent."""
        return self.bank.decoders[layer].stages.state.messages

    def send(self, amplitudes, noise, frames, rng):
        """Each frame's codewords, and the signed amplitudes and samples of their transmission."""
        link = Link([code.encoder for code in self.codes], self.bank, None)
        medium, parts = Awgn.with_amplitudes(amplitudes, self.length), []
        for first in range(0, frames, 32):
            words, lanes = link.random_codewords(rng), range(min(32, frames - first))
            sent = link.transmit(words, lanes, medium, noise, rng)
            by_bit = np.array([words[k, code.places] for k, code in enumerate(self.codes)])
            signal = sent.amplitudes[..., : self.length], sent.samples[..., : self.length]
            parts.append([[by_bit >> lane & 1 for lane in lanes], *signal])
        return [np.concatenate(column) for column in zip(*parts, strict=True)]

    def receive(self, amplitudes, samples, noise, limit, layered=False, graphs=3, **options):
        def pad(x):
            return np.pad(x, [(0, 0)] * (x.ndim - 1) + [(0, -x.shape[-1] % 8)]).astype(np.float32)

        sent = Transmission(pad(amplitudes), *Arrival.without_fading(pad(samples)))
        settings = ReceiverSettings(schedule="layered" if layered else "flooding")
        receiver = Receiver(self.bank, self.medium, noise, settings, METHODS[graphs])
        got = receiver.receive(sent, limit, **options)
        placed = np.unpackbits(got.decisions, axis=-1, bitorder="little")
        bits = [placed[:, k, code.places] for k, code in enumerate(self.codes)]
        return Decoded(np.stack(bits, axis=1), got.iterations, got.clear)
