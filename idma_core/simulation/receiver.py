"""The iterative multi-user receiver for a fixed set of codes and interleavers."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..codes.triangulation import Rows, Words
from .decoder import BELIEF_BITS, SCRATCH_PER_EDGE
from .iteration import Reception, Wiring, Workspace, receive_frames
from .lanes import WIDTH
from .layout import Layout, padded
from .settings import STALL_ITERATIONS

_CACHE_LINE = 64


class Receiver:
    """One layout for each layer, all of one length, and a random interleaver for each layer.

    On a memoryless channel only the interleavers' differences matter, so the first layer keeps
    the order that suits its decoder. A receiver owns its working memory, and serves one thread
    at a time.
    """

    def __init__(self, by_layer: Sequence[Layout], rng: np.random.Generator) -> None:
        if len({len(layout.places) for layout in by_layer}) != 1:
            raise ValueError("every layer needs a graph of the same length")
        self.length = len(by_layer[0].places)
        self.edge_count = sum(layout.edge_count for layout in by_layer)
        layers, width = len(by_layer), padded(self.length)
        layouts = list(dict.fromkeys(by_layer))
        slots = np.array([len(layout.check_sources) for layout in layouts])
        self._wiring = Wiring(
            code=np.array([layouts.index(layout) for layout in by_layer]),
            slots=slots,
            check_runs=_stack([layout.check_runs for layout in layouts]),
            check_sources=_stack([layout.check_sources for layout in layouts]),
            variable_runs=_stack([layout.variable_runs for layout in layouts]),
            variable_sources=_stack([layout.variable_sources for layout in layouts]),
            place_of_symbol=_aligned((layers, width), np.uint32),
            symbol_of_place=_aligned((layers, width), np.uint32),
        )
        for layer, symbols in enumerate(self._wiring.symbol_of_place):
            symbols[:] = np.arange(width)
            if layer:
                rng.shuffle(symbols[: self.length])
            self._wiring.place_of_symbol[layer, symbols] = np.arange(width)

        self._work = Workspace(
            messages=_aligned((layers, slots.max() + WIDTH)),
            extrinsics=_aligned((layers, width)),
            means=_aligned((layers, width)),
            channel=_aligned((width,)),
            beliefs=_aligned((width + 1,)),
            residuals=_aligned((2, width)),
            variances=_aligned((2, width)),
            scratch=_aligned((int(self._wiring.check_runs[..., 0].max()) * 2 * SCRATCH_PER_EDGE,)),
            unsatisfied=np.zeros(layers, dtype=np.int64),
        )
        self._work.beliefs[width] = 2.0**BELIEF_BITS
        # Compile now, so that no caller times the compiler.
        self.receive(np.empty((0, layers, width), "f4"), np.empty((0, width), "f4"), 1.0, 1)

    @property
    def places(self) -> NDArray[np.uint32]:
        """The interleavers: the place of the bit that each [layer, symbol] carries."""
        return self._wiring.place_of_symbol

    def rows(self, layer: int) -> Rows:
        """A layer's checks over places, in the receiver's own memory, for its encoder."""
        code = self._wiring.code[layer]
        degrees = np.repeat(*self._wiring.check_runs[code].T)
        first = (np.cumsum(degrees) - degrees)[:, None] * WIDTH + np.arange(WIDTH)
        return Rows(
            first.ravel().astype(np.uint32),
            np.repeat(degrees, WIDTH).astype(np.uint16),
            WIDTH,
            self._wiring.check_sources[code],
            padded(self.length),
        )

    def receive(
        self,
        gains: NDArray[np.float32],
        received: NDArray[np.float32],
        noise: float,
        iterations: int,
        *,
        layered: bool = False,
        patience: int = STALL_ITERATIONS,
        first_words: Words | None = None,
    ) -> Reception:
        """Decode `received[frame, symbol]`, real samples with noise of variance `noise`.

        A layer's code bit 0 adds `gains[frame, layer, symbol]` to its sample, and bit 1
        subtracts it. A gain of 0 erases the bit, and padding must have it. A frame that shows no
        progress for `patience` iterations is given up. `first_words` holds in bit 0 what the
        first frame sent; it serves only to measure that frame's MSE.
        """
        frames, (layers, width) = len(received), self.places.shape
        if (gains.shape, received.shape) != ((frames, layers, width), (frames, width)):
            raise ValueError(f"shapes {gains.shape} and {received.shape} do not fit this receiver")
        sent = np.zeros((0 if first_words is None else layers, width), np.float32)
        for row, words in zip(sent, () if first_words is None else first_words, strict=True):
            row[: self.length] = np.where(words[: self.length] & 1, np.int8(-1), np.int8(1))
        out = Reception(
            decisions=np.empty((frames, layers, width // WIDTH), np.uint8),
            iterations=np.empty(frames, np.int64),
            clear=np.empty(frames, bool),
            mse=np.empty((iterations + 1 if len(sent) else 0, layers)),
        )
        signal = gains, received, float(noise)
        receive_frames(self._wiring, self._work, *signal, iterations, patience, layered, sent, out)
        return (
            out._replace(mse=out.mse[: out.iterations[0] + 1] / self.length) if len(sent) else out
        )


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
