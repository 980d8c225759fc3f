"""Powers and logarithms of two on vector lanes, which LLVM would call a scalar library for."""

import math

from .jit import inlined
from .lanes import Lanes, exponent, ldexp, mantissa, nearest_integer

_LN2, _ROOT = math.log(2), math.sqrt(2)
# The Taylor series of 2^x.
_C1, _C2, _C3, _C4, _C5, _C6 = (_LN2**k / math.factorial(k) for k in range(1, 7))


@inlined
def power_of_two(bits: Lanes) -> Lanes:
    """To a relative error of 3e-7, for `bits` within ±125."""
    whole = nearest_integer(bits)
    x = bits - whole
    square = x * x
    tail = (_C4 + x * _C5) + square * _C6
    return ldexp((1 + x * _C1) + square * ((_C2 + x * _C3) + square * tail), whole)


@inlined
def log_of_two(ratio: Lanes) -> Lanes:
    """Of a positive normal float, by the series of atanh, to about 2e-7."""
    x = (mantissa(ratio) - _ROOT) / (mantissa(ratio) + _ROOT)
    square = x * x
    series = 1 + square * (1 / 3 + square * (1 / 5 + square * (1 / 7)))
    return exponent(ratio) + (0.5 + (2 / _LN2) * x * series)
