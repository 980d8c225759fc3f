"""The powers at which given codes decode with the least total SNR, by the mean-variance recursion.

Let T be the noise and all power not yet cancelled. A layer of power p settles at an MSE v that
depends only on x = p/T, and then makes up the share u(x) = xv of T. Decoding goes on as long as
Σu + σ²/T < 1. So the noise that some powers bear is the least of T(1 − Σu), over every T that
decoding has to pass. On a grid of levels that is cheap to update, and annealing maximises it.

With N antennas, a layer gets Np/T and counts as v/(1 + ρv) (Tse and Hanly, 1999). BPSK on a
complex channel counts half of that. Under fading, ρ is replaced by the fixed SNR of equal
information. These are approximations, which DE then corrects.
"""

import math
from typing import NamedTuple

import numpy as np

from ..codes.code import Code
from ..kernels.jit import entry, kernel
from ..kernels.random_numbers import uniform
from ..scenario import Scenario
from ..theory.arrays import Floats
from ..theory.channels.antennas import to_matrix
from ..theory.channels.fading import gain_levels
from ..theory.mmse import entropy, entropy_inverse
from .decoders import measured_curve, needed_snr

STEP_DB, MOST_SPREAD_DB, MOST_LEVELS = 0.1, 75.0, 24
_NEPERS = STEP_DB * math.log(10) / 10
_HEADROOM = 270  # steps by which the total of 256 layers can lie above the strongest


class Powers(NamedTuple):
    """Each user's, in dB above the weakest, and the SNR needed, infinite if none will do."""

    powers_db: Floats
    snr_db: float


class _Problem(NamedTuple):
    """`shares[kind, t − level + top]` is u for a user at that level, when T is `totals[t]`.

    It has decoded once t is `done[kind]` above its level. `costs` are each user's sent power over
    that which a layer arrives with.
    """

    kind: np.ndarray
    shares: np.ndarray
    done: np.ndarray
    totals: np.ndarray
    costs: Floats
    top: int
    most_levels: int


def search_powers(
    scenario: Scenario,
    ber: float,
    wariness: float = 0.0,
    spread_db: float | None = None,
    levels: int | None = None,
    moves: int = 600_000,
) -> Powers:
    """`wariness` is the share by which interference is overrated, to leave the tunnel wide.

    The spread and the levels are those of the received power of a layer.
    """
    users, kinds = scenario.users, dict[tuple, int]()
    keys = (
        (code.analysed, u.repeat, u.streams)
        for code, u in zip(scenario.codes(), users, strict=True)
    )
    kind = np.array([kinds.setdefault(key, len(kinds)) for key in keys])
    curves = [_share_curve(scenario, code, repeat, ber) for code, repeat, _ in kinds]
    done = np.array([math.floor(-math.log(x[-1]) / _NEPERS) for x, _ in curves])
    streams = np.array([user.streams for user in users])
    in_turn_db = 10 * np.log10([1 + x[-1] * (1 + wariness) for x, _ in curves])[kind] @ streams
    top = int(
        min(
            in_turn_db + np.ptp(done) * STEP_DB + 1,
            MOST_SPREAD_DB,
            MOST_SPREAD_DB if spread_db is None else spread_db,
        )
        / STEP_DB
        + 1e-9
    )
    first = int(done.min())
    steps = np.arange(first, top + max(int(done.max()), _HEADROOM) + 1)
    x = np.exp(-_NEPERS * np.arange(first - top, steps[-1] + 1))
    shares = np.array(
        [_shares_at(x, *curve) * key[2] for curve, key in zip(curves, kinds, strict=True)]
    )
    gains = np.array([_mean_gain(scenario, k) for k in range(len(users))])
    problem = _Problem(
        kind,
        (shares * (1 + wariness)).astype(np.float32),
        done - first,
        np.exp(_NEPERS * steps).astype(np.float32),
        np.array([user.layers for user in users]) / gains,
        top,
        min(levels or MOST_LEVELS, len(users)),
    )
    order = np.lexsort((np.arange(len(users)), scenario.powers * gains, -done[kind]))
    rungs = np.argsort(order) * problem.most_levels // len(users)
    found, merit = np.zeros(len(users), np.int64), -math.inf
    for seed, reach in enumerate((1.0, 0.5)):
        start = (rungs * top * reach / max(problem.most_levels - 1, 1)).astype(np.int64)
        best, memory = start.copy(), np.zeros((2, len(steps)), np.float32)
        counts = np.zeros(top + 1, np.int64)
        own = _anneal(problem, start, best, *memory, counts, moves // 2, np.array([seed + 1]))
        found, merit = (best, own) if own > merit else (found, merit)
    for own_kind in range(len(kinds)):  # alike users keep their order
        alike = order[(kind[order] == own_kind) & (gains[order] == gains[order][0])]
        found[alike] = np.sort(found[alike])
    powers_db = found * STEP_DB + 10 * np.log10(problem.costs)
    return Powers(
        powers_db - powers_db.min(), -merit * 10 / math.log(10) if merit > -40 else math.inf
    )


def _mean_gain(scenario: Scenario, user: int) -> float:
    matrix = scenario.users[user].channel
    return float(np.mean(np.abs(to_matrix(matrix)) ** 2)) if matrix else 1.0


def _share_curve(scenario: Scenario, code: Code, repeat: int, ber: float) -> tuple[Floats, Floats]:
    """Ascending x, up to where the decoder is done, and its u."""
    curve, antennas = measured_curve(code, repeat), scenario.receive_antennas
    end = needed_snr(curve, ber)
    snr = np.append(np.geomspace(end * 1e-4, end, 1500), end * (1 + 1e-9))
    v = curve(snr)
    if law := scenario.fading:
        gains, weights = gain_levels(law, 40, 1e-6)
        mean = np.geomspace(1e-9, 1e5, 1000)
        equal = entropy_inverse(entropy(mean[:, None] * gains / antennas) @ weights)
        snr = np.exp(np.interp(np.log(snr), np.log(equal), np.log(mean)))
    if scenario.receive_dimensions == 1:
        return snr / (1 + snr * v), snr * v / (1 + snr * v)
    return snr / antennas, snr * v / (1 + snr * v) / scenario.receive_dimensions


def _shares_at(x: Floats, places: Floats, shares: Floats) -> Floats:
    """The greater of its values at both ends of a step, lest a peak fall between them."""
    return np.maximum(
        *(
            np.interp(own, np.append(0, places), np.append(0, shares))
            for own in (x, x * math.exp(_NEPERS))
        )
    )


@kernel(fastmath=True)
def _enter(problem: _Problem, user: int, level: int, sign: float, sums: np.ndarray) -> None:
    row, first, weight = (
        problem.shares[problem.kind[user]],
        np.uint64(problem.top - level),
        np.float32(sign),
    )
    for t in range(np.uint64(len(sums))):
        sums[t] += weight * row[first + t]


@kernel(fastmath=True)
def _merit(problem: _Problem, levels: np.ndarray, sums: np.ndarray, powers: np.ndarray) -> float:
    """The log of the noise borne over the power sent; far below −40 if interference alone wins."""
    last, sent = len(sums), 0.0
    for user in range(len(levels)):
        last = min(last, levels[user] + problem.done[problem.kind[user]])
        sent += problem.costs[user] * powers[levels[user]]
    noise, excess = np.float32(1e30), np.float32(0)
    for t in range(np.uint64(last), np.uint64(len(sums))):
        own = problem.totals[t] * (np.float32(1) - sums[t])
        noise = own if own < noise else noise
        excess += sums[t] - np.float32(1) if sums[t] > 1 else np.float32(0)
    sent /= powers[0]
    return math.log(noise / sent) if noise > 1e-15 * sent else -50 - 0.05 * float(excess)


@entry
def _anneal(
    problem: _Problem,
    levels: np.ndarray,
    best: np.ndarray,
    sums: np.ndarray,
    kept: np.ndarray,
    counts: np.ndarray,
    moves: int,
    random: np.ndarray,
) -> float:
    """A move takes one user to a nearby level or to another's, or shifts all users of a level."""
    users, used, merit, most = len(levels), 0, -1e9, -1e9
    for user in range(users):
        used, counts[levels[user]] = used + (counts[levels[user]] == 0), counts[levels[user]] + 1
    for move in range(moves):
        if move % 4096 == 0:  # rounding errors would add up
            for t in range(len(sums)):
                sums[t] = 0
            for user in range(users):
                _enter(problem, user, levels[user], 1.0, sums)
        user, how = int(uniform(random) * users), uniform(random)
        old, step = levels[user], int(math.exp(3.5 * uniform(random) ** 2)) * (1 - 2 * (move % 2))
        new = levels[int(uniform(random) * users)] if how < 0.25 else old + step * (move > 0)
        whole = how > 1 - 0.5 / counts[old]
        if not 0 <= new <= problem.top or (new == old and move) or (whole and counts[new] and move):
            continue
        moved = counts[old] if whole else 1
        after = used + (counts[new] == 0) - (moved == counts[old] and new != old)
        if after > problem.most_levels:
            continue
        for t in range(len(sums)):
            kept[t] = sums[t]
        for other in range(0 if whole else user, users if whole else user + 1):
            if levels[other] == old:
                _enter(problem, other, old, -1.0, sums)
                _enter(problem, other, new, 1.0, sums)
                levels[other] = new
        tried = _merit(problem, levels, sums, problem.totals)
        if tried > merit + 0.3 / (users + 8) * 0.004 ** (move / moves) * math.log(uniform(random)):
            merit, used = tried, after
            counts[old] -= moved
            counts[new] += moved
            for other in range(users if merit > most else 0):
                best[other] = levels[other]
            most = max(most, merit)
            continue
        for t in range(len(sums)):
            sums[t] = kept[t]
        for other in range(0 if whole else user, users if whole else user + 1):
            levels[other] = old if levels[other] == new else levels[other]
    return most
