"""The DEC curve of any kind of code, in the EXIT model.

A structured matrix gets the recursion of (25) and (26) on each of its edge types, which is
protograph EXIT analysis. Cost: about a millisecond for each type, cached.
"""

from functools import lru_cache

import numpy as np

from ..codes.code import Code
from ..codes.curve_code import CurveCode
from ..codes.dec_curve import DecCurve, dec_curve
from ..codes.matrix_code import MatrixCode
from ..theory.mmse import entropy_table, mmse_table

_DONE_MSE = 1e-7


@lru_cache(maxsize=64)
def code_curve(code: Code) -> DecCurve:
    if isinstance(code, CurveCode):
        return DecCurve(*code.completed())
    if isinstance(code, MatrixCode) and code.is_structured:
        return _typed_curve(code)
    return dec_curve(code.ensemble)


def _typed_curve(code: MatrixCode) -> DecCurve:
    from .typed_exit import settle  # numba is slow to load, and ensembles do without it

    def trace(snr: np.ndarray) -> DecCurve:
        mse = settle(code.edge_types(), entropy_table(), mmse_table(), snr)
        end = int(np.argmax(np.append(mse[1:-1], 0) < _DONE_MSE)) + 2
        return DecCurve(snr[:end], mse[:end])

    coarse = trace(np.append(0, np.geomspace(1e-3, 100, 400)))
    steepest = int(np.argmin(np.diff(coarse.mse)))
    low, high = coarse.snr[steepest : steepest + 2]
    return trace(np.union1d(coarse.snr, np.linspace(low, high, 40)))
