"""Complex gains that may change within or between frames: y = Σ hₖxₖ + noise at each antenna.

Each user is a *port*: an input of the channel, on which its layers add up. With QPSK, the first
half of its symbols goes on the in-phase rail and the rest on the quadrature rail. With BPSK, all go
on the in-phase rail. A *use* is a channel use.
"""

import math
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from ...codes.method import Method
from ...kernels.jit import entry
from ...kernels.memory import padded
from ...theory.arrays import Floats
from ...theory.channels.ergodic import Ergodic
from ...theory.channels.fading import Fading
from ...theory.channels.single_antenna import Phased
from .medium import Arrival, Floats32, Geometry, Medium, Modulator, gaussian_noise, lmmse_products
from .pilots import pilot_sequences, pilot_subcarriers

_BYTES_A_CELL = 64  # for a gain that is worked out in complex128, with the arrays on the way


@dataclass(frozen=True, eq=False, kw_only=True)
class FadingGains(Medium):
    """The users' `powers` are in the gains, which hold for `block_uses` uses of data.

    A frame's samples are [antenna][rail][use], and its gains [user][antenna][real, imaginary][use].
    If `phases` are given, they are fixed, and take the place of the `law`'s draws.

    Each such block also has `pilots` pilots, whose samples are [block][antenna][pilot][real,
    imaginary]. With multipath, a block starts on the first subcarrier of a new OFDM symbol.
    """

    law: Fading
    powers: Floats
    rails: int  # of a symbol: 2 for QPSK, 1 for BPSK
    block_uses: int
    phases: Floats | None
    method: Method  # the version of how a seed becomes frames
    pilots: int = 0

    # The ESE takes no filtered channel to be less noisy than the receiver, which holds as long as
    # no ‖h‖² exceeds 1. So gains and noise are scaled down together.
    attenuation: ClassVar[float] = 1024.0

    @classmethod
    def of(cls, channel: Ergodic | Phased, length: int, method: Method) -> Self:
        layers, uses = channel.layers.astype(np.int64), math.ceil(length / channel.rails)
        if method.pads_fading_frames and channel.rails == 2:
            uses = padded(uses)
        coherence = channel.law.coherence
        return cls(
            amplitudes=np.repeat(np.sqrt(1 / layers), layers).astype(np.float32),
            port=np.repeat(np.arange(channel.users), layers),
            symbols=channel.rails * uses,
            law=channel.law,
            powers=channel.powers,
            rails=channel.rails,
            block_uses=uses if coherence == "frame" else min(coherence, uses),
            phases=channel.phases if isinstance(channel, Phased) else None,
            method=method,
        )

    def with_pilots(self, pilots: int) -> Self:
        """The same medium, in whose blocks `pilots` uses carry pilots in place of data."""
        data_uses = self.uses if self.law.coherence == "frame" else self.law.coherence - pilots
        return replace(self, pilots=pilots, block_uses=min(data_uses, self.uses))

    @property
    def blocks(self) -> int:
        return math.ceil(self.uses / self.block_uses)

    @property
    def band(self) -> int:
        """The subcarriers that a block of this frame reaches; 1 without multipath."""
        return min(self.law.band, self.block_uses)

    @property
    def uses(self) -> int:
        return self.symbols // self.rails

    @property
    def rows(self) -> int:
        """The real samples in one channel use."""
        return 2 * self.law.receive_antennas

    @property
    def gain_count(self) -> int:
        return self.ports * self.rows * self.uses

    @property
    def drawing_bytes(self) -> float:
        cells = self.blocks * self.pilots
        if self.law.multipath_name:
            cells += self.blocks * self.band
        return float(_BYTES_A_CELL * self.ports * self.law.receive_antennas * cells)

    @property
    def received_power(self) -> float:
        return self.law.receive_antennas / self.attenuation

    @property
    def filter_products(self) -> float:
        return lmmse_products(self.ports * self.rails, self.rows, self.uses)

    @property
    def geometry(self) -> Geometry:
        return Geometry.of_drawn_gains(self.uses, self.rails, self.rows)

    def sample_count(self, width: int) -> int:
        return self.rows * self.uses

    def carry(
        self, modulate: Modulator, frames: int, width: int, noise: float, rng: np.random.Generator
    ) -> Arrival:
        samples = gaussian_noise(frames, self.sample_count(width), noise, rng)
        by_port = np.zeros((frames, self.ports, width), np.float32)
        modulate(by_port)
        by_cell = self._draw_cells(frames, rng)
        gains = by_cell
        if self.block_uses > 1:
            block, offset = np.divmod(np.arange(self.uses), self.block_uses)
            gains = by_cell.take(block * self.band + offset % self.band, axis=-1)
        by_antenna = samples.reshape(frames, -1, 2, self.uses)
        _add_faded(gains, by_port, self.rails, by_antenna, np.empty(self.uses, np.float32))
        return Arrival(samples, gains.reshape(frames, -1), self._send_pilots(by_cell, noise, rng))

    def _draw_cells(self, frames: int, rng: np.random.Generator) -> Floats32:
        """Gains [frame, user, antenna, part, cell]. A cell is one subcarrier of one block."""
        shape = frames, self.ports, self.law.receive_antennas
        if multipath := self.law.multipath:
            values = multipath.draw(rng, (*shape, self.blocks), np.arange(self.band))
            values = values.reshape(*shape, -1)
            gains = np.stack([values.real, values.imag], axis=-2, dtype=np.float32)
        else:
            by_angle = self.method.depends_on_processor
            gains = self.law.draw(rng, (*shape, self.blocks), by_angle)
        if self.phases is not None:
            gains[:] = np.stack([np.cos(self.phases), np.sin(self.phases)], 1)[:, None, :, None]
        gains *= np.sqrt(self.powers / self.attenuation).astype(np.float32)[:, None, None, None]
        return np.ascontiguousarray(gains)

    def _send_pilots(self, by_cell: Floats32, noise: float, rng: np.random.Generator) -> Floats32:
        """The pilots' samples, with a row for each frame. A pilot has a data symbol's energy."""
        frames = len(by_cell)
        if not self.pilots:
            return np.zeros((frames, 0), np.float32)
        first_cells = self.band * np.arange(self.blocks)[:, None]
        parts = by_cell[..., first_cells + pilot_subcarriers(self.pilots, self.band)]
        gains = parts[:, :, :, 0] + 1j * parts[:, :, :, 1].astype(float)
        sent = math.sqrt(self.rails) * pilot_sequences(self.ports, self.pilots)
        received = np.einsum("fkabp,kp->fbap", gains, sent, order="C").view(float)
        received += rng.normal(0, math.sqrt(noise), received.shape)
        return received.reshape(frames, -1).astype(np.float32)


@entry
def _add_faded(
    gains: Floats32, by_port: Floats32, rails: int, samples: Floats32, term: Floats32
) -> None:
    """Add Σ h·x over the users to `samples[frame, antenna, rail, use]`, in a fixed order of sums.

    `term` is working memory for the product of one part of h with one rail of x.
    Plain twin: `wrong_bits` in crosscheck/plain/link.py.
    """
    frames, users, antennas, _, uses = gains.shape
    for frame, antenna, part, rail in np.ndindex(frames, antennas, 2, rails):
        term[:] = 0
        for user in range(users):
            gain, symbols = gains[frame, user, antenna, part], by_port[frame, user, rail * uses :]
            for use in range(uses):
                term[use] += gain[use] * symbols[use]
        sign = np.float32(-1 if part == rail == 1 else 1)  # j·j = −1
        received = samples[frame, antenna, part ^ rail]
        for use in range(uses):
            received[use] += sign * term[use]
