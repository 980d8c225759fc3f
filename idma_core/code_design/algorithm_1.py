"""The paper's Algorithm 1: the code of highest rate whose DEC curve stays under the ESE curve.

Each level of the check messages gives one row of a linear program in λ: the variable nodes must
improve on that level at the ρ which the path offers there. Which ρ that is depends on λ through
(30), so the program is solved again until λ settles. It works in the EXIT model and shares its
optimism; `refine` corrects that. Cost: about 50 ms for each user and check distribution.
"""

import math
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.optimize import linprog

from ..codes.kinds.ensemble import MAX_DEGREE, Ensemble
from ..errors import InputError
from ..evolution.dec_curve import LEVELS, check_output_snr, variable_output_entropy
from ..model import Count, Model, Number
from ..scenario import MAX_REPEAT, Scenario
from ..theory.arrays import Floats
from ..theory.ese import required_snr
from ..theory.mmse import entropy, mmse

MAX_CHECK_DEGREE = 100
# Codes of a lower rate need more iterations and higher degrees, and gain nothing over repetition.
LOWEST_CODE_RATE = 0.06
LONG_MAX_DEGREE = 50  # by default, where repetitions are chosen and frames are very long
_PAPER_DEGREES = (*range(2, 31), *range(35, 51, 5), *range(60, 101, 10))
_LEVELS = LEVELS[::2]
_ROUNDS = 12
_SNR_GRID = 48
_BACK_OFF = 0.998  # of ρ: covers what lies between the levels, and λ not having quite settled
_CLEARANCE = 2e-4  # of the smaller of I and 1 − I, so that the tunnel is open and not just touching

Degree = Annotated[Count, Field(ge=2, le=MAX_DEGREE)]


class Offer(NamedTuple):
    """The ρ that each of a bit's `repeat` copies gets, at each MSE that the user feeds back."""

    snr_at: Callable[[Floats], Floats]
    repeat: int

    def scaled(self, gain: float) -> "Offer":
        return Offer(lambda mse: gain * self.snr_at(mse), self.repeat)

    def settled(self, extrinsic: Floats, nodes: Floats) -> Floats:
        """What all copies get together, for each row of `extrinsic` SNRs by degree.

        The copies inform one another, so ρ climbs until the MSE that it leaves offers no more.
        """
        extrinsic, nodes = extrinsic[:, nodes > 0], nodes[nodes > 0]
        if self.repeat == 1:
            return self.snr_at(mmse(extrinsic) @ nodes)
        least, most = self.snr_at(np.array([1.0, 0.0]))
        snr = np.geomspace(least * (1 - 1e-6), most * (1 + 1e-6), _SNR_GRID)
        spare = (
            self.snr_at(mmse(extrinsic + (self.repeat - 1) * snr[:, None, None]) @ nodes).T - snr
        )
        rows, stop = np.arange(len(spare)), np.argmax(spare < 0, axis=1)
        before, after = spare[rows, stop - 1], spare[rows, stop]
        return self.repeat * (snr[stop - 1] + np.diff(snr)[stop - 1] * before / (before - after))


class DesignOptions(Model):
    """`degrees` are the variable degrees allowed, by default the paper's, up to `max_degree`.

    Codes are designed for an SNR `margin_db` below the scenario's. Without `check`, an edge
    distribution by degree, the search covers check degrees and mixes of two adjacent ones. `repeat`
    says whether the users' repetitions are chosen or kept; by default only a fit chooses them.
    `powers` may be chosen likewise.
    """

    degrees: Annotated[tuple[Degree, ...], Field(min_length=1, max_length=200)] | None = None
    max_degree: Degree | None = None
    margin_db: Annotated[Number, Field(ge=0, le=20)] = 0.0
    check: Mapping[int, Number] | None = None
    repeat: Literal["auto", "keep"] | None = None
    powers: Literal["auto", "keep"] = "keep"

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if not len(self.candidates):
            raise InputError("degrees", f"none is at most {self.max_degree}; raise max_degree")
        if self.check is not None:
            if max(self.check, default=0) < 3 or min(self.check) < 2:
                raise InputError("check", "needs degrees of 2 or more, and one of 3 or more")
            Ensemble(variable={1: 1}, check=self.check)
        return self

    def up_to(self, max_degree: int) -> Self:
        """With this largest degree, unless the degrees were chosen."""
        return self if self.max_degree or self.degrees else self.replace(max_degree=max_degree)

    @property
    def candidates(self) -> np.ndarray:
        most = self.max_degree or max(self.degrees or _PAPER_DEGREES)
        degrees = np.unique(self.degrees or (*_PAPER_DEGREES, *range(120, most, 20), most))
        return degrees[degrees <= most]


def design_codes(scenario: Scenario, options: DesignOptions | None = None) -> Scenario:
    """The scenario with, for each user, the code of highest rate that follows the path."""
    options = options or DesignOptions()
    if options.repeat == "auto":
        scenario = with_repetition(scenario, scenario.gaussian_rates())
    codes = {
        k: design_user(scenario, k, options, offer(scenario, k, options.margin_db))
        for k in sorted(set(first_alike(scenario)))
    }
    return scenario.with_codes([codes[k] for k in first_alike(scenario)])


def first_alike(scenario: Scenario) -> list[int]:
    """For each user, the first that is like it in all but its code, and along the path."""
    seen: dict[object, int] = {}
    keys = zip(scenario.users, scenario.vertices.T.round(9).tolist(), strict=True)
    return [seen.setdefault((u.replace(code=None), *v), k) for k, (u, v) in enumerate(keys)]


def offer(scenario: Scenario, user: int, margin_db: float) -> Offer:
    channel, path = scenario.channel(scenario.snr_db - margin_db), scenario.vertices
    return Offer(partial(required_snr, channel, path, user), scenario.users[user].repeat)


def design_user(scenario: Scenario, user: int, options: DesignOptions, given: Offer) -> Ensemble:
    streams = scenario.bits_per_symbol * scenario.users[user].streams
    target = min(scenario.constellation_rates()[user] * given.repeat / streams, 1.0)
    if options.check is not None:
        code = match_curve(given, options.candidates, options.check)
    else:
        code = _search_checks(given, options.candidates, target)
    if code is None:
        remedies = [
            *(["let the check degrees be searched"] if options.check else []),
            *(["allow variable degrees 2 and 3"] if options.candidates[0] > 2 else []),
            *(["raise the maximum degree"] if options.candidates[-1] < 100 else []),
            *(["lower the margin"] if options.margin_db else []),
            "give this user more power or fewer layers",
        ]
        raise InputError(
            f"users[{user}].code",
            f"no code of positive rate with these degrees decodes along this path, which allows a "
            f"code rate of {target:.3g}; {', '.join(remedies)}, or raise the SNR",
        )
    return code


def match_curve(given: Offer, degrees: np.ndarray, check: Mapping[int, float]) -> Ensemble | None:
    """Algorithm 1 for one check distribution; `None` if no code of positive rate fits."""
    check_degrees, eta = np.array(list(check)), np.array(list(check.values()))
    eta = eta / eta.sum()
    level = entropy(_LEVELS)
    check_snr = check_output_snr(check_degrees, eta, level)
    extrinsic = check_snr[:, None] * degrees
    room = level * (1 - _CLEARANCE * (1 - level))
    highest = given.repeat * given.snr_at(np.zeros(1))[0]
    stable = math.exp(min(highest / 2, 50)) / (eta @ (check_degrees - 1))
    most = min(stable, 1)
    bounds = [(0, most if degree == 2 else 1) for degree in degrees]
    nodes = np.eye(len(degrees))[0]
    snr = given.settled(extrinsic, nodes)
    for turn in range(_ROUNDS):
        rows = variable_output_entropy(degrees, check_snr, snr * _BACK_OFF) / room[:, None]
        rows = rows[rows.max(axis=1) > 1]
        ones = np.ones((1, len(degrees)))
        solved = linprog(-1 / degrees, rows, np.ones(len(rows)), ones, [1], bounds, method="highs")
        if not solved.success:
            return None
        nodes = solved.x / degrees / -solved.fun
        offered = given.settled(extrinsic, nodes)
        if turn and np.max(np.abs(offered / snr - 1)) < 5e-4:
            break
        # Late rounds only ever lower ρ, so the last λ fits its own curve even if it would cycle.
        if turn >= 5 and (offered >= snr * (1 - 5e-4)).all():
            break
        snr = offered if turn < 5 else np.minimum(snr, offered)
    if eta @ (1 / check_degrees) >= -solved.fun * (1 - 1e-4):
        return None
    return Ensemble(variable=as_fractions(degrees, solved.x), check=check)


def as_fractions(degrees: np.ndarray, shares: Floats) -> dict[int, float]:
    """A distribution to six decimals that sums to 1."""
    rounded = np.where(shares < 1e-5, 0, shares / shares.sum()).round(6)
    rounded[rounded.argmax()] += 1 - rounded.sum()
    return {int(d): round(float(x), 6) for d, x in zip(degrees, rounded, strict=True) if x > 0}


def _search_checks(given: Offer, degrees: np.ndarray, target: float) -> Ensemble | None:
    """Climb to the best mean check degree, in ever finer steps."""

    @cache
    def design(mean: float) -> Ensemble | None:
        low, part = int(mean), mean % 1
        check = {low: 1 - part, low + 1: part} if part else {low: 1.0}
        return match_curve(given, degrees, check) if 2 < mean <= MAX_CHECK_DEGREE else None

    def rate(mean: float) -> float:
        code = design(mean)
        return code.rate if code else 0.0

    best = float(min(round(3.4 / max(1 - target, 0.01)), MAX_CHECK_DEGREE))
    if not rate(best):
        best = max([2.125, 2.25, 2.5, *(2.0**i + 1 for i in range(1, 7)), 4.0], key=rate)
    step = 2.0 ** max(0, int(math.log2(best)) - 2)
    while step >= 0.25:
        better = max((best - step, best + step), key=rate)
        if rate(better) > rate(best) * (1 + 2e-4):
            best = better
        else:
            step /= 2
    return design(best)


def with_repetition(
    scenario: Scenario, rates: Floats, lowest: float = LOWEST_CODE_RATE
) -> Scenario:
    """The least repetition with which each user's code has a rate of `lowest` or more."""
    alone = np.maximum(rates / scenario.channel().code_bits, 1e-9)
    repeats = [min(math.ceil(lowest / rate), MAX_REPEAT) for rate in alone.tolist()]
    pairs = zip(scenario.users, repeats, strict=True)
    return scenario.replace(users=[user.replace(repeat=repeat) for user, repeat in pairs])
