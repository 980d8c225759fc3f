"""The Eb/N0 that IDMA with one code needs as users are added, for very long frames.

Equal powers are judged by density evolution, and allocated ones by the mean-variance recursion.

The load chart plots that Eb/N0 against the number of users, and a crowd is that many copies of the
scenario's first user. A code that `is_sharp` has a threshold. The BER of any other falls gradually,
so it counts as decoded at a given BER, by default `GRADUAL_BER`.
"""

import math
from collections.abc import Sequence

import numpy as np

from ..analysis.wording import NO_FURTHER_USERS, NO_THRESHOLD
from ..errors import InputError
from ..model import Model
from ..scenario import MAX_SNR_DB, Scenario
from .allocation import at_least, with_powers
from .decoders import GRADUAL_BER, least_snr_db, limit_at_ber_db
from .power_search import search_powers

# Both were chosen by trial.
_MOVES = 200_000  # of the search for powers
_WORTHWHILE_DB = 0.05  # unequal powers that gain less are not shown

_MOST_POWER_DB = 150  # either way, of the powers that a page may ask for


class LoadPoint(Model):
    """Each figure is an Eb/N0 in dB, or `None` if no SNR will do. Rates are in bits.

    The figures are the Shannon limit, and what the code needs at equal powers and at the allocated
    `powers_db`.
    """

    users: int
    sum_rate: float
    limit_db: float
    equal_db: float | None
    allocated_db: float | None
    powers_db: tuple[float, ...]


def crowd_of(scenario: Scenario, users: int) -> Scenario:
    """The scenario with `users` users like its first, at equal powers."""
    if scenario.users[0].channel:
        raise InputError("", NO_FURTHER_USERS)
    fading = scenario.fading
    # Gains that hold for a frame and change the capacity region leave a crowd no threshold.
    if (
        fading
        and fading.coherence == "frame"
        and fading.moves_region(scenario.bits_per_symbol, users=2)
    ):
        raise InputError("fading", f"{NO_THRESHOLD}. For a load chart, choose a shorter coherence")
    code = scenario.replace(users=scenario.users[:1], path=None).codes()[0]
    first = scenario.users[0].replace(power=1.0, code=code)
    return scenario.replace(users=[first] * users, path=None, name="")


def crowd_at(scenario: Scenario, powers_db: Sequence[float], ebn0_db: float) -> Scenario:
    """The scenario of a point of the load chart.

    A threshold is for very long frames, so it has no length, unless its code fixes one or loses
    rate to a tail.
    """
    bounded_db = np.clip(powers_db, -_MOST_POWER_DB, _MOST_POWER_DB)
    crowd = with_powers(crowd_of(scenario, len(powers_db)), bounded_db)
    crowd = at_least(crowd, snr_db=ebn0_db - crowd.ebn0_db(snr_db=0.0))
    code = crowd.codes()[0]
    return crowd.replace(length=None) if code.is_sharp and not code.own_length else crowd


def closed_form_limits(scenario: Scenario, counts: Sequence[int]) -> list[dict[str, float]]:
    """`users`, `sum_rate` and `limit_db` of each point, or none under fading.

    At a sum rate R, the least Eb/N0 is (2^R − 1)/R, or with BPSK, (2^2R − 1)/2R.
    """
    if scenario.fading:
        return []
    rate = float(crowd_of(scenario, 1).code_rates()[0])
    rows = []
    for users in counts:
        bits = users * rate * 2 / scenario.bits_per_symbol
        limit_db = 10 * (bits * math.log10(2) + math.log10((1 - 2**-bits) / bits))
        rows.append({"users": users, "sum_rate": users * rate, "limit_db": limit_db})
    return rows


def load_point(scenario: Scenario, users: int, ber: float = GRADUAL_BER) -> LoadPoint:
    """What `users` users like the first need. Codes without a threshold must reach `ber`."""
    crowd = crowd_of(scenario, users)
    equal = search_powers(crowd, ber, levels=1, moves=2)  # only measures equal powers
    equal_db = least_snr_db(crowd, ber, guess_db=equal.snr_db)
    allocated = search_powers(crowd, ber, moves=_MOVES) if users > 1 else equal
    gains_little = equal_db is not None and equal_db <= allocated.snr_db + _WORTHWHILE_DB
    if gains_little or not allocated.powers_db.any():
        allocated = equal._replace(snr_db=math.inf if equal_db is None else equal_db)
    # Up to the usual BER, tolerating errors saves under 0.02 dB, and the bound is the familiar one.
    limit_db = limit_at_ber_db(crowd, ber) if ber > GRADUAL_BER else crowd.shannon_limit_db()
    ebn0_offset_db = crowd.ebn0_db(snr_db=0.0)
    return LoadPoint(
        users=users,
        sum_rate=crowd.code_rates().sum(),
        limit_db=limit_db + ebn0_offset_db,
        equal_db=None if equal_db is None else equal_db + ebn0_offset_db,
        allocated_db=allocated.snr_db + ebn0_offset_db if allocated.snr_db <= MAX_SNR_DB else None,
        powers_db=allocated.powers_db.round(2).tolist(),
    )
