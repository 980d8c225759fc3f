"""How streams share several antennas, and the LMMSE step that turns them into scalar channels.

A user with N antennas has N ports, each carrying one codeword of every layer. The first half of a
codeword's symbols goes on the in-phase rail and the second on the quadrature rail. The frame is
cut into segments, over which the ports take the user's antennas in turn, so every codeword sees
each antenna equally.

BPSK on fixed gains has real columns, so its two rails are two channel uses that never meet.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..codes.method import Method
from ..kernels import lmmse
from ..kernels.jit import kernel
from ..kernels.lanes import WIDTH
from ..kernels.stages import Stage
from ..theory.channels.channel import Channel
from ..theory.channels.ergodic import Ergodic
from ..theory.channels.multi_antenna import MultiAntenna
from ..theory.channels.rayleigh import Rayleigh
from ..theory.channels.single_antenna import Phased, SingleAntenna

BATCH = 64


class Mixing(NamedTuple):
    """With one antenna everywhere, there is one port and no segment."""

    amplitudes: np.ndarray  # of each stream
    port: np.ndarray  # likewise
    columns: np.ndarray  # [segment, rail of a port, real receive dimension]
    bounds: np.ndarray  # the first use of each segment, and the number of uses
    by_use: np.ndarray = np.empty((0, 0, 0))  # if the gains change: room for a batch of columns
    rails: int = 2  # of a port in one use; 1 only for BPSK under fading

    @property
    def samples(self) -> int:
        """The numbers that the receiver gets for a frame; 0 for real gains at one antenna.

        Gains that change follow the samples, and one spare vector follows them.
        """
        samples = int(self.columns.shape[2] * self.bounds[-1])
        return samples * (1 + self.ports) + WIDTH if len(self.by_use) else samples

    @property
    def ports(self) -> int:
        return int(self.port.max()) + 1


def one_antenna(amplitudes: np.ndarray) -> Mixing:
    port = np.zeros(len(amplitudes), np.int64)
    return Mixing(amplitudes.astype(np.float32), port, np.empty((0, 0, 0)), np.zeros(1, np.int64))


def _sharing_one_antenna(channel: SingleAntenna, length: int, method: Method) -> Mixing:
    layers = channel.layers.astype(np.int64)
    return one_antenna(np.repeat(np.sqrt(channel.powers / layers), layers))


def _through_columns(channel: MultiAntenna, length: int, method: Method) -> Mixing:
    """The users' powers are in the columns."""
    antennas, owners = channel.antennas.astype(np.int64), channel.owners
    ports = [np.flatnonzero(owners == k) for k in range(channel.users)]
    segments = math.lcm(*antennas.tolist())
    turns = [np.concatenate([np.roll(own, -s) for own in ports]) for s in range(segments)]
    streams = antennas * channel.layers.astype(np.int64)
    return Mixing(
        np.repeat(np.sqrt(1 / channel.layers), streams).astype(np.float32),
        np.concatenate(
            [np.tile(own, int(n)) for own, n in zip(ports, channel.layers, strict=True)]
        ),
        np.array([lmmse.real_columns(channel.columns[:, turn]) for turn in turns]),
        np.arange(segments + 1) * -(-length // 2) // segments,
    )


def _through_gains(channel: Ergodic | Phased, length: int, method: Method) -> Mixing:
    """The users' powers are in the gains."""
    layers, uses = channel.layers.astype(np.int64), -(-length // channel.rails)
    if method.pads_fading_frames and channel.rails == 2:
        uses = -(-uses // WIDTH) * WIDTH
    shape = channel.rails * channel.users, 2 * channel.law.receive_antennas
    return Mixing(
        np.repeat(np.sqrt(1 / layers), layers).astype(np.float32),
        np.repeat(np.arange(channel.users), layers),
        np.zeros((1, *shape)),
        np.array([0, uses]),
        np.zeros((*shape, BATCH)),
        channel.rails,
    )


MIXINGS: dict[type[Channel], Callable[[Any, int, Method], Mixing]] = {
    SingleAntenna: _sharing_one_antenna,
    MultiAntenna: _through_columns,
    **dict.fromkeys((Phased, Ergodic, Rayleigh), _through_gains),
}


def mixing_of(channel: Channel, length: int, method: Method) -> Mixing:
    """Streams are in the order user, layer, port."""
    return MIXINGS[type(channel)](channel, length, method)


def add_through_antennas(
    mixing: Mixing, by_port: np.ndarray, received: np.ndarray, method: Method
) -> None:
    """Add `by_port[frame, port, symbol]` to `received[frame]`, laid out [dimension][use].

    BLAS rounds differently on each processor. In float64, that is lost in the float32 samples.
    """
    precision = np.float32 if method.depends_on_processor else np.float64
    frames, uses = len(received), int(mixing.bounds[-1])
    rails = by_port[..., : 2 * uses].reshape(frames, -1, uses)
    samples = received.reshape(frames, -1, uses)
    for columns, first, stop in zip(mixing.columns, mixing.bounds, mixing.bounds[1:], strict=False):
        samples[..., first:stop] += columns.T.astype(precision) @ rails[..., first:stop]


@Stage
def separate_ports(
    mixing: Mixing,
    batch: lmmse.Batch,
    received: np.ndarray,
    noise: float,
    residuals: np.ndarray,
    variances: np.ndarray,
) -> int:
    """From each port's sums −Σ am and Σ a²v to those of its equivalent scalar channel, in place."""
    uses = mixing.bounds[-1]
    for segment in range(len(mixing.columns)):
        columns, stop = mixing.columns[segment], mixing.bounds[segment + 1]
        for first in range(mixing.bounds[segment], stop, BATCH):
            count = min(BATCH, stop - first)
            for row in range(columns.shape[1]):
                left, samples = batch.residual[row], received[row * uses + first :]
                for s in range(count):
                    left[s] = samples[s]
                for c in range(len(columns)):
                    weight, minus_mean = columns[c, row], residuals[c // 2, c % 2 * uses + first :]
                    for s in range(count):
                        left[s] += weight * minus_mean[s]
            filter_ports(columns, batch, noise, residuals, variances, first, count, uses)
    return 0


@kernel
def filter_ports(
    columns: np.ndarray,
    batch: lmmse.Batch,
    noise: float,
    residuals: np.ndarray,
    variances: np.ndarray,
    first: int,
    count: int,
    uses: int,
) -> None:
    """For `count` uses from `first` on, whose residual is in the `batch`."""
    rails = len(columns) // len(residuals)
    for c in range(len(columns)):
        target, variance = batch.variance[c], variances[c // rails, c % rails * uses + first :]
        for s in range(count):
            target[s] = max(variance[s], 0.0)
    lmmse.apply_filter(columns, noise, batch, count)
    for c in range(len(columns)):
        strength, match, start = batch.strength[c], batch.match[c], c % rails * uses + first
        residual, variance = residuals[c // rails, start:], variances[c // rails, start:]
        for s in range(count):
            total = 1 / strength[s]
            residual[s], variance[s] = match[s] * total, total - noise
