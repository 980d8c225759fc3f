"""A fixed matrix between several antennas: y = Hx + noise.

A user with N antennas has N *ports*, each the sum of one codeword of every layer. The first half of
a port's symbols goes on the in-phase rail and the second on the quadrature rail. The frame is cut
into segments, over which the ports take the user's antennas in turn, so every codeword sees each
antenna equally.

BPSK has a real matrix, so its two rails are two channel uses that never meet.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ...codes.method import Method
from ...kernels import lmmse
from ...theory.arrays import Floats
from ...theory.channels.multi_antenna import MultiAntenna
from .medium import Arrival, Geometry, Medium, Modulator, gaussian_noise, lmmse_products


@dataclass(frozen=True, eq=False, kw_only=True)
class FixedAntennas(Medium):
    """The users' powers are in the columns. A frame's samples are [real dimension][use]."""

    columns: Floats  # [segment, rail of a port, real receive dimension]
    bounds: NDArray[np.int64]  # the first use of each segment, and then the number of uses
    # BLAS rounds differently on each processor. In float64, that is lost in the float32 samples.
    precision: type = np.float64

    @classmethod
    def of(cls, channel: MultiAntenna, length: int, method: Method) -> Self:
        antennas, layers = channel.antennas.astype(np.int64), channel.layers.astype(np.int64)
        ports_by_user = [np.flatnonzero(channel.owners == k) for k in range(channel.users)]
        segments, uses = math.lcm(*antennas.tolist()), math.ceil(length / 2)
        columns = []
        for segment in range(segments):
            antenna_of_port = np.concatenate([np.roll(ports, -segment) for ports in ports_by_user])
            columns.append(lmmse.real_columns(channel.columns[:, antenna_of_port]))
        return cls(
            amplitudes=np.repeat(np.sqrt(1 / layers), antennas * layers).astype(np.float32),
            port=np.concatenate(list(map(np.tile, ports_by_user, layers.tolist()))),
            symbols=2 * uses,
            columns=np.array(columns),
            bounds=np.arange(segments + 1) * uses // segments,
            precision=np.float32 if method.depends_on_processor else np.float64,
        )

    @property
    def received_power(self) -> float:
        return float((self.columns[0] ** 2).sum() / 2)

    @property
    def filter_products(self) -> float:
        _, columns, rows = self.columns.shape
        return lmmse_products(columns, rows, self.symbols // 2)

    @property
    def geometry(self) -> Geometry:
        return Geometry(
            uses=self.symbols // 2,
            rails=2,
            rows=self.columns.shape[2],
            fixed_columns=self.columns,
            bounds=self.bounds,
        )

    def sample_count(self, width: int) -> int:
        return self.columns.shape[2] * self.symbols // 2

    def carry(
        self, modulate: Modulator, frames: int, width: int, noise: float, rng: np.random.Generator
    ) -> Arrival:
        uses, rows = self.symbols // 2, self.columns.shape[2]
        samples = gaussian_noise(frames, self.sample_count(width), noise, rng)
        by_port = np.zeros((frames, self.ports, width), np.float32)
        modulate(by_port)
        by_rail = by_port[..., : self.symbols].reshape(frames, -1, uses)
        by_row = samples.reshape(frames, rows, uses)
        for columns, (first, stop) in zip(self.columns, pairwise(self.bounds), strict=True):
            by_row[..., first:stop] += columns.T.astype(self.precision) @ by_rail[..., first:stop]
        return Arrival.without_fading(samples)
