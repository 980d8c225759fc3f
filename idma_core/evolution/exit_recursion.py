"""The joint EXIT recursion: the ESE (3b) and every decoder's (25), (26) and (30), in turn.

Every message is taken to be Gaussian, and the ESE to use each user's average MSE. The state is
the SNR of each group's check messages. Cost: a few microseconds an iteration.
"""

import math

import numpy as np
from numba import njit

from ..theory.arrays import Floats
from ..theory.mmse import MAX_SNR, MIN_SNR, entropy_table, mmse_table
from .system import DECODED_BER, MAX_ITERATIONS, STALLED, CodeTable, Course, System, noise_at

_FIRST, _SPAN = math.log(MIN_SNR), math.log(MAX_SNR / MIN_SNR)


def evolve_exit(
    system: System, snr_db: float, start: Floats | None = None, iterations: int = MAX_ITERATIONS
) -> Course:
    state = np.zeros(len(system.codes)) if start is None else start.copy()
    mse, ber = np.empty((2, iterations, len(state)))
    channel = system.powers, system.counts, noise_at(snr_db)
    done = _iterate(*channel, system.code_table(), entropy_table(), mmse_table(), state, mse, ber)
    return Course(bool(ber[done - 1].max() < DECODED_BER), mse[:done], ber[:done], state)


@njit(cache=True, nogil=True)
def _exponent(table: Floats, snr: float) -> float:
    """−log p at `snr`, from a table of `theory.mmse`."""
    floor = min(max(snr, MIN_SNR), MAX_SNR)
    place = (math.log(floor) - _FIRST) / _SPAN * (len(table) - 1)
    i = min(max(int(place), 0), len(table) - 2)
    return math.exp(table[i] + (table[i + 1] - table[i]) * (place - i)) * min(snr / floor, 1.0)


@njit(cache=True, nogil=True)
def _snr(table: Floats, exponent: float) -> float:
    """The inverse of `_exponent`."""
    if exponent <= math.exp(table[0]):
        return MIN_SNR * max(exponent, 0.0) / math.exp(table[0])
    level = min(math.log(exponent), table[-1])
    i = min(max(np.searchsorted(table, level) - 1, 0), len(table) - 2)
    place = i + (level - table[i]) / (table[i + 1] - table[i])
    return math.exp(_FIRST + _SPAN * place / (len(table) - 1))


@njit(cache=True, nogil=True)
def _decoder_step(codes: CodeTable, k: int, entropy: Floats, check: float, snr: float) -> float:
    left = 0.0
    for i, degree in enumerate(codes.variable_degrees[k]):
        if degree:
            total = (degree - 1) * check + snr
            left += codes.variable_fractions[k, i] * math.exp(-_exponent(entropy, total))
    dual = _snr(entropy, -math.log1p(-min(left, 1 - 1e-16)))
    left = 0.0
    for j, degree in enumerate(codes.check_degrees[k]):
        if degree:
            left -= codes.check_fractions[k, j] * math.expm1(
                -_exponent(entropy, (degree - 1) * dual)
            )
    return _snr(entropy, -math.log(max(left, 1e-300)))


@njit(cache=True, nogil=True)
def _read_out(
    codes: CodeTable, k: int, mmse: Floats, check: float, snr: float
) -> tuple[float, float]:
    mse = ber = 0.0
    for i, degree in enumerate(codes.variable_degrees[k]):
        if degree:
            mse += codes.node_fractions[k, i] * math.exp(-_exponent(mmse, degree * check))
            ber += codes.node_fractions[k, i] * math.erfc(math.sqrt((degree * check + snr) / 2)) / 2
    return mse, ber


@njit(cache=True, nogil=True)
def _iterate(
    powers: Floats,
    counts: np.ndarray,
    noise: float,
    codes: CodeTable,
    entropy: Floats,
    mmse: Floats,
    check: Floats,
    mse: Floats,
    ber: Floats,
) -> int:
    v = np.array([_read_out(codes, k, mmse, check[k], 0.0)[0] for k in range(len(check))])
    for t in range(len(mse)):
        total, moving = np.sum(powers * counts * v), False
        for k in range(len(check)):
            snr = powers[k] / (max(total - powers[k] * v[k], 0.0) + noise)
            better = _decoder_step(codes, k, entropy, check[k], snr)
            moving |= better > check[k] * (1 + STALLED)
            check[k] = better
            v[k], ber[t, k] = _read_out(codes, k, mmse, better, snr)
        mse[t] = v
        if not moving or ber[t].max() < DECODED_BER:
            return t + 1
    return len(mse)
