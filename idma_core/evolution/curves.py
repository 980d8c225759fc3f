"""The decoder (DEC) curve of any code with its repetition, in the EXIT model.

The curve gives the MSE that one copy of a bit feeds back to the ESE, against the SNR of one copy.
That feedback comes from the decoder and from the bit's other copies.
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
from .peeling import unheard_fraction, without_silent_edges

# Where the curves are sampled, chosen by trial. The SNRs are those of all copies of a bit together.
_GRAPH_SNRS = np.append(0, np.geomspace(1e-3, 100, 400))
_WATERFALL_POINTS = 40  # added where a graph code's curve falls the most
_UNCODED_SNR_REACH = 45  # where the BER, Q(√45), is about 1e-11
_UNCODED_POINTS = 400
_TRELLIS_POINTS = 300


@lru_cache(maxsize=64)
def code_curve(code: Code, repeat: int = 1) -> DecCurve:
    """The DEC curve of `code`, with each of its bits sent `repeat` times."""
    code = code.analysed  # what stands for it at infinite length, such as its ensemble
    return entry_for(CURVES, code)(code, repeat)


def _measured_curve(code: CurveCode, repeat: int) -> DecCurve:
    """The code's measured curve, with the other copies' Gaussian LLR added to its output."""
    snr, mse = code.completed()  # extended to SNR 0, and on until the MSE vanishes
    if repeat == 1:
        return DecCurve(snr, mse)
    other_copies_snr = snr * (1 - 1 / repeat)
    return DecCurve(snr / repeat, mmse(mmse_inverse(mse) + other_copies_snr))


def _settled_curve(code: GraphCode, repeat: int) -> DecCurve:
    """The curve by protograph EXIT analysis. Cost: about a millisecond for each edge type."""
    from .graph_exit import DONE_MSE, settle  # numba is slow to load, and ensembles do without it

    types = without_silent_edges(code.edge_types().repeated(repeat))
    lost = unheard_fraction(types)

    def trace(snr: np.ndarray) -> DecCurve:
        mse = settle(types, entropy_table(), mmse_table(), snr)
        # The curve ends at the first point after SNR 0 that decodes, or else at the last.
        decodes = np.append(mse[1:-1] < DONE_MSE, True)
        end = int(np.argmax(decodes)) + 2
        snr, mse = snr[:end], mse[:end]
        if lost == 0 and mse[-1] < DONE_MSE:
            return DecCurve(snr, mse)
        # Without a threshold the curve needs its BER, or it would count as decoded past its end.
        ber_of_rest = ndtr(-np.sqrt(snr + mmse_inverse(mse)))
        return DecCurve(snr, mse, lost / 2 + (1 - lost) * ber_of_rest)

    coarse = trace(_GRAPH_SNRS / types.copies.max())
    steepest = int(np.argmin(np.diff(coarse.mse)))
    low, high = coarse.snr[steepest : steepest + 2]
    return trace(np.union1d(coarse.snr, np.linspace(low, high, _WATERFALL_POINTS)))


def _uncoded_curve(code: Uncoded, repeat: int) -> DecCurve:
    """The curve of repetition alone, in closed form."""
    snr = _UNCODED_SNR_REACH / repeat * np.linspace(0, 1, _UNCODED_POINTS) ** 3
    return DecCurve(snr, mmse((repeat - 1) * snr), ndtr(-np.sqrt(repeat * snr)))


def _trellis_curve(code: Convolutional, repeat: int) -> DecCurve:
    """The curve of BCJR's measured extrinsic density, with the other copies' Gaussian one added."""
    from .spectrum import gaussian_spectra, transform  # numba is slow to load
    from .trellis_density import transfer

    measured = transfer(code)
    snr = measured.snr[-1] * np.linspace(0, 1, _TRELLIS_POINTS) ** 2
    from_decoder = np.array([measured.spectrum_at(point) for point in snr])
    spectra = gaussian_spectra(snr * (1 - 1 / repeat)) * from_decoder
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
