"""Powers for codes that are still to be designed: groups of users that are decoded in turn.

Equal users get close to capacity up to a sum rate of about one bit. Beyond that they are split into
levels, each of which carries about one bit against the noise and all weaker levels.

`rates` are the users' own, in bits a channel use. A path has a row of all users' MSEs for each
stage of decoding: here 1 for a level that is still to be decoded, and 0 after that.
"""

import numpy as np

from ..errors import InputError
from ..scenario import Scenario
from ..theory.arrays import Floats
from ..user import User

# All were chosen by trial.
BITS_A_LEVEL = 1.0  # of a complex symbol
_REAL_CODE_SHARE = 0.95  # real codes carry about this share of what a Gaussian one would
# Of each level's SINR, over what an unlucky frame needs. The weakest level sets the error floor.
_MARGIN_DB, _WEAKEST_MARGIN_DB = 0.28, 0.41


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


def level_alone(scenario: Scenario, rates: Floats, members: np.ndarray) -> Scenario:
    """The users of one level of `in_levels` by themselves, at their Shannon limit."""
    own = scenario.replace(users=[scenario.users[user] for user in members], path=None, name="")
    own = own.replace(users=users_at(own, (rates[members] / rates[members].min()).tolist()))
    own = own.replace(users=[user.replace(code=None) for user in own.users])
    return own.replace(snr_db=round(own.channel().shannon_limit_db(rates[members]), 4))


def stacked(
    scenario: Scenario, rates: Floats, levels: np.ndarray, needed_db: list[float]
) -> tuple[Scenario, float]:
    """The scenario in which each level has the SINR that it needs and a margin, and the SNR for it.

    More SNR hardly helps a level that interference limits, so each needs a margin of its own. With
    the SINRs s, the level l gets the power sₗ·Π(1 + sⱼ) over the weaker j, and all Π(1 + s) − 1.
    """
    margins_db = np.append(_WEAKEST_MARGIN_DB, np.full(len(needed_db) - 1, _MARGIN_DB))
    sinr = 10 ** (np.add(needed_db, margins_db) / 10)
    gaussian_rates = np.log2(1 + sinr) * scenario.bits_per_symbol / 2
    by_user = (gaussian_rates / np.bincount(levels, rates))[levels] * rates
    return in_levels(scenario, by_user, levels), float(10 * np.log10(np.prod(1 + sinr) - 1))


def users_at(scenario: Scenario, powers: list[float]) -> list[User]:
    """The scenario's users at these powers, rounded to five digits."""
    pairs = zip(scenario.users, powers, strict=True)
    return [user.replace(power=float(f"{power:.5g}")) for user, power in pairs]
