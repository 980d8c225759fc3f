"""The joint EXIT recursion: the ESE (3b) and every decoder's (25), (26) and (30), in turn.

Every message is taken to be Gaussian, and the ESE to use each user's average MSE. The state is
the SNR of each group's check messages; a code with only a DEC curve follows that instead.
Cost: a few microseconds an iteration.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from ..codes.ensemble import Ensemble
from ..kernels import lmmse
from ..theory.arrays import Floats
from ..theory.mmse import entropy_table, mmse_inverse, mmse_table
from ..theory.multi_antenna import MultiAntenna
from .curves import code_curve
from .lookup import exponent_at, snr_at
from .system import DECODED_BER, MAX_ITERATIONS, STALLED, CodeTable, History, System, padded_rows


class _Curves(NamedTuple):
    """For each code that is no ensemble, its extrinsic SNR against its input SNR."""

    points: np.ndarray
    snr: Floats
    extrinsic: Floats


class _Ese(NamedTuple):
    """With one antenna there are no `columns`, and with several no `powers`."""

    noise: float
    counts: np.ndarray
    powers: Floats
    columns: Floats
    owners: np.ndarray


def evolve_exit(
    system: System, snr_db: float, start: Floats | None = None, iterations: int = MAX_ITERATIONS
) -> History:
    state = np.zeros(len(system.codes)) if start is None else start.copy()
    mse, ber = np.empty((2, iterations, len(state)))
    channel, columns = system.channel.at(snr_db), np.empty((0, 0))
    if isinstance(channel, MultiAntenna):
        columns, owners = lmmse.real_columns(channel.columns), np.repeat(channel.owners, 2)
        ese = _Ese(channel.noise, system.counts, np.empty(0), columns, owners)
    else:
        ese = _Ese(channel.noise, system.counts, system.powers, columns, np.empty(0, np.intp))
    decoders = system.code_table, _curves(system), entropy_table(), mmse_table()
    done = _iterate(ese, lmmse.batch_for(columns, 1), *decoders, state, mse, ber)
    return History(bool(ber[done - 1].max() < DECODED_BER), mse[:done], ber[:done], state)


def _curves(system: System) -> _Curves:
    curves = [None if isinstance(code, Ensemble) else code_curve(code) for code in system.codes]
    snr = [curve.snr if curve else np.empty(0) for curve in curves]
    extrinsic = [mmse_inverse(curve.mse) if curve else np.empty(0) for curve in curves]
    return _Curves(np.array([len(row) for row in snr]), padded_rows(snr), padded_rows(extrinsic))


@njit(cache=True, nogil=True)
def _ese_snr(ese: _Ese, batch: lmmse.Batch, v: Floats, snr: Floats) -> None:
    """`Channel.ese_snr`, compiled."""
    if len(ese.powers):
        total = 0.0
        for k in range(len(v)):
            total += ese.powers[k] * ese.counts[k] * v[k]
        for k in range(len(v)):
            snr[k] = ese.powers[k] / (max(total - ese.powers[k] * v[k], 0.0) + ese.noise)
        return
    for column, k in enumerate(ese.owners):
        batch.variance[column, 0] = v[k]
    lmmse.apply_filter(ese.columns, ese.noise, batch, 1)
    for k in range(len(v)):
        total, columns = 0.0, 0
        for column, owner in enumerate(ese.owners):
            if owner == k:
                total, columns = total + batch.strength[column, 0], columns + 1
        snr[k] = 1 / max(ese.counts[k] * columns / total - v[k], ese.noise)


@njit(cache=True, nogil=True)
def _follow_curve(curves: _Curves, k: int, snr: float) -> float:
    i = np.searchsorted(curves.snr[k, : curves.points[k]], snr, side="right")
    if i == curves.points[k]:
        return 1e3
    part = (snr - curves.snr[k, i - 1]) / (curves.snr[k, i] - curves.snr[k, i - 1])
    return (1 - part) * curves.extrinsic[k, i - 1] + part * curves.extrinsic[k, i]


@njit(cache=True, nogil=True)
def _decoder_step(codes: CodeTable, k: int, entropy: Floats, check: float, snr: float) -> float:
    left = 0.0
    for i, degree in enumerate(codes.variable_degrees[k]):
        if degree:
            total = (degree - 1) * check + snr
            left += codes.variable_fractions[k, i] * math.exp(-exponent_at(entropy, total))
    dual = snr_at(entropy, -math.log1p(-min(left, 1 - 1e-16)))
    left = 0.0
    for j, degree in enumerate(codes.check_degrees[k]):
        if degree:
            left -= codes.check_fractions[k, j] * math.expm1(
                -exponent_at(entropy, (degree - 1) * dual)
            )
    return snr_at(entropy, -math.log(max(left, 1e-300)))


@njit(cache=True, nogil=True)
def _read_out(
    codes: CodeTable, k: int, mmse: Floats, check: float, snr: float
) -> tuple[float, float]:
    mse = ber = 0.0
    for i, degree in enumerate(codes.variable_degrees[k]):
        if degree:
            mse += codes.node_fractions[k, i] * math.exp(-exponent_at(mmse, degree * check))
            ber += codes.node_fractions[k, i] * math.erfc(math.sqrt((degree * check + snr) / 2)) / 2
    return mse, ber


@njit(cache=True, nogil=True)
def _iterate(
    ese: _Ese,
    batch: lmmse.Batch,
    codes: CodeTable,
    curves: _Curves,
    entropy: Floats,
    mmse: Floats,
    check: Floats,
    mse: Floats,
    ber: Floats,
) -> int:
    v = np.array([_read_out(codes, k, mmse, check[k], 0.0)[0] for k in range(len(check))])
    offered = np.empty(len(check))
    for t in range(len(mse)):
        _ese_snr(ese, batch, v, offered)
        moving = False
        for k, snr in enumerate(offered):
            if curves.points[k]:
                better = _follow_curve(curves, k, snr)
            else:
                better = _decoder_step(codes, k, entropy, check[k], snr)
            moving |= better > check[k] * (1 + STALLED)
            check[k] = better
            v[k], ber[t, k] = _read_out(codes, k, mmse, better, snr)
        mse[t] = v
        if not moving or ber[t].max() < DECODED_BER:
            return t + 1
    return len(mse)
