"""Powers for codes that are still to be designed: groups of users that are decoded in turn.

Equal users get close to capacity up to a sum rate of about one bit. Beyond that they are split into
levels, each of which carries about so much against the noise and all weaker levels.
"""

import numpy as np

from ..errors import InputError
from ..scenario import Scenario
from ..theory.arrays import Floats
from ..user import User

# All were chosen by trial.
BITS_A_LEVEL = 1.0  # of a complex symbol
_REAL_CODE_SHARE = 0.95  # real codes carry about this share of what a Gaussian one would
_MARGIN_DB = 0.45  # which each level gets, when the SNR is _SPARE_DB above the threshold
_SPARE_DB = 1.2


def level_of(scenario: Scenario, rates: Floats) -> np.ndarray:
    """Each user's level, from 0 for the weakest. Users keep the order of their present powers."""
    order = np.argsort(scenario.powers, kind="stable")
    bits = rates * 2 / scenario.bits_per_symbol
    count = max(round(bits.sum() / BITS_A_LEVEL), 1)
    middles = (np.cumsum(bits[order]) - bits[order] / 2) / bits.sum()
    _, levels_without_gaps = np.unique((middles * count).astype(int), return_inverse=True)
    return levels_without_gaps[np.argsort(order)]


def levels_along(path: Floats) -> np.ndarray:
    """Each user's level, read from a path of `in_levels`, which decodes the highest level first."""
    return (path == 0).sum(axis=0) - 1


def in_levels(scenario: Scenario, rates: Floats, levels: np.ndarray) -> Scenario:
    """The scenario with the powers and path at which Gaussian codes of these rates just decode."""
    if scenario.users[0].channel or scenario.receive_antennas > 1:
        raise InputError("powers", "are designed for one antenna; design codes, and then allocate")
    level_rates = np.bincount(levels, rates)
    level_powers = np.diff(2 ** np.cumsum(level_rates * 2 / scenario.bits_per_symbol), prepend=1)
    powers = (level_powers / level_rates)[levels] * rates
    is_undecoded = levels < np.arange(len(level_rates), -1, -1)[:, None]
    users = users_at(scenario, (powers / powers.min()).tolist())
    return scenario.replace(users=users, path=is_undecoded.astype(float))


def with_designed_powers(scenario: Scenario, rates: Floats) -> Scenario:
    """The scenario with levels of power, and a path, at which real codes can carry these rates."""
    return in_levels(scenario, rates / _REAL_CODE_SHARE, level_of(scenario, rates))


def with_margins(scenario: Scenario) -> Scenario:
    """The scenario with the upper levels of `in_levels` raised, lest real frames stall there.

    The noise is half of what the second level hears beside itself, a quarter for the third, and so
    on. More SNR helps a level by only that share, so the rest of its margin must be built in.
    """
    levels = levels_along(scenario.vertices)
    noise_shares = 2 ** (-BITS_A_LEVEL * np.arange(levels.max() + 1))
    raised_db = np.cumsum(np.maximum(_MARGIN_DB - _SPARE_DB * noise_shares, 0))
    pairs = zip(scenario.users, (10 ** (raised_db[levels] / 10)).tolist(), strict=True)
    return scenario.replace(users=users_at(scenario, [user.power * gain for user, gain in pairs]))


def users_at(scenario: Scenario, powers: list[float]) -> list[User]:
    """The scenario's users at these powers, rounded to five digits."""
    pairs = zip(scenario.users, powers, strict=True)
    return [user.replace(power=float(f"{power:.5g}")) for user, power in pairs]
