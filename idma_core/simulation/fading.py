"""Complex gains that change within or between frames: their draws, and the ESE's first step.

Each user is a port. With QPSK, the first half of its symbols go on the in-phase rail and the rest
on the quadrature rail; with BPSK, all go on the in-phase rail. A frame's samples, laid out
[antenna][rail][use], are followed by its gains as [user][antenna][part][use]. As for fixed
antennas, a stage turns each port's sums into those of an equivalent scalar channel.
"""

from typing import NamedTuple

import numpy as np

from ..codes.method import Method
from ..kernels import lmmse
from ..kernels.jit import entry, inlined
from ..kernels.lanes import WIDTH, Lanes, load, maximum, splat, stack_floats, store
from ..kernels.stages import Stage
from ..theory.arrays import Floats
from ..theory.channels.fading import Fading
from .mixing import BATCH, Mixing, filter_ports

# The ESE takes no equivalent channel to be less noisy than the receiver. So gains and noise are
# scaled down together, until no ‖h‖² exceeds 1.
HEADROOM = 1024.0
_CHUNK = 256
_SUMS = 5 * _CHUNK


class Fader(NamedTuple):
    """A gain holds for so many complex `uses`. `phases` are fixed, if given."""

    law: Fading
    powers: Floats
    uses: int
    phases: Floats | None = None

    def draw(self, rng: np.random.Generator, frames: int, uses: int, method: Method) -> np.ndarray:
        shape = frames, len(self.powers), self.law.receive_antennas, -(-uses // self.uses)
        gains = self.law.draw(rng, shape, by_angle=method.depends_on_processor)
        if self.phases is not None:
            gains[:] = np.stack([np.cos(self.phases), np.sin(self.phases)], 1)[:, None, :, None]
        gains *= np.sqrt(self.powers / HEADROOM).astype(np.float32)[:, None, None, None]
        return gains if self.uses == 1 else gains.repeat(min(self.uses, uses), -1)[..., :uses]


def through_gains(
    gains: np.ndarray, by_port: np.ndarray, noise: np.ndarray, rails: int
) -> np.ndarray:
    """Each frame's samples, followed by its `gains`."""
    frames, _, antennas, _, uses = gains.shape
    samples = noise.reshape(frames, antennas, 2, uses)
    _add_faded(np.ascontiguousarray(gains), by_port, rails, samples, np.empty(uses, np.float32))
    return np.hstack([noise, gains.reshape(frames, -1), np.zeros((frames, WIDTH), np.float32)])


@entry
def _add_faded(
    gains: np.ndarray, by_port: np.ndarray, rails: int, samples: np.ndarray, term: np.ndarray
) -> None:
    """Add Σ h·x over the users to `samples[frame, antenna, rail, use]`, in a fixed order of sums.

    `term` is working memory for the product of one part of h with one rail of x.
    """
    frames, users, antennas, _, uses = gains.shape
    for frame, antenna, part, rail in np.ndindex(frames, antennas, 2, rails):
        term[:] = 0
        for user in range(users):
            gain, symbols = gains[frame, user, antenna, part], by_port[frame, user, rail * uses :]
            for use in range(uses):
                term[use] += gain[use] * symbols[use]
        sign = np.float32(-1 if part == rail == 1 else 1)  # j·j
        received = samples[frame, antenna, part ^ rail]
        for use in range(uses):
            received[use] += sign * term[use]


@inlined
def _store_first(
    count: int, array: np.ndarray, start: int, lanes: Lanes, spare: np.ndarray
) -> None:
    """Store at most `count` lanes, so that the end of one rail does not overwrite the next."""
    if count >= WIDTH:
        store(array, start, lanes)
    else:
        store(spare, 0, lanes)
        for lane in range(count):
            array[start + lane] = spare[lane]


@Stage
def undo_phases(
    mixing: Mixing,
    batch: lmmse.Batch,
    received: np.ndarray,
    noise: float,
    residuals: np.ndarray,
    variances: np.ndarray,
) -> int:
    """QPSK at one antenna: each rail is projected out of the residual, with its own variance."""
    uses, sums, spare = mixing.bounds[-1], stack_floats(_SUMS), stack_floats(WIDTH)
    for first in range(0, uses, _CHUNK):
        count = min(_CHUNK, uses - first)
        for s in range(0, count, WIDTH):
            store(sums, 5 * s, load(received, first + s))
            store(sums, 5 * s + WIDTH, load(received, uses + first + s))
            store(sums, 5 * s + 2 * WIDTH, splat(noise))
            store(sums, 5 * s + 3 * WIDTH, splat(noise))
            store(sums, 5 * s + 4 * WIDTH, splat(0))
        for k in range(len(residuals)):
            residual, variance, gains = residuals[k], variances[k], 2 * (k + 1) * uses
            for s in range(0, count, WIDTH):
                i, at = first + s, 5 * s
                a, b = load(received, gains + i), load(received, gains + uses + i)
                real, imaginary = load(residual, i), load(residual, uses + i)
                store(sums, at, load(sums, at) + a * real - b * imaginary)
                store(sums, at + WIDTH, load(sums, at + WIDTH) + b * real + a * imaginary)
                real, imaginary, at = load(variance, i), load(variance, uses + i), at + 2 * WIDTH
                store(sums, at, load(sums, at) + a * a * real + b * b * imaginary)
                store(sums, at + WIDTH, load(sums, at + WIDTH) + b * b * real + a * a * imaginary)
                store(sums, at + 2 * WIDTH, load(sums, at + 2 * WIDTH) + a * b * (real - imaginary))
        for k in range(len(residuals)):
            residual, variance, gains = residuals[k], variances[k], 2 * (k + 1) * uses
            for s in range(0, count, WIDTH):
                i, at = first + s, 5 * s
                a, b = load(received, gains + i), load(received, gains + uses + i)
                scale = 1 / maximum(a * a + b * b, 1e-30)
                a, b, real, imaginary = a * scale, b * scale, load(sums, at), load(sums, at + WIDTH)
                _store_first(count - s, residual, i, a * real + b * imaginary, spare)
                _store_first(count - s, residual, uses + i, a * imaginary - b * real, spare)
                real, imaginary = load(sums, at + 2 * WIDTH), load(sums, at + 3 * WIDTH)
                both = 2 * a * b * load(sums, at + 4 * WIDTH)
                in_phase = a * a * real + b * b * imaginary + both - noise
                quadrature = b * b * real + a * a * imaginary - both - noise
                _store_first(count - s, variance, i, in_phase, spare)
                _store_first(count - s, variance, uses + i, quadrature, spare)
    return 0


@Stage
def filter_fading(
    mixing: Mixing,
    batch: lmmse.Batch,
    received: np.ndarray,
    noise: float,
    residuals: np.ndarray,
    variances: np.ndarray,
) -> int:
    """Several antennas, or BPSK: the LMMSE filter, with each use's own columns."""
    uses, columns = mixing.bounds[-1], mixing.by_use
    rows = columns.shape[1]
    for first in range(0, uses, BATCH):
        count = min(BATCH, uses - first)
        for row in range(rows):
            left, samples = batch.residual[row], received[row * uses + first :]
            for s in range(count):
                left[s] = samples[s]
            for c in range(len(columns)):
                port, rail = divmod(c, mixing.rails)
                gains = received[((port + 1) * rows + (row ^ rail)) * uses + first :]
                sign, column = -1.0 if rail > row % 2 else 1.0, columns[c, row]
                minus_mean = residuals[port, rail * uses + first :]
                for s in range(count):
                    column[s] = sign * gains[s]
                    left[s] += column[s] * minus_mean[s]
        filter_ports(columns, batch, noise, residuals, variances, first, count, uses)
    return 0
