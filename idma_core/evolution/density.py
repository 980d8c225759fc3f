"""Discretised density evolution (Chung, Forney, Richardson and Urbanke, 2001) for K users.

The interference is taken to be Gaussian given each symbol's variance, which is what the ESE
assumes; every density is then symmetric. The state is an array of densities, whose rows each
family of decoders defines. Cost: about 10 µs an iteration for each row, and 50 µs besides.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..codes.code import Code, GraphCode
from ..codes.kinds.convolutional import Convolutional
from ..kernels.jit import entry
from ..tables import entry_for
from ..theory.arrays import Floats
from .channels import ESES
from .graph_density import GraphDensities
from .llr_grid import BHATTACHARYYA, POINTS
from .spectrum import SIZE, to_densities, transform
from .system import DECODED_BER, MAX_ITERATIONS, STALLED, History, System
from .trellis_density import TrellisDensities


class Decoders(Protocol):
    """The decoders of some groups, which own so many `rows` of the state."""

    rows: int

    def feed_back(self, state: Floats) -> Floats:
        """The spectrum that each group sends to the ESE."""

    def take(self, channel: Floats, state: Floats) -> Floats:
        """Write the next `state` from the ESE's spectra, and return each group's BER."""

    def by_group(self, state: Floats) -> Floats:
        """One density for each group, to be shown."""


# Each takes the codes of its family, and their repetitions.
FAMILIES: dict[type[Code], Callable[[Any, Sequence[int]], Decoders]] = {
    GraphCode: GraphDensities,
    Convolutional: TrellisDensities,
}


class _Family(NamedTuple):
    decoders: Decoders
    groups: np.ndarray | slice
    rows: slice


class Iteration:
    """A system's step at one SNR. It owns working memory, and serves one thread."""

    def __init__(self, system: System, snr_db: float) -> None:
        channel = system.channel.at(snr_db)
        self._ese, self._groups = entry_for(ESES, channel).densities(channel), len(system.codes)
        self._families, self._rows = [], 0
        for family, build in FAMILIES.items():
            groups = np.flatnonzero([isinstance(code, family) for code in system.codes])
            if len(groups):
                own = build([system.codes[k] for k in groups], system.repeats[groups].tolist())
                chosen = slice(None) if len(groups) == self._groups else groups  # a quicker index
                self._families.append(
                    _Family(own, chosen, slice(self._rows, self._rows + own.rows))
                )
                self._rows += own.rows

    def no_knowledge(self) -> Floats:
        return np.tile(np.eye(POINTS + 1)[0], (self._rows, 1))

    def advance(self, state: Floats, mse: Floats, ber: Floats) -> Floats:
        """Fill in each group's MSE and BER, and return the ESE's spectra."""
        fed_back = np.empty((self._groups, SIZE))
        for decoders, groups, rows in self._families:
            fed_back[groups] = decoders.feed_back(state[rows])
        mse[:] = fed_back @ transform().mse
        channel = self._ese(to_densities(fed_back))
        for decoders, groups, rows in self._families:
            ber[groups] = decoders.take(channel[groups], state[rows])
        return channel

    def ber_alone(self, iterations: int = 20) -> Floats:
        """Each group's, without any interference."""
        channel = self._ese(np.tile(np.eye(POINTS + 1)[-1], (self._groups, 1)))
        state, ber = self.no_knowledge(), np.empty(self._groups)
        for decoders, groups, rows in self._families * iterations:
            decoders.feed_back(state[rows])
            ber[groups] = decoders.take(channel[groups], state[rows])
        return ber.clip(0)

    def by_group(self, state: Floats) -> Floats:
        shown = np.empty((self._groups, POINTS + 1))
        for decoders, groups, rows in self._families:
            shown[groups] = decoders.by_group(state[rows])
        return shown


def evolve_densities(
    system: System, snr_db: float, start: Floats | None = None, iterations: int = MAX_ITERATIONS
) -> History:
    iteration = Iteration(system, snr_db)
    state = iteration.no_knowledge() if start is None else start.copy()
    mse, ber = np.empty((2, iterations, len(system.codes)))
    doubts = np.full(len(state), 2.0)
    for t in range(iterations):
        iteration.advance(state, mse[t], ber[t])
        if _has_ended(state, doubts, ber[t]):
            break
    decoded = bool(ber[t].max() < DECODED_BER)
    return History(decoded, mse[: t + 1].clip(0, 1), ber[: t + 1].clip(0), state)


@entry(fastmath=True)
def _has_ended(state: Floats, before: Floats, ber: Floats) -> bool:
    """Decoded or stalled. `before` keeps each row's Bhattacharyya parameter between calls."""
    moving, decoded = False, True
    for row in range(len(state)):
        doubt = 0.0
        for i in range(POINTS):
            doubt += BHATTACHARYYA[i] * state[row, i]
        moving |= before[row] - doubt > STALLED * doubt * (1 - doubt) + 1e-12
        before[row] = doubt
    for k in range(len(ber)):
        decoded &= ber[k] < DECODED_BER
    return decoded or not moving
