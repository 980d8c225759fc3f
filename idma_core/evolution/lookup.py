"""The tables of `theory.mmse`, read from compiled code."""

import math

from ..kernels.jit import kernel
from ..theory.arrays import Floats
from ..theory.mmse import MAX_SNR, MIN_SNR

_FIRST, _SPAN = math.log(MIN_SNR), math.log(MAX_SNR / MIN_SNR)


@kernel
def exponent_at(table: Floats, snr: float) -> float:
    """−log p at `snr`, from a table of `theory.mmse`."""
    floor = min(max(snr, MIN_SNR), MAX_SNR)
    place = (math.log(floor) - _FIRST) / _SPAN * (len(table) - 1)
    i = min(max(int(place), 0), len(table) - 2)
    return math.exp(table[i] + (table[i + 1] - table[i]) * (place - i)) * min(snr / floor, 1.0)


@kernel
def snr_at(table: Floats, exponent: float) -> float:
    """The inverse of `exponent_at`."""
    if exponent <= math.exp(table[0]):
        return MIN_SNR * max(exponent, 0.0) / math.exp(table[0])
    level = min(math.log(exponent), table[-1])
    i, above = 0, len(table) - 1
    while above - i > 1:
        middle = (i + above) // 2
        i, above = (middle, above) if table[middle] < level else (i, middle)
    place = i + (level - table[i]) / (table[i + 1] - table[i])
    return math.exp(_FIRST + _SPAN * place / (len(table) - 1))
