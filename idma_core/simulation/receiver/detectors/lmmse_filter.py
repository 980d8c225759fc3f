"""The ESE's LMMSE filter w ∝ R⁻¹g, for fixed antennas and for fading.

It is worked out anew for every channel use, since each use has its own variances. This module fills
a batch of eight uses with the columns and the residual r = y − Σ g·mean, and leaves the algebra to
`kernels.lmmse`. Ports that are cancelled stay out of the batch, so it shrinks as users decode.

Plain twin: `_detect` in crosscheck/plain/link.py.
"""

from typing import NamedTuple

import numpy as np

from ....kernels import lmmse
from ....kernels.doubles import get, larger, narrowed, put, spread, widened
from ....kernels.jit import inlined
from ....kernels.lanes import WIDTH, load, store_first
from ....kernels.stages import Binder, Bound, Implementation
from ...media.medium import Geometry, Medium
from ..signal import Floats32, Signal
from .columns import load_column
from .port_filter import PORT_FILTER, SmallCase

_LEAST_STRENGTH = 1e-30  # of a column, to divide by


class _Lmmse(NamedTuple):
    geometry: Geometry
    batch: lmmse.Batch


def lmmse_filter(medium: Medium) -> Bound:
    return _LMMSE.bind(_new_state(medium.geometry, medium.ports))


def _new_state(geometry: Geometry, ports: int) -> _Lmmse:
    return _Lmmse(geometry, lmmse.batch_for(ports * geometry.rails, geometry.rows))


def _separate(
    state: _Lmmse, signal: Signal, is_open: np.ndarray, residuals: Floats32, variances: Floats32
) -> None:
    geometry, batch = state.geometry, state.batch
    for segment in range(len(geometry.bounds) - 1):
        stop = geometry.bounds[segment + 1]
        for first in range(geometry.bounds[segment], stop, WIDTH):
            columns = _fill_batch(state, signal, segment, first, is_open, residuals, variances)
            lmmse.apply_filter(batch, columns, spread(signal.noise))
            _write_results(state, signal.noise, first, stop - first, is_open, residuals, variances)


@inlined
def _fill_batch(
    state: _Lmmse,
    signal: Signal,
    segment: int,
    first: int,
    is_open: np.ndarray,
    minus_means: Floats32,
    variances: Floats32,
) -> int:
    """Enter the uses from `first` on. Returns how many columns the open ports have."""
    geometry, batch = state.geometry, state.batch
    for row in range(geometry.rows):
        put(batch.residual, row, widened(load(signal.samples, row * geometry.uses + first)))
    column = 0
    for port in range(len(is_open)):
        for rail in range(geometry.rails):
            gains, start = batch.columns[column], rail * geometry.uses + first
            load_column(geometry, signal.gains, segment, first, port, rail, gains)
            minus_mean = widened(load(minus_means[port], start))
            for row in range(geometry.rows):
                put(batch.residual, row, get(batch.residual, row) + get(gains, row) * minus_mean)
            if is_open[port]:
                put(batch.variance, column, larger(widened(load(variances[port], start)), 0))
                column += 1
    return column


@inlined
def _write_results(
    state: _Lmmse,
    noise: float,
    first: int,
    count: int,
    is_open: np.ndarray,
    residuals: Floats32,
    variances: Floats32,
) -> None:
    """Write the equivalent channels of the open ports, for at most `count` uses from `first` on."""
    geometry, batch = state.geometry, state.batch
    column = 0
    for port in range(len(is_open)):
        if not is_open[port]:
            continue
        for rail in range(geometry.rails):
            start = rail * geometry.uses + first
            total_variance = 1 / larger(get(batch.strength, column), _LEAST_STRENGTH)
            residual = get(batch.filtered, column) * total_variance
            store_first(count, residuals[port], start, narrowed(residual))
            store_first(count, variances[port], start, narrowed(total_variance - noise))
            column += 1


def _filters_small_cases(bind: Binder, _like: _Lmmse) -> bool:
    """Fading BPSK at one antenna, fading QPSK at two, and fixed gains at two."""
    for antennas, rails, is_fixed in ((1, 1, False), (2, 2, False), (2, 2, True)):
        case = SmallCase.draw(antennas, rails, is_fixed)
        geometry = Geometry.of_drawn_gains(case.uses, rails, 2 * antennas)
        if is_fixed:
            geometry = geometry._replace(fixed_columns=case.columns[None, ..., 0].copy())
        if not case.is_separated_by(bind(_new_state(geometry, ports=2)), is_lmmse=True):
            return False
    return True


_LMMSE = Implementation("lmmse", PORT_FILTER, _filters_small_cases, separate=_separate)
