"""The interface of a simulated channel.

Each *layer*, or stream, sends one real symbol for each bit of its frame. The layers that leave one
transmit antenna add up on one *port*, and the medium carries the ports to the receiver's samples.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.memory import aligned_zeros

Floats32 = NDArray[np.float32]
# Adds every layer's symbols to an array [frame, port, symbol].
Modulator = Callable[[Floats32], None]


class Geometry(NamedTuple):
    """How the ports reach the samples: y = Σ g·x + noise in each channel use, over real columns g.

    Column c carries rail c % rails of port c // rails. A port's symbols are laid out [rail][use],
    and the samples [row][use]. The uses are cut into segments, in each of which the columns are
    fixed. If there are no `fixed_columns`, the gains are drawn for each frame, and laid out
    [port][antenna][real, imaginary][use]. A rail is I or Q, and a row is a real receive dimension.
    """

    uses: int
    rails: int
    rows: int
    fixed_columns: NDArray[np.float64]  # [segment, column, row]
    bounds: NDArray[np.int64]  # the first use of each segment, and then the number of uses

    @classmethod
    def of_drawn_gains(cls, uses: int, rails: int, rows: int) -> "Geometry":
        return cls(uses, rails, rows, np.zeros((0, 0, 0)), np.array([0, uses]))


class Arrival(NamedTuple):
    """What a medium makes of some frames. Each array has a row for each frame."""

    samples: Floats32
    true_gains: Floats32
    pilot_samples: Floats32

    @classmethod
    def without_fading(cls, samples: Floats32) -> "Arrival":
        nothing = np.zeros((len(samples), 0), np.float32)
        return cls(samples, nothing, nothing)


@dataclass(frozen=True, eq=False, kw_only=True)
class Medium(ABC):
    """`amplitudes` and `port` have an entry for each layer, in the order user, layer, antenna.

    A frame fills `symbols` symbols of each port: its length, rounded up to whole channel uses.
    """

    amplitudes: Floats32
    port: NDArray[np.int64]
    symbols: int

    # Whether all symbols of a frame meet the same channel. Only the differences between the
    # interleavers then matter, so the first layer needs none.
    is_uniform: ClassVar[bool] = False
    # Signal and noise powers are both divided by this.
    attenuation: ClassVar[float] = 1.0

    @property
    def ports(self) -> int:
        return int(self.port.max()) + 1

    @property
    def gain_count(self) -> int:
        """The real numbers that describe one frame's gains; 0 if they never change."""
        return 0

    @property
    def drawing_bytes(self) -> float:
        """About the memory that drawing one frame's gains takes, besides the gains themselves."""
        return 0.0

    @property
    def received_power(self) -> float:
        """The mean power of one rail of all ports, summed over the antennas."""
        return 1.0

    @property
    def filter_products(self) -> float:
        """About the multiplications that the receiver needs to filter one frame's samples."""
        return 0.0

    @property
    @abstractmethod
    def geometry(self) -> Geometry:
        """The channel as the detectors see it."""

    @abstractmethod
    def sample_count(self, width: int) -> int:
        """The real samples of one frame, if each port's symbols are padded to that width."""

    @abstractmethod
    def carry(
        self, modulate: Modulator, frames: int, width: int, noise: float, rng: np.random.Generator
    ) -> Arrival:
        """Send some frames.

        `modulate` takes an array with `width` symbols for each port. Each real sample has Gaussian
        noise of the variance `noise`.
        """


def gaussian_noise(
    frames: int, samples: int, variance: float, rng: np.random.Generator
) -> Floats32:
    """Real noise samples [frame, sample]."""
    noise = rng.standard_normal(dtype=np.float32, out=aligned_zeros((frames, samples)))
    noise *= np.float32(np.sqrt(variance))
    return noise


def lmmse_products(columns: int, rows: int, uses: int) -> float:
    """About the multiplications of `kernels.lmmse`, for real columns with `rows` rows."""
    return float(uses * columns * rows * (rows + 6))
