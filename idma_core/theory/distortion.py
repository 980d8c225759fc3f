"""What tolerating bit errors saves: the rate-distortion function of a random bit.

A message of rate R that may arrive with the BER p needs only the rate R(1 − h(p)), with h the
binary entropy.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import entr

from .arrays import Floats

GUESSING_BER = 0.5

# The grid on which `least_ber` inverts `rate_share`.
_BERS = np.append(0, np.geomspace(1e-12, GUESSING_BER, 4000))


def rate_share(ber: ArrayLike) -> Floats:
    """The share 1 − h(p) of its rate that a message needs at the BER p; 0 from p = 1/2 on.

    >>> float(rate_share(0.11).round(2))
    0.5
    """
    capped_ber = np.minimum(ber, GUESSING_BER)
    return np.maximum(1 - (entr(capped_ber) + entr(1 - capped_ber)) / np.log(2), 0)


def least_ber(share: ArrayLike) -> Floats:
    """The lowest BER when the channel carries only this share of the rate; 0 from 1 on."""
    return np.interp(np.negative(share), -rate_share(_BERS), _BERS)
