"""The tables of `theory.mmse`, read from compiled code.

A table holds log(−log p), for a bit's entropy or MMSE p, on an even grid of log SNR from `MIN_SNR`
to `MAX_SNR`. tests/evolution/test_kernels.py checks these kernels against the numpy functions of
`theory.mmse`.
"""

import math

from ..kernels.jit import kernel
from ..theory.arrays import Floats
from ..theory.mmse import MAX_SNR, MIN_SNR

_LOG_MIN_SNR = math.log(MIN_SNR)
_LOG_SPAN = math.log(MAX_SNR / MIN_SNR)


@kernel
def exponent_at(table: Floats, snr: float) -> float:
    """−log p at the linear `snr`, by interpolation. Below the table it is proportional to `snr`."""
    in_table = min(max(snr, MIN_SNR), MAX_SNR)
    place = (math.log(in_table) - _LOG_MIN_SNR) / _LOG_SPAN * (len(table) - 1)
    below = min(max(int(place), 0), len(table) - 2)
    log_exponent = table[below] + (table[below + 1] - table[below]) * (place - below)
    return math.exp(log_exponent) * min(snr / in_table, 1.0)


@kernel
def snr_at(table: Floats, exponent: float) -> float:
    """The SNR at which −log p is `exponent`, which inverts `exponent_at`."""
    if exponent <= math.exp(table[0]):
        return MIN_SNR * max(exponent, 0.0) / math.exp(table[0])
    log_exponent = min(math.log(exponent), table[-1])
    below, above = 0, len(table) - 1
    while above - below > 1:
        middle = (below + above) // 2
        if table[middle] < log_exponent:
            below = middle
        else:
            above = middle
    place = below + (log_exponent - table[below]) / (table[below + 1] - table[below])
    return math.exp(_LOG_MIN_SNR + _LOG_SPAN * place / (len(table) - 1))
