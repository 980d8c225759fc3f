"""Discretised density evolution (Chung, Forney, Richardson and Urbanke, 2001) for K users.

The interference is taken to be Gaussian given each symbol's variance, which is what the ESE
assumes; every density is then symmetric. The state is the density of each group's
variable-to-check messages. Cost: about 70 µs for each group and iteration.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from ..theory.arrays import Floats
from .llr_grid import BHATTACHARYYA, POINTS, BoxPlus, box_plus_table, check_nodes
from .spectrum import (
    SIZE,
    Transform,
    dot,
    gaussian_spectra,
    mix_rows,
    to_density,
    transform,
    variable_nodes,
)
from .system import DECODED_BER, MAX_ITERATIONS, STALLED, CodeTable, Course, System, noise_at
from .variance_grid import VarianceGrid, others, variance_grid


class Tables(NamedTuple):
    """All that a step needs. `channels[group, node]` is the ESE's spectrum at that variance."""

    counts: np.ndarray
    codes: CodeTable
    box: BoxPlus
    fourier: Transform
    grid: VarianceGrid
    channels: Floats


def tables(system: System, snr_db: float) -> Tables:
    grid = variance_grid(system.powers, noise_at(snr_db))
    channels = gaussian_spectra(system.powers[:, None] / grid.totals)
    return Tables(system.counts, system.code_table(), box_plus_table(), transform(), grid, channels)


def no_knowledge(system: System) -> Floats:
    return np.tile(np.eye(POINTS + 1)[0], (len(system.codes), 1))


def evolve_densities(
    system: System, snr_db: float, start: Floats | None = None, iterations: int = MAX_ITERATIONS
) -> Course:
    state = no_knowledge(system) if start is None else start.copy()
    mse, ber = np.empty((2, iterations, len(state)))
    done = _iterate(tables(system, snr_db), state, mse, ber)
    return Course(bool(ber[done - 1].max() < DECODED_BER), mse[:done], ber[:done], state)


@njit(cache=True, nogil=True)
def step(tables: Tables, state: Floats, mse: Floats, ber: Floats) -> Floats:
    """Advance `state` by one iteration, fill in `mse` and `ber`, and return the ESE's spectra."""
    codes, fourier, groups = tables.codes, tables.fourier, len(state)
    to_checks, to_ese = np.empty((groups, SIZE)), np.empty((groups, SIZE))
    layers = np.empty((groups, len(tables.grid.totals), 1))
    for k in range(groups):
        check = check_nodes(tables.box, codes.check_degrees[k], codes.check_fractions[k], state[k])
        to_checks[k], to_ese[k] = variable_nodes(
            codes.variable_degrees[k],
            codes.variable_fractions[k],
            codes.node_fractions[k],
            mix_rows(check, fourier.forward),
        )
        mse[k] = min(max(dot(fourier.mse, to_ese[k]), 0.0), 1.0)
        layers[k, :, 0] = mix_rows(to_density(fourier.inverse, to_ese[k]), tables.grid.layer[k])
    variances = others(tables.grid, layers, tables.counts)
    channel = np.empty((groups, SIZE))
    for k in range(groups):
        channel[k] = mix_rows(variances[k].ravel(), tables.channels[k])
        state[k] = to_density(fourier.inverse, channel[k] * to_checks[k])
        ber[k] = max(dot(fourier.ber, channel[k] * to_ese[k]), 0.0)
    return channel


@njit(cache=True, nogil=True)
def _iterate(tables: Tables, state: Floats, mse: Floats, ber: Floats) -> int:
    before = np.full(len(state), np.inf)
    for t in range(len(mse)):
        step(tables, state, mse[t], ber[t])
        moving = False
        for k in range(len(state)):
            doubt = dot(BHATTACHARYYA, state[k])
            moving |= before[k] - doubt > STALLED * doubt * (1 - doubt) + 1e-12
            before[k] = doubt
        if not moving or ber[t].max() < DECODED_BER:
            return t + 1
    return len(mse)
