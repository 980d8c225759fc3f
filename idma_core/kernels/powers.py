"""2^x and log₂ x on vectors of float32, for which LLVM would call a scalar library lane by lane.

Plain twin: tests/kernels/test_powers.py, which compares both with numpy.
"""

import math

from .jit import inlined
from .lanes import Lanes, exponent, ldexp, mantissa, nearest_integer

_LN2 = math.log(2)
_SQRT2 = math.sqrt(2)
# The Taylor series 2^x = 1 + Σ C_k x^k has C_k = (ln 2)^k / k!.
_C1, _C2, _C3, _C4, _C5, _C6 = (_LN2**k / math.factorial(k) for k in range(1, 7))


@inlined
def exp2(bits: Lanes) -> Lanes:
    """Return 2^`bits`, to a relative error of 3e-7, for `bits` within ±125.

    With bits = n + x for an integer n and |x| ≤ 1/2, that is 2^n times the Taylor series of 2^x.
    """
    whole = nearest_integer(bits)
    x = bits - whole
    square = x * x
    tail = (_C4 + x * _C5) + square * _C6
    return ldexp((1 + x * _C1) + square * ((_C2 + x * _C3) + square * tail), whole)


@inlined
def log2(ratio: Lanes) -> Lanes:
    """Return log₂ of a positive normal float, to about 2e-7.

    With ratio = m·2^e for m from 1 to 2, and x = (m − √2)/(m + √2), that is
    e + 1/2 + (2/ln 2)·atanh x, where atanh x = x·(1 + x²/3 + x⁴/5 + x⁶/7 + …).
    """
    x = (mantissa(ratio) - _SQRT2) / (mantissa(ratio) + _SQRT2)
    square = x * x
    series = 1 + square * (1 / 3 + square * (1 / 5 + square * (1 / 7)))
    return exponent(ratio) + (0.5 + (2 / _LN2) * x * series)
