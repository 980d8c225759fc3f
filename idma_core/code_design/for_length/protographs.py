"""A protograph code for one user, of a given size, annealed and lifted."""

import math
from typing import NamedTuple, Self

import numpy as np

from ...codes.graphs.lifting import lift
from ...codes.kinds.matrix_code import MatrixCode
from ...errors import InputError
from ...model import Model
from ...scenario import Scenario
from ...theory.arrays import Floats
from ..matching import user_offer
from .annealing import Curve, Shape, anneal

FEWEST_BITS = 24
_SMALLEST_LIFT, _MOVES = 16, 60_000


class Style(Model):
    """About so many `columns` are sent. The judge allows so many `iterations`."""

    columns: int = 32
    core_rows: int = 3
    punctured: int = 1
    max_degree: int = 12
    iterations: int = 35


class Sizes(NamedTuple):
    """`info` columns carry the message and `sent` columns the `bits`, in blocks of `size`."""

    info: int
    sent: int
    size: int
    bits: int

    @classmethod
    def of(cls, message: int, bits: int, style: Style) -> Self:
        """k may rise to a multiple of `info`. Raises `InputError` if no core has room."""
        most = max(min(round(style.columns * message / bits), message // _SMALLEST_LIFT), 1)
        choices = range(max(most - 1, 1), most + 2)
        info = min(choices, key=lambda count: (-message % count, abs(count - most)))
        size = math.ceil(message / info)
        sent = math.ceil(bits / size)
        if message < FEWEST_BITS or not style.core_rows < sent + style.punctured - info < 200:
            raise InputError("length", f"no protograph has {message:,} bits in {bits:,}")
        return cls(info, sent, size, bits)


def annealed_base(
    sizes: Sizes, repeat: int, curve: Curve, style: Style, effort: float, rng: np.random.Generator
) -> np.ndarray:
    rows, core = sizes.sent + style.punctured - sizes.info, style.core_rows
    heard = np.append(np.zeros(style.punctured), np.ones(sizes.sent))
    heard[-1] = sizes.bits / sizes.size - (sizes.sent - 1)
    start = _first_base(rows, core, sizes.info, rng)
    degree = max(style.max_degree, int(start.sum(axis=0).max()))
    shape = Shape(core, degree, style.iterations, (heard * repeat).astype(np.float32))
    base, _ = anneal(start, shape, curve, int(effort * _MOVES), rng)
    return np.hstack([base, np.eye(rows, rows - core, -core, dtype=np.int64)])


def lifted_code(
    base: np.ndarray, sizes: Sizes, effort: float, rng: np.random.Generator
) -> MatrixCode:
    """The bits of degree 1 that the frame has no room for are punctured."""
    column = np.arange(base.shape[1] * sizes.size) - (base.shape[1] - sizes.sent) * sizes.size
    copies = ((column >= 0) & (column < sizes.bits)).astype(np.int64)
    graph = lift(base, sizes.size, copies, rng, effort).graph()
    return MatrixCode.from_graph(graph, punctured=copies == 0)


def _first_base(rows: int, core: int, info: int, rng: np.random.Generator) -> np.ndarray:
    """A staircase of parity bits, with the message's columns spread over all rows."""
    base = np.zeros((rows, info + core), np.int64)
    base[:core, info:] = np.eye(core, dtype=np.int64) + np.eye(core, k=-1, dtype=np.int64)
    base[0, -1] += 2
    for edge in range(max(3 * info, core)):
        base[edge % core, edge % info if core > 3 * info else edge // 3] += 1
    for row in range(core, rows):
        lightest = np.argsort(base.sum(axis=0) + 3 * rng.random(info + core))
        base[row, lightest[: 1 + (base.sum() < 8 * (info + core))]] += 1
    return base


def ese_curve(scenario: Scenario, path: Floats, user: int) -> Curve:
    mse, channel = np.linspace(0, 1, 201), scenario.channel()
    here, noisier = (
        1 / user_offer(own, path, user, 1).snr_at(mse)
        for own in (channel, channel.at(scenario.snr_db - 1))
    )
    by_noise = (noisier - here) / (10**0.1 - 1)
    return Curve(here - by_noise, by_noise)
