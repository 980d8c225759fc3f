"""The DEC curve of any code with its repetition, in the EXIT model.

The curve gives the MSE that one copy feeds back to the ESE, against the SNR of one copy. Each copy
hears from the decoder and from the other copies.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from ..codes.code import Code, GraphCode
from ..codes.curve_code import CurveCode
from ..codes.dec_curve import DecCurve, dec_curve
from ..codes.ensemble import Ensemble
from ..theory.mmse import entropy_table, mmse, mmse_inverse, mmse_table


@lru_cache(maxsize=64)
def code_curve(code: Code, repeat: int = 1) -> DecCurve:
    code = code.analysed
    return next(trace for kind, trace in CURVES.items() if isinstance(code, kind))(code, repeat)


def _measured_curve(code: CurveCode, repeat: int) -> DecCurve:
    snr, v = code.completed()
    if repeat > 1:
        snr, v = snr / repeat, mmse(mmse_inverse(v) + snr * (1 - 1 / repeat))
    return DecCurve(snr, v)


def _settled_curve(code: GraphCode, repeat: int) -> DecCurve:
    """Protograph EXIT analysis. Cost: about a millisecond for each edge type."""
    from .graph_exit import DONE_MSE, settle  # numba is slow to load, and ensembles do without it

    types = code.edge_types().repeated(repeat)

    def trace(snr: np.ndarray) -> DecCurve:
        mse = settle(types, entropy_table(), mmse_table(), snr)
        end = int(np.argmax(np.append(mse[1:-1], 0) < DONE_MSE)) + 2
        return DecCurve(snr[:end], mse[:end])

    coarse = trace(np.append(0, np.geomspace(1e-3, 100, 400)) / types.copies.max())
    steepest = int(np.argmin(np.diff(coarse.mse)))
    low, high = coarse.snr[steepest : steepest + 2]
    return trace(np.union1d(coarse.snr, np.linspace(low, high, 40)))


# The first entry that a code belongs to traces its curve.
CURVES: dict[type[Code], Callable[[Any, int], DecCurve]] = {
    Ensemble: dec_curve,
    GraphCode: _settled_curve,
    CurveCode: _measured_curve,
}
