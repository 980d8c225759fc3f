"""The powers at which given codes decode with the least total SNR, by the mean-variance recursion.

Let T be the noise and all power not yet cancelled. A layer of power p settles at an MSE v that
depends only on x = p/T, and then makes up the share u(x) = xv of T. Decoding goes on as long as
Σu + σ²/T < 1. So the noise that some powers bear is the least of T(1 − Σu), over every T that
decoding has to pass. On a grid of levels that is cheap to update, and annealing maximises it.

With N antennas, a layer gets Np/T and counts as v/(1 + ρv) (Tse and Hanly, 1999). BPSK on a
complex channel counts half of that. Under fading, ρ is replaced by the fixed SNR of equal
information. These are approximations, which DE then corrects. ρ is a layer's SNR from the ESE.

This is a fast copy of the EXIT recursion, on a grid. Its twin is the public
`threshold(model="exit")`, to which tests/planning/test_power_search.py holds it.
"""

import math
from typing import NamedTuple

import numpy as np

from ..codes.code import Code
from ..scenario import Scenario
from ..theory.arrays import Floats
from ..theory.channels.antennas import to_matrix
from ..theory.mmse import entropy, entropy_inverse
from .decoders import fading_gains, measured_curve, needed_snr
from .power_annealing import BLOCKED_MERIT, Problem, anneal_levels

# The grid of levels. These were chosen by trial.
STEP_DB = 0.1
MOST_SPREAD_DB = 75.0
MOST_LEVELS = 24
_MOVES = 600_000
_START_SPANS = (1.0, 0.5)  # of the grid, over which each run of the annealing spreads its start
_CURVE_POINTS = 1500

_NEPERS_PER_STEP = STEP_DB * math.log(10) / 10
_HEADROOM = 270  # steps by which the total of 256 layers can lie above the strongest


class Powers(NamedTuple):
    """Each user's power in dB above the weakest, and the SNR needed, infinite if none will do."""

    powers_db: Floats
    snr_db: float


class _ShareCurve(NamedTuple):
    """A layer's u at ascending x, which end where its decoder is done."""

    x: Floats
    u: Floats


def search_powers(
    scenario: Scenario,
    ber: float,
    interference_margin: float = 0.0,
    spread_db: float | None = None,
    levels: int | None = None,
    moves: int = _MOVES,
) -> Powers:
    """The best powers found, within that spread and number of levels of a layer's received power.

    Codes without a threshold must reach `ber`. Interference is overrated by the share
    `interference_margin`, to leave the tunnel wide.
    """
    count = len(scenario.users)
    gains = np.array([_mean_gain(scenario, user) for user in range(count)])
    most_levels = min(levels or MOST_LEVELS, count)
    problem = _problem(scenario, ber, 1 + interference_margin, spread_db, most_levels, gains)

    # At the start, the users who need the least are the weakest, and then the present order holds.
    order = np.lexsort((np.arange(count), scenario.powers * gains, -problem.done[problem.kind]))
    rungs = np.argsort(order) * most_levels // count
    best = np.zeros(count, np.int64)
    best_merit = -math.inf
    for seed, span in enumerate(_START_SPANS, start=1):
        start = (rungs * problem.top * span / max(most_levels - 1, 1)).astype(np.int64)
        annealed, merit = anneal_levels(problem, start, moves // len(_START_SPANS), seed)
        if merit > best_merit:
            best, best_merit = annealed, merit

    for kind in np.unique(problem.kind):  # alike users keep their order
        alike = order[(problem.kind[order] == kind) & (gains[order] == gains[order][0])]
        best[alike] = np.sort(best[alike])
    powers_db = best * STEP_DB + 10 * np.log10(problem.costs)
    snr_db = -best_merit * 10 / math.log(10) if best_merit > BLOCKED_MERIT else math.inf
    return Powers(powers_db - powers_db.min(), snr_db)


def _problem(
    scenario: Scenario,
    ber: float,
    overrating: float,
    spread_db: float | None,
    most_levels: int,
    gains: Floats,
) -> Problem:
    """The scenario on the grid of levels, with all interference multiplied by `overrating`.

    Users of one kind have the same repetition and streams, and codes that are analysed alike.
    """
    users = scenario.users
    kinds: dict[tuple[Code, int, int], int] = {}
    keys = [
        (code.analysed, user.repeat, user.streams)
        for code, user in zip(scenario.codes(), users, strict=True)
    ]
    kind = np.array([kinds.setdefault(key, len(kinds)) for key in keys])
    curves = [_share_curve(scenario, code, repeat, ber) for code, repeat, _ in kinds]
    done = np.array([math.floor(-math.log(curve.x[-1]) / _NEPERS_PER_STEP) for curve in curves])

    # No wider spread is of use than that of cancelling the layers in turn.
    layer_step_db = 10 * np.log10([1 + curve.x[-1] * overrating for curve in curves])
    in_turn_db = layer_step_db[kind] @ np.array([user.streams for user in users])
    widest_db = min(in_turn_db + np.ptp(done) * STEP_DB + 1, MOST_SPREAD_DB)
    if spread_db is not None:
        widest_db = min(widest_db, spread_db)
    top_level = int(widest_db / STEP_DB + 1e-9)

    # T and x in steps of the grid. A decoder is `done` once T is that many steps above its level.
    first = int(done.min())
    total_steps = np.arange(first, top_level + max(int(done.max()), _HEADROOM) + 1)
    x = np.exp(-_NEPERS_PER_STEP * np.arange(first - top_level, total_steps[-1] + 1))
    shares = np.array(
        [_shares_at(x, curve) * streams for curve, (*_, streams) in zip(curves, kinds, strict=True)]
    )
    return Problem(
        kind=kind,
        shares=(shares * overrating).astype(np.float32),
        done=done - first,
        totals=np.exp(_NEPERS_PER_STEP * total_steps).astype(np.float32),
        costs=np.array([user.layers for user in users]) / gains,
        top=top_level,
        most_levels=most_levels,
    )


def _mean_gain(scenario: Scenario, user: int) -> float:
    """The mean power gain of the user's fixed channel matrix, or 1 if it has none."""
    matrix = scenario.users[user].channel
    return float(np.mean(np.abs(to_matrix(matrix)) ** 2)) if matrix else 1.0


def _share_curve(scenario: Scenario, code: Code, repeat: int, ber: float) -> _ShareCurve:
    curve = measured_curve(code, repeat)  # the decoder's MSE at each ρ
    antennas = scenario.receive_antennas
    end = needed_snr(curve, ber)
    snr = np.append(np.geomspace(end * 1e-4, end, _CURVE_POINTS), end * (1 + 1e-9))
    mse = curve(snr)
    if scenario.fading:  # find the mean SNR that gives as much information as each fixed one
        gains, weights = fading_gains(scenario.fading)
        mean_snr = np.geomspace(1e-9, 1e5, 1000)
        fixed_snr = entropy_inverse(entropy(mean_snr[:, None] * gains / antennas) @ weights)
        snr = np.exp(np.interp(np.log(snr), np.log(fixed_snr), np.log(mean_snr)))
    share = snr * mse / (1 + snr * mse)
    if scenario.receive_dimensions == 1:
        return _ShareCurve(snr / (1 + snr * mse), share)
    return _ShareCurve(snr / antennas, share / scenario.receive_dimensions)


def _shares_at(x: Floats, curve: _ShareCurve) -> Floats:
    """u at each x, or one step above it if that is more, lest a peak fall between the two."""
    from_zero = np.append(0, curve.x), np.append(0, curve.u)
    above = x * math.exp(_NEPERS_PER_STEP)
    return np.maximum(np.interp(x, *from_zero), np.interp(above, *from_zero))
