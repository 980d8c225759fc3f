"""The table of the kinds of channel, and the choice of the one that a scenario describes."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats, as_real
from .channel import Channel
from .ergodic import Ergodic
from .fading import Fading
from .multi_antenna import Complexes, MultiAntenna
from .rayleigh import Rayleigh
from .single_antenna import Phased, SingleAntenna

_ALIGNED = 1e-9  # the sine of an angle that counts as zero


class Description(NamedTuple):
    """What a scenario says of its channel. It has fixed `matrices`, a fading `law`, or neither.

    `powers` sum to 1. `rails` is the number of real dimensions in a symbol: 2 for QPSK, 1 for BPSK.
    """

    powers: Floats
    layers: Floats
    rails: int
    matrices: Sequence[Complexes]
    law: Fading | None

    def at_one_antenna(self) -> dict[str, Any]:
        """The fields of a channel in which each user has one antenna, with the received powers."""
        received, gain = self.powers, 1.0
        if self.matrices:
            received = self.powers * np.abs([h[0, 0] for h in self.matrices]) ** 2
            gain = float(received.sum())
        return {
            "powers": received / gain,
            "gain": gain,
            "layers": self.layers,
            "antennas": np.ones(len(self.powers)),
            "rails": self.rails,
        }


def build_channel(
    powers: Floats,
    layers: Floats,
    rails: int,
    matrices: Sequence[Complexes] = (),
    law: Fading | None = None,
) -> Channel:
    """The channel of the first entry of `CHANNELS` that takes this description."""
    description = Description(powers, layers, rails, matrices, law)
    for build in CHANNELS:
        channel = build(description)
        if channel is not None:
            return channel
    raise LookupError("no entry of CHANNELS takes this description")


def spans_both_rails(matrices: Sequence[Complexes]) -> bool:
    """Whether real symbols reach both rails of some receive antenna, whatever its phase."""
    if not matrices:
        return False
    rows = np.hstack(matrices)
    strongest = np.take_along_axis(rows, np.abs(rows).argmax(axis=1)[:, None], axis=1)
    derotated = rows * strongest.conj()
    return bool((np.abs(derotated.imag) > _ALIGNED * np.abs(derotated)).any())


def _multi_antenna(description: Description) -> Channel | None:
    """The channel for several antennas, or BPSK on complex gains, whose rails act as antennas."""
    matrices = description.matrices
    if description.rails == 1 and spans_both_rails(matrices):
        matrices = [as_real(matrix, axis=0) for matrix in matrices]
    if all(matrix.size == 1 for matrix in matrices):
        return None
    return MultiAntenna.of(matrices, description.powers, description.layers, description.rails)


def _fading(description: Description) -> Channel | None:
    """The channel for gains that follow a law."""
    law = description.law
    users = len(description.powers)
    if law is None:
        return None
    if not law.moves_region(description.rails, users):  # the capacity region is that of real gains
        return Phased(law=law, **description.at_one_antenna())
    has_closed_form = law.model == "rayleigh" and (description.rails == 2 or users == 1)
    kind = Rayleigh if has_closed_form else Ergodic
    return kind(members=np.ones(users, np.int64), law=law, **description.at_one_antenna())


def _fixed_phases(description: Description) -> Channel | None:
    """The channel for complex gains at one antenna.

    A quarter turn only swaps the rails, and does not count as a phase.
    """
    if not description.matrices:
        return None
    gains = np.array([matrix[0, 0] for matrix in description.matrices])
    phases = np.angle(gains / gains[0])
    if np.abs(np.sin(2 * phases)).max() <= _ALIGNED:
        return None
    law = Fading(model="phase", coherence="frame")
    return Phased(law=law, phases=phases, **description.at_one_antenna())


def _real_gains(description: Description) -> Channel:
    """The Gaussian multiple-access channel, which takes every description that is left."""
    return SingleAntenna(**description.at_one_antenna())


# Each gives its channel, or `None` to leave the description to those after it.
CHANNELS: list[Callable[[Description], Channel | None]] = [
    _multi_antenna,
    _fading,
    _fixed_phases,
    _real_gains,
]
