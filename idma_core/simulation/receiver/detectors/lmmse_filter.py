"""The ESE's LMMSE filter w ∝ R⁻¹g, for fixed antennas and for fading.

It is worked out anew for every channel use, since each use has its own variances. This module fills
a batch of eight uses with the columns and the residual r = y − Σ g·mean, and leaves the algebra to
`kernels.lmmse`. A closed port is taken out of the samples and stays out of the batch, so the cost
shrinks as users decode.

A *port* is the sum of the layers on one transmit antenna, and a real column g carries its I or Q
rail. R is the covariance of r. A port is *closed* once all its layers are cancelled, and
`closed_for` counts the passes begun since. `get` and `put` index arrays of SIMD vectors, and `like`
converts to an array's precision.

Plain twin: `_detect` in crosscheck/plain/link.py.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from ....kernels import lmmse
from ....kernels.doubles import get, larger, like, put, real_vectors
from ....kernels.jit import inlined
from ....kernels.lanes import WIDTH, load, store_first
from ....kernels.memory import padded
from ....kernels.stages import Binder, Bound, Implementation
from ....theory.arrays import Floats
from ...media.medium import Geometry, Medium
from ..signal import Floats32, Signal, estimation_noise_at
from .columns import Uses, add_column, load_column, load_samples
from .interface import Setting
from .port_filter import PORT_FILTER, SmallCase

_LEAST_STRENGTH = 1e-30  # of a column's gᵀR⁻¹g, to divide by
_UNROLLED_ROWS = 4  # those of two antennas, for which the loops would cost more than the sums
_ANY_ROWS = 0
# Over all antennas. Up to here, float32 leaves an LLR right to about one part in 10,000.
_HIGHEST_FLOAT32_SNR = 300


class _Lmmse(NamedTuple):
    geometry: Geometry
    batch: lmmse.Batch
    cleaned: Floats  # vectors [batch of uses, row]: the samples less all closed ports


def lmmse_filter(medium: Medium, setting: Setting) -> Bound:
    geometry = medium.geometry
    is_float32 = setting.may_round and medium.received_power < _HIGHEST_FLOAT32_SNR * setting.noise
    state = _new_state(geometry, medium.ports, np.float32 if is_float32 else np.float64)
    is_unrolled = is_float32 and geometry.rows == _UNROLLED_ROWS
    return _FILTERS[_UNROLLED_ROWS if is_unrolled else _ANY_ROWS].bind(state)


def _new_state(geometry: Geometry, ports: int, dtype: DTypeLike) -> _Lmmse:
    batches = padded(geometry.uses) // WIDTH + len(geometry.bounds)  # each segment starts anew
    batch = lmmse.batch_for(ports * geometry.rails, geometry.rows, dtype)
    return _Lmmse(geometry, batch, real_vectors(batches, geometry.rows, dtype=dtype))


@inlined
def _separate(
    state: _Lmmse,
    signal: Signal,
    passes: int,
    closed_for: np.ndarray,
    residuals: Floats32,
    variances: Floats32,
) -> None:
    """Turn each open port's `residuals` and `variances` into those of its filtered channel.

    They come in as minus the port's means, and as its own variances.
    """
    geometry, number = state.geometry, 0
    starts_anew = passes == 0 or len(signal.estimation_noise) > 0  # estimated gains may change
    for segment in range(len(geometry.bounds) - 1):
        stop = geometry.bounds[segment + 1]
        for first in range(geometry.bounds[segment], stop, WIDTH):
            cleaned, uses = state.cleaned[number], Uses(segment, first)
            _clean_samples(state, signal, uses, starts_anew, closed_for, residuals, cleaned)
            columns = _fill_batch(state, signal, uses, closed_for, residuals, variances, cleaned)
            noise = signal.noise + like(cleaned, estimation_noise_at(signal, first))
            lmmse.apply_filter(state.batch, columns, geometry.rows, noise)
            _write_results(
                state, signal.noise, first, stop - first, closed_for, residuals, variances
            )
            number += 1


@inlined
def _clean_samples(
    state: _Lmmse,
    signal: Signal,
    uses: Uses,
    starts_anew: bool,
    closed_for: np.ndarray,
    minus_means: Floats32,
    cleaned: Floats,
) -> None:
    """Take the ports that have just closed out of `cleaned[row]`; or all, out of the samples."""
    geometry, gains = state.geometry, state.batch.columns[0]
    if starts_anew:
        load_samples(geometry, signal.samples, uses, cleaned)
    for port in range(len(closed_for)):
        has_just_closed = closed_for[port] == 1
        if has_just_closed or (starts_anew and closed_for[port] > 0):
            for rail in range(geometry.rails):
                load_column(geometry, signal.gains, uses, port, rail, gains)
                minus_mean = load(minus_means[port], rail * geometry.uses + uses.first)
                add_column(geometry, cleaned, gains, like(cleaned, minus_mean))


@inlined
def _fill_batch(
    state: _Lmmse,
    signal: Signal,
    uses: Uses,
    closed_for: np.ndarray,
    minus_means: Floats32,
    variances: Floats32,
    cleaned: Floats,
) -> int:
    """Enter the open ports and the residual. Returns the number of columns."""
    geometry, batch = state.geometry, state.batch
    for row in range(geometry.rows):
        put(batch.residual, row, get(cleaned, row))
    column = 0
    for port in range(len(closed_for)):
        if closed_for[port] > 0:
            continue
        for rail in range(geometry.rails):
            gains, start = batch.columns[column], rail * geometry.uses + uses.first
            load_column(geometry, signal.gains, uses, port, rail, gains)
            add_column(
                geometry, batch.residual, gains, like(cleaned, load(minus_means[port], start))
            )
            put(batch.variance, column, larger(like(cleaned, load(variances[port], start)), 0))
            column += 1
    return column


@inlined
def _write_results(
    state: _Lmmse,
    noise: float,
    first: int,
    count: int,
    closed_for: np.ndarray,
    residuals: Floats32,
    variances: Floats32,
) -> None:
    """Write the equivalent channels of the open ports, for at most `count` uses from `first` on."""
    geometry, batch = state.geometry, state.batch
    column = 0
    for port in range(len(closed_for)):
        if closed_for[port] > 0:
            continue
        for rail in range(geometry.rails):
            start = rail * geometry.uses + first
            total_variance = 1 / larger(get(batch.strength, column), _LEAST_STRENGTH)
            residual = get(batch.filtered, column) * total_variance
            store_first(count, residuals[port], start, like(residuals, residual))
            store_first(count, variances[port], start, like(variances, total_variance - noise))
            column += 1


def _implement(fixed_rows: int) -> Implementation:
    """The filter for `fixed_rows` rows, which are then a constant to LLVM, or for `_ANY_ROWS`."""
    is_unrolled = fixed_rows != _ANY_ROWS

    def separate(
        state: _Lmmse,
        signal: Signal,
        passes: int,
        closed_for: np.ndarray,
        residuals: Floats32,
        variances: Floats32,
    ) -> None:
        uses, rails, rows, fixed_columns, bounds = state.geometry
        geometry = Geometry(uses, rails, fixed_rows if is_unrolled else rows, fixed_columns, bounds)
        known = _Lmmse(geometry, state.batch, state.cleaned)
        _separate(known, signal, passes, closed_for, residuals, variances)

    def filters_small_cases(bind: Binder, state: _Lmmse) -> bool:
        """The known-answer test: fading BPSK, fading QPSK, and fixed gains."""
        antennas = fixed_rows // 2 if is_unrolled else 3
        for rails, is_fixed in ((1, False), (2, False), (2, True)):
            case = SmallCase.draw(antennas, rails, is_fixed)
            geometry = Geometry.of_drawn_gains(case.uses, rails, 2 * antennas)
            if is_fixed:
                geometry = geometry._replace(fixed_columns=case.columns[None, ..., 0].copy())
            small = _new_state(geometry, ports=2, dtype=state.cleaned.dtype)
            if not case.is_separated_by(bind(small), is_lmmse=True):
                return False
        return True

    name = f"lmmse_of_{fixed_rows}_rows" if is_unrolled else "lmmse_of_any_rows"
    return Implementation(name, PORT_FILTER, filters_small_cases, separate=separate)


_FILTERS = {rows: _implement(rows) for rows in (_UNROLLED_ROWS, _ANY_ROWS)}
