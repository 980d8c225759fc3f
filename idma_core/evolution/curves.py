"""The DEC curve of any code with its repetition, in the EXIT model.

The curve gives the MSE that one copy feeds back to the ESE, against the SNR of one copy. Each copy
hears from the decoder and from the other copies.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import ndtr

from ..codes.code import Code, GraphCode
from ..codes.kinds.convolutional import Convolutional
from ..codes.kinds.curve_code import CurveCode
from ..codes.kinds.ensemble import Ensemble
from ..codes.kinds.uncoded import Uncoded
from ..tables import entry_for
from ..theory.mmse import entropy_table, mmse, mmse_inverse, mmse_table
from .dec_curve import DecCurve, dec_curve


@lru_cache(maxsize=64)
def code_curve(code: Code, repeat: int = 1) -> DecCurve:
    code = code.analysed
    return entry_for(CURVES, code)(code, repeat)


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


def _uncoded_curve(code: Uncoded, repeat: int) -> DecCurve:
    snr = 45 / repeat * np.linspace(0, 1, 400) ** 3
    return DecCurve(snr, mmse((repeat - 1) * snr), ndtr(-np.sqrt(repeat * snr)))


def _trellis_curve(code: Convolutional, repeat: int) -> DecCurve:
    """The measured extrinsic density, with the other copies' Gaussian one added."""
    from .spectrum import gaussian_spectra, transform  # numba is slow to load
    from .trellis_density import transfer

    measured = transfer(code)
    snr = measured.snr[-1] * np.linspace(0, 1, 300) ** 2
    spectra = gaussian_spectra(snr * (1 - 1 / repeat)) * list(map(measured.spectrum_at, snr))
    mse = np.minimum.accumulate((spectra @ transform().mse).clip(1e-12, 1))
    return DecCurve(snr / repeat, mse, measured.ber_at(snr))


# Each takes a code and its repetition.
CURVES: dict[type, Callable[[Any, int], DecCurve]] = {
    Ensemble: dec_curve,
    Uncoded: _uncoded_curve,
    GraphCode: _settled_curve,
    Convolutional: _trellis_curve,
    CurveCode: _measured_curve,
}
