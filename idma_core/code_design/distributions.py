"""Degree distributions as designs handle them: rounded, and adjusted to an exact code rate.

λ and η are the fractions of edges at the variable and the check nodes of each degree. A code's
rate is 1 − (Σ η_d/d) / (Σ λ_d/d), where the sums are its checks and its bits for each edge.
"""

from collections.abc import Mapping

import numpy as np
from scipy.optimize import brentq

from ..codes.kinds.ensemble import Ensemble
from ..errors import InputError
from ..theory.arrays import Floats
from .options import DesignOptions

MAX_CHECK_DEGREE = 100
_NEGLIGIBLE_FRACTION = 1e-5
_NEAR_DEGREE = 0.02  # a mean this close to a whole degree may cross it; chosen by trial


def as_fractions(degrees: np.ndarray, shares: Floats) -> dict[int, float]:
    """The distribution by degree, to six decimals that sum to 1."""
    rounded = np.where(shares < _NEGLIGIBLE_FRACTION, 0, shares / shares.sum()).round(6)
    rounded[rounded.argmax()] += 1 - rounded.sum()
    pairs = zip(degrees, rounded, strict=True)
    return {int(degree): round(float(share), 6) for degree, share in pairs if share > 0}


def nearby_checks(code: Ensemble) -> np.ndarray:
    """The code's check degrees, the two around their mean, and one more if that is nearly whole."""
    mean = code.check_fractions @ code.check_degrees
    near = np.arange(int(mean - _NEAR_DEGREE), int(mean + _NEAR_DEGREE) + 2)
    return np.union1d(near.clip(2, MAX_CHECK_DEGREE), code.check_degrees)


def with_rate(code: Ensemble, rate: float, options: DesignOptions) -> Ensemble:
    """The code at exactly this rate, reached by shifting its check degrees.

    If those are fixed or at their end, edges move to the lowest or the highest variable degree.
    """
    bits_per_edge = float(code.variable_fractions @ (1 / code.variable_degrees))
    check = dict(code.check) if options.check else _shifted(code.check, (1 - rate) * bits_per_edge)
    checks_per_edge = sum(share / degree for degree, share in check.items()) / sum(check.values())
    missing_bits = checks_per_edge / (1 - rate) - bits_per_edge
    if abs(missing_bits) <= 1e-8:
        return Ensemble(variable=dict(code.variable), check=check)
    end_degree = int(options.candidates[-1] if missing_bits < 0 else options.candidates[0])
    gain_if_all_move = 1 / end_degree - bits_per_edge
    if gain_if_all_move == 0 or not 0 <= missing_bits / gain_if_all_move <= 1:
        raise InputError(
            "degrees", f"these degrees cannot give a code rate of {rate:.3g}; allow others"
        )
    moved = missing_bits / gain_if_all_move
    variable = {degree: round(share * (1 - moved), 9) for degree, share in code.variable.items()}
    variable[end_degree] = round(variable.get(end_degree, 0) + moved, 9)
    return Ensemble(variable=variable, check=check)


def _shifted(check: Mapping[int, float], checks_per_edge: float) -> dict[int, float]:
    """η with all degrees moved alike, so that it comes as near as it can to `checks_per_edge`.

    The shape is kept, since a few checks of a low degree can be what starts the decoding.
    """
    degrees = np.arange(2, MAX_CHECK_DEGREE + 1)

    def fractions_after(shift: float) -> Floats:
        """A degree that lands between two whole ones is shared between them."""
        places = np.clip(np.array(list(check)) + shift, degrees[0], degrees[-1])
        return np.maximum(1 - np.abs(degrees[:, None] - places), 0) @ list(check.values())

    def excess(shift: float) -> float:
        return float(fractions_after(shift) @ (1 / degrees) / sum(check.values()) - checks_per_edge)

    lowest = 2.001 - max(check)  # leaves a few checks of degree 3
    highest = float(MAX_CHECK_DEGREE)
    if excess(lowest) < 0:
        shift = lowest
    elif excess(highest) > 0:
        shift = highest
    else:
        shift = brentq(excess, lowest, highest)
    pairs = zip(degrees.tolist(), fractions_after(shift).round(9).tolist(), strict=True)
    return {degree: share for degree, share in pairs if share}
