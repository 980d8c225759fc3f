"""The ESE's LMMSE filter w ∝ R⁻¹g, for fixed antennas and for fading.

It is worked out anew for every channel use, since each use has its own variances. Both filters fill
a batch of uses with the residual r = y − Σ g·mean, and leave the algebra to `kernels.lmmse`. Column
c is rail c % rails of port c // rails, and a port's symbols are laid out [rail][use].

Plain twin: `_detect` in crosscheck/plain/link.py.
"""

from typing import NamedTuple

import numpy as np

from ....kernels import lmmse
from ....kernels.jit import kernel
from ....kernels.stages import Binder, Bound, Implementation
from ....theory.arrays import Floats
from ...media.fading import FadingGains
from ...media.fixed_antennas import FixedAntennas
from ..signal import Floats32, Signal
from .port_filter import PORT_FILTER, SmallCase

_BATCH_USES = 64  # enough to vectorise over, and few enough to stay in the cache


class _Fixed(NamedTuple):
    columns: Floats  # [segment, column, real dimension]
    bounds: np.ndarray  # the first use of each segment, and then the number of uses
    batch: lmmse.Batch


class _Fading(NamedTuple):
    uses: int
    rails: int
    columns: Floats  # working memory [column, real dimension, use of the batch]
    batch: lmmse.Batch


def fixed_lmmse(medium: FixedAntennas) -> Bound:
    return _FIXED.bind(_fixed_state(medium.columns, medium.bounds))


def fading_lmmse(medium: FadingGains) -> Bound:
    return _FADING.bind(_fading_state(medium.uses, medium.rails, medium.ports, medium.rows))


def _fixed_state(columns: Floats, bounds: np.ndarray) -> _Fixed:
    return _Fixed(columns, bounds, lmmse.batch_for(columns, _BATCH_USES))


def _fading_state(uses: int, rails: int, ports: int, rows: int) -> _Fading:
    columns = np.zeros((ports * rails, rows, _BATCH_USES))
    return _Fading(uses, rails, columns, lmmse.batch_for(columns[..., 0], _BATCH_USES))


def _separate_fixed(
    state: _Fixed, signal: Signal, residuals: Floats32, variances: Floats32
) -> None:
    uses, batch = state.bounds[-1], state.batch
    for segment in range(len(state.columns)):
        columns, stop = state.columns[segment], state.bounds[segment + 1]
        for first in range(state.bounds[segment], stop, _BATCH_USES):
            count = min(_BATCH_USES, stop - first)
            for row in range(columns.shape[1]):
                residual, samples = batch.residual[row], signal.samples[row * uses + first :]
                for use in range(count):
                    residual[use] = samples[use]
                for column in range(len(columns)):
                    port, rail = divmod(column, 2)
                    gain, minus_mean = columns[column, row], residuals[port, rail * uses + first :]
                    for use in range(count):
                        residual[use] += gain * minus_mean[use]
            _filter_batch(columns, batch, signal.noise, residuals, variances, first, count, uses)


def _separate_fading(
    state: _Fading, signal: Signal, residuals: Floats32, variances: Floats32
) -> None:
    """The in-phase rail has the column (Re h, Im h), and the quadrature rail (−Im h, Re h)."""
    uses, columns, batch = state.uses, state.columns, state.batch
    rows = columns.shape[1]
    for first in range(0, uses, _BATCH_USES):
        count = min(_BATCH_USES, uses - first)
        for row in range(rows):
            residual, samples = batch.residual[row], signal.samples[row * uses + first :]
            for use in range(count):
                residual[use] = samples[use]
            for column in range(len(columns)):
                port, rail = divmod(column, state.rails)
                part = row ^ rail  # the quadrature rail swaps the two parts of each antenna
                sign = -1.0 if rail == 1 and row % 2 == 0 else 1.0
                gains = signal.gains[(port * rows + part) * uses + first :]
                entries, minus_mean = columns[column, row], residuals[port, rail * uses + first :]
                for use in range(count):
                    entries[use] = sign * gains[use]
                    residual[use] += entries[use] * minus_mean[use]
        _filter_batch(columns, batch, signal.noise, residuals, variances, first, count, uses)


@kernel
def _filter_batch(
    columns: Floats,
    batch: lmmse.Batch,
    noise: float,
    residuals: Floats32,
    variances: Floats32,
    first: int,
    count: int,
    uses: int,
) -> None:
    """Replace the ports' sums for `count` uses from `first` on, whose r is in the `batch`."""
    rails = len(columns) // len(residuals)
    for column in range(len(columns)):
        port, rail = divmod(column, rails)
        target, variance = batch.variance[column], variances[port, rail * uses + first :]
        for use in range(count):
            target[use] = max(variance[use], 0.0)
    lmmse.apply_filter(columns, noise, batch, count)
    for column in range(len(columns)):
        port, rail = divmod(column, rails)
        start = rail * uses + first
        residual, variance = residuals[port, start:], variances[port, start:]
        strength, filtered = batch.strength[column], batch.filtered[column]  # gᵀR⁻¹g and gᵀR⁻¹r
        for use in range(count):
            total_variance = 1 / strength[use]
            residual[use] = filtered[use] * total_variance
            variance[use] = total_variance - noise


def _filters_fixed_gains(bind: Binder, _like: _Fixed) -> bool:
    case = SmallCase.draw(antennas=2, rails=2, is_fixed=True)
    columns = np.ascontiguousarray(case.columns[None, ..., 0])
    state = _fixed_state(columns, np.array([0, case.uses]))
    return case.is_separated_by(bind(state), is_lmmse=True)


def _filters_fading(bind: Binder, _like: _Fading) -> bool:
    """BPSK at one antenna, and QPSK at two."""
    for antennas, rails in ((1, 1), (2, 2)):
        case = SmallCase.draw(antennas, rails)
        state = _fading_state(case.uses, rails, ports=2, rows=2 * antennas)
        if not case.is_separated_by(bind(state), is_lmmse=True):
            return False
    return True


_FIXED = Implementation("fixed_lmmse", PORT_FILTER, _filters_fixed_gains, separate=_separate_fixed)
_FADING = Implementation("fading_lmmse", PORT_FILTER, _filters_fading, separate=_separate_fading)
