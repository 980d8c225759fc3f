"""Scrambled layers and the channel that adds them.

Every layer sends the all-zero codeword through a scrambler that is drawn afresh for each frame.
The symbols on the channel are then independent and equally likely, as for random messages.

Gray-mapped QPSK with real gains is two BPSK rails at the same SNR, so one real sample for each
code bit describes both modulations.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..scenario import Scenario


class Transmission(NamedTuple):
    gains: NDArray[np.float32]  # [frame, layer, symbol]: amplitude × scrambler
    received: NDArray[np.float32]  # [frame, symbol]


def layer_amplitudes(scenario: Scenario) -> NDArray[np.float32]:
    """√(g/L) for each of the L layers of each user in turn."""
    layers = np.array([user.layers for user in scenario.users])
    return np.repeat(np.sqrt(scenario.powers / layers), layers).astype(np.float32)


def transmit(
    amplitudes: NDArray[np.float32],
    noise: float,
    frames: int,
    length: int,
    rng: np.random.Generator,
) -> Transmission:
    """Draw scramblers, and Gaussian noise of variance `noise`."""
    shape = (frames, len(amplitudes), -(-length // 8))
    flips = np.unpackbits(rng.integers(256, size=shape, dtype=np.uint8), axis=-1, count=length)
    gains = flips * (-2 * amplitudes[:, None])
    gains += amplitudes[:, None]
    received = (rng.standard_normal((frames, length)) * np.sqrt(noise)).astype(np.float32)
    received += gains.sum(axis=1)
    return Transmission(gains, received)
