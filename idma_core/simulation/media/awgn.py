"""Real gains at one antenna: y = Σ aₖxₖ + noise.

Gray-mapped QPSK is then two BPSK rails at the same SNR, so one real sample for each code bit
describes both modulations.
"""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from ...codes.method import Method
from ...theory.channels.single_antenna import SingleAntenna
from .medium import Arrival, Geometry, Medium, Modulator, gaussian_noise


@dataclass(frozen=True, eq=False, kw_only=True)
class Awgn(Medium):
    """All layers add up on one port, or input. The users' powers are in the amplitudes."""

    is_uniform: ClassVar[bool] = True

    @classmethod
    def of(cls, channel: SingleAntenna, length: int, method: Method) -> Self:
        layers = channel.layers.astype(np.int64)
        return cls.with_amplitudes(np.repeat(np.sqrt(channel.powers / layers), layers), length)

    @classmethod
    def with_amplitudes(cls, amplitudes: np.ndarray, length: int) -> Self:
        port = np.zeros(len(amplitudes), np.int64)
        return cls(amplitudes=amplitudes.astype(np.float32), port=port, symbols=length)

    @property
    def geometry(self) -> Geometry:
        return Geometry(
            uses=self.symbols,
            rails=1,
            rows=1,
            fixed_columns=np.ones((1, 1, 1)),
            bounds=np.array([0, self.symbols]),
        )

    def sample_count(self, width: int) -> int:
        return width

    def carry(
        self, modulate: Modulator, frames: int, width: int, noise: float, rng: np.random.Generator
    ) -> Arrival:
        samples = gaussian_noise(frames, width, noise, rng)
        samples[:, self.symbols :] = 0
        modulate(samples.reshape(frames, 1, width))
        return Arrival.without_fading(samples)
