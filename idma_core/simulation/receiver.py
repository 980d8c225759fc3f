"""The iterative multi-user receiver for a fixed set of codes and interleavers."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..codes.graph import TannerGraph
from .decoder import BELIEF_BITS, SCRATCH_PER_EDGE
from .iteration import Wiring, Workspace, receive_frames
from .lanes import WIDTH
from .layout import lay_out, padded
from .settings import STALL_ITERATIONS

_CACHE_LINE = 64


class Reception(NamedTuple):
    bits: NDArray[np.uint8]  # [frame, layer, code bit]
    iterations: NDArray[np.int64]  # [frame]


class Receiver:
    """One graph for each layer, all of one length, and a random interleaver for each layer.

    On a memoryless channel only the interleavers' differences matter, so the first layer keeps
    the order that suits its decoder. A receiver owns its working memory, and serves one thread
    at a time.
    """

    def __init__(self, graphs: Sequence[TannerGraph], rng: np.random.Generator) -> None:
        if len({graph.length for graph in graphs}) != 1:
            raise ValueError("every layer needs a graph of the same length")
        self.length = graphs[0].length
        self.edge_count = sum(graph.edge_count for graph in graphs)
        layers, width = len(graphs), padded(self.length)
        rows = {graph: row for row, graph in enumerate(dict.fromkeys(graphs))}
        layouts = [lay_out(graph) for graph in rows]
        slots = max(len(layout.check_sources) for layout in layouts)
        self._wiring = Wiring(
            code=np.array([rows[graph] for graph in graphs]),
            check_runs=_stack([layout.check_runs for layout in layouts]),
            check_sources=_stack([layout.check_sources for layout in layouts]),
            variable_runs=_stack([layout.variable_runs for layout in layouts]),
            variable_sources=_stack([layout.variable_sources for layout in layouts]),
            place_of_symbol=_aligned((layers, width), np.uint32),
            symbol_of_place=_aligned((layers, width), np.uint32),
        )
        self._places = [layouts[rows[graph]].places for graph in graphs]
        for layer, symbols in enumerate(self._wiring.symbol_of_place):
            symbols[:] = np.arange(width)
            if layer:
                rng.shuffle(symbols[: self.length])
            self._wiring.place_of_symbol[layer, symbols] = np.arange(width)

        self._work = Workspace(
            messages=_aligned((layers, slots + WIDTH)),
            extrinsics=_aligned((layers, width)),
            means=_aligned((layers, width)),
            channel=_aligned((width,)),
            beliefs=_aligned((width + 1,)),
            residuals=_aligned((2, width)),
            variances=_aligned((2, width)),
            scratch=_aligned((int(self._wiring.check_runs[..., 0].max()) * SCRATCH_PER_EDGE,)),
            unsatisfied=np.zeros(layers, dtype=np.int64),
        )
        self._work.beliefs[width] = 2.0**BELIEF_BITS
        # Compile now, so that no caller times the compiler.
        self.receive(np.empty((0, layers, self.length)), np.empty((0, self.length)), 1.0, 1)

    def symbols(self, layer: int) -> NDArray[np.uint32]:
        """The interleaver: which symbol carries each of a layer's code bits."""
        return self._wiring.symbol_of_place[layer, self._places[layer]]

    def receive(
        self,
        gains: NDArray[np.floating],
        received: NDArray[np.floating],
        noise: float,
        iterations: int,
        patience: int = STALL_ITERATIONS,
    ) -> Reception:
        """Decode `received[frame, symbol]`, real samples with noise of variance `noise`.

        A layer's code bit 0 adds `gains[frame, layer, symbol]` to its sample, and bit 1
        subtracts it. A gain of 0 erases the bit. A frame that shows no progress for `patience`
        iterations is given up.
        """
        frames, layers = len(received), len(self._places)
        if (gains.shape, received.shape) != ((frames, layers, self.length), (frames, self.length)):
            raise ValueError(f"shapes {gains.shape} and {received.shape} do not fit this receiver")
        decisions = np.empty((frames, layers, padded(self.length) // WIDTH), dtype=np.uint8)
        used = np.empty(frames, dtype=np.int64)
        signal = _pad(gains), _pad(received), float(noise)
        receive_frames(self._wiring, self._work, *signal, iterations, patience, decisions, used)
        bits = np.unpackbits(decisions, axis=-1, count=self.length, bitorder="little")
        for layer, places in enumerate(self._places):
            bits[:, layer] = bits[:, layer].take(places, axis=1)
        return Reception(bits, used)


def _pad(samples: NDArray[np.floating]) -> NDArray[np.float32]:
    missing = -samples.shape[-1] % WIDTH
    if missing:
        samples = np.pad(samples, [(0, 0)] * (samples.ndim - 1) + [(0, missing)])
    return np.ascontiguousarray(samples, dtype=np.float32)


def _aligned(shape: tuple[int, ...], dtype: DTypeLike = np.float32) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + _CACHE_LINE, dtype=np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(shape)


def _stack(rows: Sequence[np.ndarray]) -> np.ndarray:
    """Stack arrays of unequal lengths, ending the shorter ones in zeros."""
    stacked = _aligned((len(rows), max(map(len, rows)), *rows[0].shape[1:]), rows[0].dtype)
    for target, row in zip(stacked, rows, strict=True):
        target[: len(row)] = row
    return stacked
