"""Simulated annealing of the users' levels of power, on a grid of even steps in dB.

Let T be the noise and all power not yet cancelled, and u the share of T that a user makes up. The
noise that some levels bear is the least of T(1 − Σu), over every T that decoding has to pass. The
merit is the natural log of that noise over the power sent, which is −ln(SNR).
tests/planning/test_power_search.py holds that SNR to the public `threshold(model="exit")`.
"""

import math
from typing import NamedTuple

import numpy as np

from ..kernels.jit import entry, kernel
from ..kernels.random_numbers import uniform
from ..theory.arrays import Floats

# A merit below BLOCKED_MERIT means that the interference alone stops decoding. Such merits start
# at _BLOCKED_BASE and fall with the excess of Σu over 1, so that the annealing can find a way out.
BLOCKED_MERIT = -40
_BLOCKED_BASE = -50
_LEAST_NOISE = 1e-15  # of the power sent

# The rest were chosen by trial.
_EXCESS_COST = 0.05
_MOVES_BETWEEN_SUMS = 4096  # after which Σu is worked out afresh, as rounding errors would add up
_JOIN_PROBABILITY = 0.25  # that a user goes to another's level
_WHOLE_LEVEL_PROBABILITY = 0.5  # divided by the users of a level: that they all move
_LOG_LONGEST_STEP = 3.5  # e^3.5 = 33 steps of the grid
# The temperature starts at _HEAT / (users + _HEAT_USERS), and falls to _COOLING times that.
_HEAT = 0.3
_HEAT_USERS = 8
_COOLING = 0.004


class Problem(NamedTuple):
    """Levels run from 0 to `top`, and at most `most_levels` of them may be used.

    `kind` is each user's kind of decoder. `shares[kind, t − level + top]` is u for a user at that
    level, when T is `totals[t]`. It has decoded once t is `done[kind]` above its level. `costs` are
    each user's sent power over that which a layer arrives with.
    """

    kind: np.ndarray
    shares: np.ndarray
    done: np.ndarray
    totals: np.ndarray
    costs: Floats
    top: int
    most_levels: int


def anneal_levels(
    problem: Problem, start: np.ndarray, moves: int, seed: int
) -> tuple[np.ndarray, float]:
    """The best levels found from `start`, and their merit.

    The first move takes no step, so it measures `start`, unless it joins a user to another's level.
    """
    best = start.copy()
    sums, saved_sums = np.zeros((2, len(problem.totals)), np.float32)
    counts = np.zeros(problem.top + 1, np.int64)
    merit = _anneal(problem, start.copy(), best, sums, saved_sums, counts, moves, np.array([seed]))
    return best, merit


@kernel(fastmath=True)
def _add_shares(problem: Problem, user: int, level: int, sign: float, sums: np.ndarray) -> None:
    """Add `sign` × the u of a user at that level to `sums`, which holds Σu at each T."""
    shares = problem.shares[problem.kind[user]]
    first = np.uint64(problem.top - level)
    weight = np.float32(sign)
    for t in range(np.uint64(len(sums))):
        sums[t] += weight * shares[first + t]


@kernel(fastmath=True)
def _merit(problem: Problem, levels: np.ndarray, sums: np.ndarray) -> float:
    """ln(min T(1 − Σu) / power sent), over all T down to that at which the last user is done."""
    powers = problem.totals  # T and the levels have the same steps, so they differ by a factor
    last = len(sums)
    sent = 0.0
    for user in range(len(levels)):
        last = min(last, levels[user] + problem.done[problem.kind[user]])
        sent += problem.costs[user] * powers[levels[user]]
    noise = np.float32(1e30)
    excess = np.float32(0)
    for t in range(np.uint64(last), np.uint64(len(sums))):
        borne = problem.totals[t] * (np.float32(1) - sums[t])
        noise = borne if borne < noise else noise
        excess += sums[t] - np.float32(1) if sums[t] > 1 else np.float32(0)
    sent /= powers[0]
    if noise > _LEAST_NOISE * sent:
        return math.log(noise / sent)
    return _BLOCKED_BASE - _EXCESS_COST * float(excess)


@kernel
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@entry
def _anneal(
    problem: Problem,
    levels: np.ndarray,
    best: np.ndarray,
    sums: np.ndarray,
    saved_sums: np.ndarray,
    counts: np.ndarray,
    moves: int,
    random: np.ndarray,
) -> float:
    """Anneal `levels` by Metropolis's rule, leave the best in `best`, and return their merit.

    A move takes one user to a nearby level or to another's, or shifts all users of a level. `sums`
    holds Σu at each T, `counts` the users at each level, and `random` the generator's state.
    """
    users = len(levels)
    merit = best_merit = -1e9  # below any
    levels_used = 0
    for user in range(users):
        if counts[levels[user]] == 0:
            levels_used += 1
        counts[levels[user]] += 1
    for move in range(moves):
        if move % _MOVES_BETWEEN_SUMS == 0:
            for t in range(len(sums)):
                sums[t] = 0
            for user in range(users):
                _add_shares(problem, user, levels[user], 1.0, sums)

        # Draw a move from the `old` level to a `new` one.
        user = int(uniform(random) * users)
        choice = uniform(random)
        step = int(math.exp(_LOG_LONGEST_STEP * uniform(random) ** 2))
        old = levels[user]
        if choice < _JOIN_PROBABILITY:
            new = levels[int(uniform(random) * users)]
        elif move == 0:
            new = old
        elif move % 2 == 0:
            new = old + step
        else:
            new = old - step
        whole_level = choice > 1 - _WHOLE_LEVEL_PROBABILITY / counts[old]
        if not 0 <= new <= problem.top:
            continue
        if move > 0 and (new == old or (whole_level and counts[new] > 0)):
            continue
        moved = counts[old] if whole_level else 1
        used_after = levels_used
        if counts[new] == 0:
            used_after += 1
        if moved == counts[old] and new != old:
            used_after -= 1
        if used_after > problem.most_levels:
            continue

        # Make it, and keep it or take it back.
        first, end = (0, users) if whole_level else (user, user + 1)
        _copy(sums, saved_sums)
        for other in range(first, end):
            if levels[other] == old:
                _add_shares(problem, other, old, -1.0, sums)
                _add_shares(problem, other, new, 1.0, sums)
                levels[other] = new
        tried_merit = _merit(problem, levels, sums)
        temperature = _HEAT / (users + _HEAT_USERS) * _COOLING ** (move / moves)
        if tried_merit > merit + temperature * math.log(uniform(random)):
            merit = tried_merit
            levels_used = used_after
            counts[old] -= moved
            counts[new] += moved
            if merit > best_merit:
                best_merit = merit
                _copy(levels, best)
        else:
            _copy(saved_sums, sums)
            for other in range(first, end):
                if levels[other] == new:
                    levels[other] = old
    return best_merit
