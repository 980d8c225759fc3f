"""Discretised density evolution (Chung, Forney, Richardson and Urbanke, 2001) for K users.

The interference is taken to be Gaussian given each symbol's variance, which is what the ESE
assumes; every density is then symmetric. The state is an array of densities, whose rows each
family of decoders defines. Cost: about 10 µs an iteration for each row, and 50 µs besides.

A group is the layers that fare alike. A density holds the masses of an LLR's magnitude on a grid,
with the last at infinity. A spectrum is its Fourier transform, in which adding LLRs is a product.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..codes.code import Code, GraphCode
from ..codes.kinds.convolutional import Convolutional
from ..errors import InputError
from ..kernels.jit import entry
from ..tables import entry_for
from ..theory.arrays import Floats
from .channels import ESES
from .graph_density import GraphDensities
from .llr_grid import BHATTACHARYYA, POINTS
from .spectrum import SIZE, to_densities, transform
from .system import DECODED_BER, MAX_ITERATIONS, STALLED, History, System
from .trellis_density import TrellisDensities

_ROUNDING = 1e-12  # a fall of a Bhattacharyya parameter that is no progress
_ITERATIONS_ALONE = 20  # for the BER without interference; chosen by trial


class Decoders(Protocol):
    """The decoders of some groups, whose messages take up `rows` rows of the state."""

    rows: int

    def feed_back(self, state: Floats) -> Floats:
        """The spectrum that each group sends to the ESE."""

    def take(self, ese_spectra: Floats, state: Floats) -> Floats:
        """Write the next `state` from the ESE's spectra, and return each group's BER."""

    def by_group(self, state: Floats) -> Floats:
        """One density for each group, to be shown."""


# Each takes the codes of its family, and their repetitions. A code belongs to its own class or to
# its nearest base class here. The state has the families' rows in this order.
FAMILIES: dict[type[Code], Callable[[Any, Sequence[int]], Decoders]] = {
    GraphCode: GraphDensities,
    Convolutional: TrellisDensities,
}


class _Family(NamedTuple):
    """The decoders of one family, the groups that they serve, and their rows of the state."""

    decoders: Decoders
    groups: np.ndarray | slice
    rows: slice


class Iteration:
    """One ESE pass and `system.inner` iterations of every decoder, at one SNR.

    It owns working memory, and serves one thread.
    """

    def __init__(self, system: System, snr_db: float) -> None:
        channel = system.channel.at(snr_db)
        self._ese = entry_for(ESES, channel).densities(channel)  # from densities to spectra
        self._group_count, self._inner = len(system.codes), system.inner
        self._families: list[_Family] = []
        self._row_count = 0
        family_of = [_family_of(system, group) for group in range(self._group_count)]
        for family, build in FAMILIES.items():
            groups = np.flatnonzero([chosen is family for chosen in family_of])
            if len(groups) == 0:
                continue
            codes = [system.codes[group] for group in groups]
            decoders = build(codes, system.repeats[groups].tolist())
            index = slice(None) if len(groups) == self._group_count else groups  # slices are quick
            rows = slice(self._row_count, self._row_count + decoders.rows)
            self._families.append(_Family(decoders, index, rows))
            self._row_count += decoders.rows

    def initial_state(self) -> Floats:
        """The state before the first iteration, in which every LLR is 0."""
        state = np.zeros((self._row_count, POINTS + 1))
        state[:, 0] = 1.0
        return state

    def advance(self, state: Floats, mse: Floats, ber: Floats) -> Floats:
        """Step `state` in place, fill in each group's MSE and BER, and return the ESE's spectra."""
        fed_back = np.empty((self._group_count, SIZE))
        for decoders, groups, rows in self._families:
            fed_back[groups] = decoders.feed_back(state[rows])
        mse[:] = fed_back @ transform().mse
        ese_spectra = self._ese(to_densities(fed_back))
        for decoders, groups, rows in self._families:
            ber[groups] = decoders.take(ese_spectra[groups], state[rows])
            for _ in range(self._inner - 1):
                decoders.feed_back(state[rows])
                decoders.take(ese_spectra[groups], state[rows])
        return ese_spectra

    def ber_alone(self) -> Floats:
        """Each group's BER after decoding without any interference."""
        certain = np.zeros((self._group_count, POINTS + 1))
        certain[:, POINTS] = 1.0
        ese_spectra = self._ese(certain)
        state = self.initial_state()
        ber = np.empty(self._group_count)
        for _ in range(_ITERATIONS_ALONE):
            for decoders, groups, rows in self._families:
                decoders.feed_back(state[rows])
                ber[groups] = decoders.take(ese_spectra[groups], state[rows])
        return ber.clip(0)

    def by_group(self, state: Floats) -> Floats:
        """One density for each group, to be shown."""
        densities = np.empty((self._group_count, POINTS + 1))
        for decoders, groups, rows in self._families:
            densities[groups] = decoders.by_group(state[rows])
        return densities


def _family_of(system: System, group: int) -> type[Code]:
    """The key of `FAMILIES` that is the class of the group's code, or else its nearest base."""
    code = system.codes[group]
    if not isinstance(code, tuple(FAMILIES)):
        user = system.group_of.tolist().index(group)
        raise InputError(
            f"users[{user}].code",
            f"density evolution does not cover this kind of code ({code.short_name}); "
            "use the EXIT estimate",
        )
    return entry_for({family: family for family in FAMILIES}, code)


def evolve_densities(
    system: System, snr_db: float, start: Floats | None = None, iterations: int = MAX_ITERATIONS
) -> History:
    """Run from no knowledge, or from the state `start`, until decoded or stalled."""
    iteration = Iteration(system, snr_db)
    state = iteration.initial_state() if start is None else start.copy()
    mse, ber = np.empty((2, iterations, len(system.codes)))
    last_bhattacharyya = np.full(len(state), 2.0)  # above any, so the first iteration is progress
    for t in range(iterations):
        iteration.advance(state, mse[t], ber[t])
        if _has_ended(state, last_bhattacharyya, ber[t]):
            break
    decoded = bool(ber[t].max() < DECODED_BER)
    return History(decoded, mse[: t + 1].clip(0, 1), ber[: t + 1].clip(0), state)


@entry(fastmath=True)
def _has_ended(state: Floats, last_bhattacharyya: Floats, ber: Floats) -> bool:
    """Whether every group's `ber` counts as decoded, or no row of `state` has made progress.

    Progress is a fall of the row's Bhattacharyya parameter B = E sech(L/2) by over
    `STALLED`·B(1 − B). `last_bhattacharyya` keeps each row's B between calls. Its reference is
    `test_a_run_ends_once_decoded_or_stalled` in tests/evolution/test_kernels.py.
    """
    moving = False
    for row in range(len(state)):
        bhattacharyya = 0.0
        for i in range(POINTS):
            bhattacharyya += BHATTACHARYYA[i] * state[row, i]
        fall = last_bhattacharyya[row] - bhattacharyya
        moving |= fall > STALLED * bhattacharyya * (1 - bhattacharyya) + _ROUNDING
        last_bhattacharyya[row] = bhattacharyya
    decoded = True
    for group in range(len(ber)):
        decoded &= ber[group] < DECODED_BER
    return decoded or not moving
