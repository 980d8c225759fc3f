"""The iterative multi-user receiver for a fixed set of codes and interleavers."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ...codes.encoding.triangulation import Rows, Words
from ...codes.graphs.layout import CERTAIN, Layout, padded
from ...kernels.lanes import SPARE_BYTES, WIDTH
from ...kernels.lmmse import batch_for
from ..decoder import BELIEF_BITS, SCRATCH_PER_EDGE
from ..decoder_stages import bind_decoder
from ..fading import filter_fading, undo_phases
from ..known_answers import bind_checks, filters_fading, filters_fixed_gains, projects_rails
from ..mixing import BATCH, Mixing, one_antenna, separate_ports
from ..settings import STALL_ITERATIONS
from ..wiring import Reception, Wiring, Workspace
from .loop import RECEIVERS, receive_frames

_CACHE_LINE = 64
# With more messages than this, reading them at random misses the cache, so they take 16 bits.
_LONG_GRAPH = 100_000


class Receiver:
    """One layout and one random interleaver for each layer.

    `copies[layer]` says how often the bit at each place is sent, equally many in all in each layer;
    by default, once. With one antenna only the interleavers' differences matter, so the first layer
    keeps the order that suits its decoder. A receiver owns its working memory, and serves one
    thread at a time.
    """

    def __init__(
        self,
        by_layer: Sequence[Layout],
        rng: np.random.Generator,
        copies: Sequence[NDArray[np.int64]] = (),
        mixing: Mixing | None = None,
    ) -> None:
        copies = copies or [np.ones(len(layout.places), np.int64) for layout in by_layer]
        if len({own.sum() for own in copies}) != 1:
            raise ValueError("every layer must send equally many bits")
        self.length = int(copies[0].sum())
        self.edge_count = sum(layout.edge_count for layout in by_layer)
        self.mixing = mixing = mixing or one_antenna(np.ones(len(by_layer)))
        layers, width = (
            len(by_layer),
            padded(max(self.length, mixing.rails * mixing.bounds[-1], *map(len, copies))),
        )
        self._samples = mixing.samples or width
        layouts = list(dict.fromkeys(by_layer))
        slots = np.array([0 if own.trellis else len(own.check_sources) for own in layouts])
        trellises = [own.trellis for own in layouts if own.trellis]
        self.has_checks = np.array([layout.edge_count > 0 for layout in by_layer])
        self._wiring = Wiring(
            code=np.array([layouts.index(layout) for layout in by_layer]),
            decoder=np.zeros(len(layouts), np.int64),
            slots=slots,
            blocks=np.array([padded(len(layout.places)) // WIDTH for layout in layouts]),
            check_runs=_stack([layout.check_runs for layout in layouts]),
            check_stages=_stack([layout.check_runs[:, 0] for layout in layouts]),
            check_sources=_stack([layout.check_sources for layout in layouts]),
            variable_runs=_stack([layout.variable_runs for layout in layouts]),
            variable_sources=_stack([layout.variable_sources for layout in layouts]),
            trellis=_stack(
                [own.trellis.shape if own.trellis else slots[:1] * 0 for own in layouts]
            ),
            gathers=~self.has_checks | [own.max() > 1 for own in copies],
            place_of_symbol=_aligned((layers, width), np.uint32),
            symbol_of_place=_aligned((layers, width), np.uint32),
            first_in_order=not len(mixing.columns) and bool((copies[0][: self.length] == 1).all()),
            mixing=mixing,
            separation=np.zeros(1, np.int64),
        )
        self._wiring.check_sources[self._wiring.check_sources == CERTAIN] = width
        for layer, own in enumerate(copies):
            self._interleave(layer, np.pad(own, (0, width - len(own))), rng)

        degree = int(self._wiring.check_runs[..., 0].max(initial=1))
        short = slots.max() > _LONG_GRAPH
        self._work = Workspace(
            messages=_aligned((layers, 0 if short else slots.max() + WIDTH)),
            short_messages=_aligned((layers, slots.max() + WIDTH if short else 0), np.uint16),
            extrinsics=_aligned((layers, width)),
            means=_aligned((layers, width)),
            channel=_aligned((width,)),
            totals=_aligned((width,)),
            ratios=_aligned((width,)),
            beliefs=_aligned((width + 1,)),
            residuals=_aligned((2, mixing.ports, width)),
            variances=_aligned((2, mixing.ports, width)),
            batch=batch_for(mixing.columns, BATCH),
            scratch=_aligned(
                (max([degree * 2 * SCRATCH_PER_EDGE, *(t.scratch for t in trellises)]),)
            ),
            doubts=np.zeros(layers),
            turns=np.zeros(layers + 1, np.int64),
        )
        self._work.beliefs[width] = 2.0**BELIEF_BITS
        # Compile now, so that no caller times the compiler.
        for code, layout in enumerate(layouts):
            self._wiring.decoder[code] = bind_decoder(layout, self._wiring, self._work)
            messages = (self._work.short_messages if short else self._work.messages)[0]
            for run, degree in enumerate(layout.check_runs[:, 0].tolist()):
                self._wiring.check_stages[code, run] = bind_checks(degree, messages)
        if len(mixing.columns):
            row, sums = self._work.channel, self._work.residuals[0]
            like = mixing, self._work.batch, row, 1.0, sums, sums
            self._wiring.separation[0] = _bind_separation(mixing, like)
        self.receive(np.empty((0, layers, width), "f4"), np.empty((0, self._samples), "f4"), 1.0, 1)

    def _interleave(self, layer: int, copies: np.ndarray, rng: np.random.Generator) -> None:
        """A bit that is not sent gets a symbol of the padding, which erases it."""
        places, width = self._wiring.place_of_symbol[layer], len(copies)
        order = np.arange(self.length, dtype=np.uint32)
        if layer or not self._wiring.first_in_order:
            rng.shuffle(order)
        places[order] = np.repeat(np.arange(width), copies)
        if not self._wiring.gathers[layer]:
            places[self.length :] = np.flatnonzero(copies == 0)
            self._wiring.symbol_of_place[layer, places] = np.arange(width)

    @property
    def places(self) -> NDArray[np.uint32]:
        """The interleavers: the place of the bit that each [layer, symbol] carries."""
        return self._wiring.place_of_symbol

    @property
    def soft_symbols(self) -> NDArray[np.float32]:
        """Of several layers, the last frame's estimates [layer, symbol], with their gains.

        They come from one iteration more than that frame counts.
        """
        return self._work.means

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
            self.places.shape[1],
        )

    def receive(
        self,
        gains: NDArray[np.float32],
        received: NDArray[np.float32],
        noise: float,
        iterations: int,
        *,
        layered: bool = False,
        kind: str = "iterative",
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
        if (gains.shape, received.shape) != ((frames, layers, width), (frames, self._samples)):
            raise ValueError(f"shapes {gains.shape} and {received.shape} do not fit this receiver")
        sent = np.zeros((0 if first_words is None else layers, width), np.float32)
        for layer, words in enumerate(() if first_words is None else first_words):
            places = self.places[layer, : self.length]
            sent[layer, : self.length] = np.where(words[places] & 1, np.int8(-1), np.int8(1))
        out = Reception(
            decisions=np.zeros((frames, layers, width // WIDTH), np.uint8),
            iterations=np.empty(frames, np.int64),
            clear=np.empty(frames, bool),
            mse=np.empty((iterations + 1 if len(sent) else 0, layers)),
        )
        self._work.turns[layers] = RECEIVERS[kind]
        signal = gains, received, float(noise)
        receive_frames(self._wiring, self._work, *signal, iterations, patience, layered, sent, out)
        return out._replace(mse=out.mse[: out.iterations[0] + 1]) if len(sent) else out


def _bind_separation(mixing: Mixing, like: tuple[object, ...]) -> int:
    if not len(mixing.by_use):
        return separate_ports.bind(filters_fixed_gains, *like)
    if mixing.columns.shape[2] == mixing.rails == 2:
        return undo_phases.bind(projects_rails, *like)
    return filter_fading.bind(filters_fading, *like)


def _aligned(shape: tuple[int, ...], dtype: DTypeLike = np.float32) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + _CACHE_LINE + SPARE_BYTES, dtype=np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(shape)


def _stack(rows: Sequence[np.ndarray]) -> np.ndarray:
    """Stack arrays of unequal lengths, ending the shorter ones in zeros."""
    stacked = _aligned((len(rows), max(map(len, rows)), *rows[0].shape[1:]), rows[0].dtype)
    for target, row in zip(stacked, rows, strict=True):
        target[: len(row)] = row
    return stacked
