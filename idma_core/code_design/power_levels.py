"""Powers for codes that are still to be designed: groups of users that are decoded in turn.

Equal users get close to capacity up to a sum rate of about one bit. Beyond that they are split into
levels, each of which carries about so much against the noise and all weaker levels.
"""

import numpy as np

from ..errors import InputError
from ..scenario import Scenario
from ..theory.arrays import Floats

BITS_A_LEVEL = 1.0  # of a complex symbol
# Each level gets this margin when the SNR is that far above the threshold.
_MARGIN_DB, _SPARE_DB = 0.45, 1.2


def level_of(scenario: Scenario, rates: Floats) -> np.ndarray:
    """Each user's, from 0 for the weakest. Users keep the order of their present powers."""
    order, bits = np.argsort(scenario.powers, kind="stable"), rates * 2 / scenario.bits_per_symbol
    count = max(round(bits.sum() / BITS_A_LEVEL), 1)
    middles = (np.cumsum(bits[order]) - bits[order] / 2) / bits.sum()
    return np.unique((middles * count).astype(int), return_inverse=True)[1][np.argsort(order)]


def in_levels(scenario: Scenario, rates: Floats, levels: np.ndarray) -> Scenario:
    """With the powers and the path at which Gaussian codes of these rates would just decode."""
    if scenario.users[0].channel or scenario.receive_antennas > 1:
        raise InputError("powers", "are designed for one antenna; design codes, and then allocate")
    sums = np.bincount(levels, rates)
    totals = np.diff(2 ** np.cumsum(sums * 2 / scenario.bits_per_symbol), prepend=1)
    powers = (totals / sums)[levels] * rates
    pairs = zip(scenario.users, (powers / powers.min()).tolist(), strict=True)
    users = [user.replace(power=float(f"{power:.5g}")) for user, power in pairs]
    path = levels < np.arange(len(sums), -1, -1)[:, None]
    return scenario.replace(users=users, path=path.astype(float))


def with_designed_powers(scenario: Scenario, rates: Floats) -> Scenario:
    """Real codes carry about this share of what a Gaussian one would."""
    return in_levels(scenario, rates / 0.95, level_of(scenario, rates))


def with_margins(scenario: Scenario) -> Scenario:
    """With the upper levels of `in_levels` raised, so that real frames do not stall there.

    The noise is half of what the second level hears beside itself, a quarter for the third, and so
    on. More SNR helps a level by only that share, so the rest of its margin must be built in.
    """
    levels = (scenario.vertices == 0).sum(axis=0) - 1
    noise_shares = 2 ** (-BITS_A_LEVEL * np.arange(levels.max() + 1))
    raised_db = np.cumsum(np.maximum(_MARGIN_DB - _SPARE_DB * noise_shares, 0))
    pairs = zip(scenario.users, (10 ** (raised_db[levels] / 10)).tolist(), strict=True)
    return scenario.replace(users=[u.replace(power=float(f"{u.power * x:.5g}")) for u, x in pairs])
