"""Discretised density evolution (Chung, Forney, Richardson and Urbanke, 2001) for K users.

The interference is taken to be Gaussian given each symbol's variance, which is what the ESE
assumes; every density is then symmetric. The state is the density of the variable-to-check
messages, with a row for each edge type of each group; an ensemble has one type.

Cost for each row and iteration: about 70 µs for a plain system, whose whole step is compiled, and
a few times that with several antennas or structured codes.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numba import njit

from ..codes.code import GraphCode
from ..codes.edge_types import EdgeTypes
from ..theory.arrays import Floats
from ..theory.multi_antenna import MultiAntenna
from .llr_grid import BHATTACHARYYA, POINTS, BoxPlus, box_plus_table, check_nodes
from .mimo_ese import mimo_ese, mimo_spectra
from .scalar_ese import ScalarEse, scalar_ese, scalar_spectra
from .spectrum import SIZE, Transform, dot, mix_rows, to_density, transform, variable_nodes
from .system import DECODED_BER, MAX_ITERATIONS, STALLED, CodeTable, History, System
from .typed_density import add_channel, node_sums

# Advances the state, fills in each group's MSE and BER, and returns the ESE's spectra.
Step = Callable[[Floats, Floats, Floats], Floats]


def evolve_densities(
    system: System, snr_db: float, start: Floats | None = None, iterations: int = MAX_ITERATIONS
) -> History:
    state = no_knowledge(system) if start is None else start.copy()
    mse, ber = np.empty((2, iterations, len(system.codes)))
    step, doubts = stepper(system, snr_db), np.full(len(state), np.inf)
    for t in range(iterations):
        step(state, mse[t], ber[t])
        if _has_ended(state, doubts, ber[t]):
            break
    return History(bool(ber[t].max() < DECODED_BER), mse[: t + 1], ber[: t + 1], state)


def no_knowledge(system: System) -> Floats:
    return np.tile(np.eye(POINTS + 1)[0], (sum(len(t.edges) for t in _types(system)), 1))


def by_group(system: System, state: Floats) -> Floats:
    """Each group's density over all of its edges."""
    types = _types(system)
    return np.array([t.edges @ rows for t, rows in zip(types, _rows(types, state), strict=True)])


def stepper(system: System, snr_db: float) -> Step:
    box, fourier, channel = box_plus_table(), transform(), system.channel.at(snr_db)
    if system.is_plain:
        return partial(_plain_step, scalar_ese(system, snr_db), system.code_table, box, fourier)
    if isinstance(channel, MultiAntenna):
        ese = partial(mimo_spectra, mimo_ese(channel))
    else:
        ese = partial(scalar_spectra, scalar_ese(system, snr_db))
    types = _types(system)
    sent = np.array([[t.nodes @ t.copies] for t in types])

    def step(state: Floats, mse: Floats, ber: Floats) -> Floats:
        rows = _rows(types, state)
        sums = [node_sums(t, box, fourier, own) for t, own in zip(types, rows, strict=True)]
        to_ese = np.array([own.whole[1] for own in sums]) / sent
        mse[:] = np.clip(to_ese @ fourier.mse, 0, 1)
        spectra = ese(np.array([to_density(fourier.inverse, spectrum) for spectrum in to_ese]))
        ber[:] = [add_channel(fourier, *own) for own in zip(sums, spectra, rows, strict=True)]
        return spectra

    return step


def _types(system: System) -> list[EdgeTypes]:
    return [code.edge_types() for code in system.codes if isinstance(code, GraphCode)]


def _rows(types: list[EdgeTypes], state: Floats) -> list[Floats]:
    return np.split(state, np.cumsum([len(t.edges) for t in types[:-1]], dtype=int))


@njit(cache=True, nogil=True)
def _plain_step(
    ese: ScalarEse,
    codes: CodeTable,
    box: BoxPlus,
    fourier: Transform,
    state: Floats,
    mse: Floats,
    ber: Floats,
) -> Floats:
    groups, extrinsic = len(state), np.empty_like(state)
    to_checks, to_ese = np.empty((groups, SIZE)), np.empty((groups, SIZE))
    for k in range(groups):
        check = check_nodes(box, codes.check_degrees[k], codes.check_fractions[k], state[k])
        to_checks[k], to_ese[k] = variable_nodes(
            codes.variable_degrees[k],
            codes.variable_fractions[k],
            codes.node_fractions[k],
            mix_rows(check, fourier.forward),
        )
        mse[k] = min(max(dot(fourier.mse, to_ese[k]), 0.0), 1.0)
        extrinsic[k] = to_density(fourier.inverse, to_ese[k])
    channel = scalar_spectra(ese, extrinsic)
    for k in range(groups):
        state[k] = to_density(fourier.inverse, channel[k] * to_checks[k])
        ber[k] = max(dot(fourier.ber, channel[k] * to_ese[k]), 0.0)
    return channel


@njit(cache=True, nogil=True)
def _has_ended(state: Floats, before: Floats, ber: Floats) -> bool:
    """Decoded or stalled. `before` keeps each row's Bhattacharyya parameter between calls."""
    moving = False
    for row in range(len(state)):
        doubt = dot(BHATTACHARYYA, state[row])
        moving |= before[row] - doubt > STALLED * doubt * (1 - doubt) + 1e-12
        before[row] = doubt
    return not moving or ber.max() < DECODED_BER
