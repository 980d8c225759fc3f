"""Design by density evolution: hold each user at its path's rate, and lower the DE threshold.

It starts from the codes of `matching` and takes trust-region steps of `refine_program`. A step is
kept only if DE confirms a better `Merit`, and the codes still converge in under `MAX_ITERATIONS` at
`HEADROOM_DB` above it. Cost: a few seconds a round for three users.

The path is the route along which the users' MSEs fall from 1 to 0, and it gives each user a rate.
λ and η are the fractions of edges at the variable and the check nodes of each degree, and ρ is the
SNR from the ESE. With `powers="auto"`, the users are split into levels of power, which are decoded
in turn.
"""

import math
from dataclasses import replace

import numpy as np

from ..codes.code import Code
from ..errors import InputError
from ..evolution.density import evolve_densities
from ..evolution.system import History, System
from ..evolution.threshold import find_threshold
from ..model import Model
from ..scenario import Scenario
from ..theory.arrays import Floats
from ..theory.channels.single_antenna import SingleAntenna
from ..theory.rates import gaussian_rates
from .code_rates import check_code_rates, with_repetition
from .matching import Matching, user_groups
from .options import LONG_MAX_DEGREE, DesignOptions
from .power_levels import level_alone, levels_along, stacked, with_designed_powers
from .refine_program import improve, linearise

# All were chosen by trial.
MAX_ITERATIONS = 1000
HEADROOM_DB = 0.1
MAX_ROUNDS = 24
# Higher degrees gain a few hundredths of a dB. But a few nodes then carry many edges, so progress
# varies from frame to frame, and at n = 100,000 more frames stall than that gain saves.
DEFAULT_MAX_DEGREE = 32
MOST_REFINED_JOINTLY = 8  # distinct users; with more, each hardly moves the others' curves
# An unlucky frame.
_FRAME_BITS = 100_000
_DEVIATIONS = 3.5  # standard deviations by which each user's SNR is low
_MOST_DEVIATION_DB = 0.12
_EARLY_LOSS = 0.039  # of the first iteration's ρ, as more interference
_MOST_INTERFERENCE_FACTOR = 1.15
# The share of its bound that λ₂ η′(1) may reach. Close to the bound, the degree-2 nodes form large
# clusters, in which frames of 100,000 bits stall. Crowds with chosen repetitions are designed for
# longer ones.
_STABILITY = 0.96
_CROWD_STABILITY = 0.98
# The weakest level of power sets the error floor, since its SNR alone never rises.
_WEAKEST_LEVEL_STABILITY = 0.88
_MOST_LEVELS_REFINED = 3  # distinct ones; more keep their first codes, to save time
# The first codes.
_START_ABOVE_LIMIT_DB = 0.3
_START_PACE = 0.003  # the share of the messages' entropy that an iteration must remove
_START_PASSES = 4
# The steps. A radius is the most by which an edge fraction may move.
_FIRST_RADIUS = 0.02
_LAST_RADIUS = 1e-3
_RADIUS_GROWTH = 1.5
_PACE_STEP_DB = 0.02  # more margin, after codes that took too many iterations
# The searches for thresholds.
_FIRST_SEARCH_STEP_DB = 0.1
_LATER_SEARCH_STEP_DB = 0.025
_TRUE_SEARCH_STEP_DB = 0.03  # from the unlucky frame's threshold to the true one
_USUAL_GAIN_DB = 0.012  # of a step
_WITHIN_DB = 0.004
_CROWD_WITHIN_DB = 0.03
_HEADROOM_SLACK_DB = 0.005  # covers the error of the threshold
_PATIENCE = 3000  # iterations: a run that crawls for longer counts as stalled
_ABOVE_THRESHOLD_DB = 0.01  # where DE is linearised: further up, it misses the tight states


class Merit(Model):
    """How good some codes are. `wary_db` is their threshold in an unlucky frame of 100,000 bits.

    `iterations` are those needed `HEADROOM_DB` above the true threshold.
    """

    threshold_db: float
    wary_db: float
    iterations: int

    @property
    def cost(self) -> tuple[int, float]:
        """What is lowered: first the iterations beyond those allowed, and then the threshold."""
        return max(self.iterations + 1, MAX_ITERATIONS), max(self.wary_db, self.threshold_db)


class Refinement(Model):
    """The best codes so far are in `scenario`; `history` is the threshold after each round.

    Levels of power have the margins that frames of 100,000 bits need at the SNR `working_db`.
    `pace` is the extra margin, in dB, that a step asks for where decoding is slowest.
    """

    scenario: Scenario
    options: DesignOptions
    merit: Merit
    history: tuple[float, ...] = ()
    radius: float = _FIRST_RADIUS
    pace: float = 0.0
    stability: float | None = None  # by default, that for the options
    working_db: float | None = None

    @property
    def threshold_db(self) -> float:
        return self.merit.threshold_db

    @property
    def done(self) -> bool:
        return len(self.history) >= MAX_ROUNDS or self.radius < _LAST_RADIUS

    def summary(self) -> str:
        limit_db = self.scenario.shannon_limit_db()
        channel = self.scenario.channel()
        if self.options.powers == "auto":  # the limit for any powers, which is lower
            carried = float(self.scenario.code_rates().sum())
            limit_db = channel.snr_for(np.ones(channel.users), carried)
        gap = self.threshold_db - limit_db
        text = f"DE threshold {self.threshold_db:.3f} dB, {gap:.3f} dB above the Shannon limit"
        if self.working_db is not None:
            text += f". For frames of {_FRAME_BITS:,} bits, we estimate {self.working_db:.1f} dB"
        return text

    @property
    def progress(self) -> float:
        """Rounds done, out of those and the fewest that can still follow."""
        if self.done:
            return 1.0
        rounds = len(self.history)
        left = min(MAX_ROUNDS - rounds, math.log2(self.radius / _LAST_RADIUS) + 1)
        return rounds / (rounds + left)


def refine_codes(scenario: Scenario, options: DesignOptions | None = None) -> Scenario:
    """The scenario with codes at the path's Gaussian rates and the lowest DE threshold found."""
    refinement = start_refinement(scenario, options or DesignOptions())
    while not refinement.done:
        refinement = refine_step(refinement)
    return refinement.scenario


def start_refinement(
    scenario: Scenario, options: DesignOptions, rates: Floats | None = None
) -> Refinement:
    """A refinement of matched codes at these rates, or the path's. `InputError` if none decode."""
    snr_db = scenario.snr_db - options.margin_db
    if rates is None:
        rates = gaussian_rates(scenario.channel(snr_db), scenario.vertices)
    else:
        snr_db = scenario.channel().shannon_limit_db(rates)
    if options.powers == "auto":
        scenario = with_designed_powers(scenario, rates)
    if options.repeat == "auto":
        scenario = with_repetition(scenario, rates)
    check_code_rates(scenario, rates)
    has_several_levels = options.powers == "auto" and len(scenario.vertices) > 2
    if has_several_levels:
        return _refined_levels(scenario, options, rates)
    options = options.up_to(LONG_MAX_DEGREE if options.repeat == "auto" else DEFAULT_MAX_DEGREE)
    return _matched(scenario, options, rates, snr_db, _stability(options))


def _matched(
    scenario: Scenario, options: DesignOptions, rates: Floats, snr_db: float, stability: float
) -> Refinement:
    """The first codes, for rates whose Shannon limit is about `snr_db`."""
    matching = (
        Matching.of(scenario, options, rates, snr_db + _START_ABOVE_LIMIT_DB)
        .replace(pace=_START_PACE, stability=stability)
        .at_full_rates(_START_PASSES)
    )
    start = matching.at_share(1.0)
    merit = _first_merit(start, options, matching.snr_db)
    radius = _FIRST_RADIUS if user_groups(scenario).max() < MOST_REFINED_JOINTLY else 0.0
    return Refinement(
        scenario=start, options=options, merit=merit, radius=radius, stability=stability
    )


def _first_merit(scenario: Scenario, options: DesignOptions, guess_db: float) -> Merit:
    merit = _assess(scenario, options, guess_db, _FIRST_SEARCH_STEP_DB)
    if merit is None:
        raise InputError(
            "users", "codes at these rates do not decode at any SNR; add layers or lower the rates"
        )
    return merit


def _refined_levels(scenario: Scenario, options: DesignOptions, rates: Floats) -> Refinement:
    """A finished refinement, in which each level of power has the codes that it would have alone.

    To a level, the weaker ones are noise. So it is given the SINR that it needs, and a margin.
    """
    levels = levels_along(scenario.vertices)
    own_options = options.replace(powers="keep", repeat="keep").up_to(DEFAULT_MAX_DEGREE)
    members = [np.flatnonzero(levels == level) for level in range(levels.max() + 1)]
    alone = [level_alone(scenario, rates, users) for users in members]
    stabilities = [_WEAKEST_LEVEL_STABILITY] + [_STABILITY] * (len(members) - 1)
    keys = list(zip(alone, stabilities, strict=True))
    refined: dict[tuple[Scenario, float], Refinement] = {}
    codes: dict[int, Code] = {}
    for (level, stability), users in zip(keys, members, strict=True):
        if (level, stability) not in refined:
            own = _matched(level, own_options, rates[users], level.snr_db, stability)
            while len(set(keys)) <= _MOST_LEVELS_REFINED and not own.done:
                own = refine_step(own)
            refined[level, stability] = own
        codes |= dict(zip(users.tolist(), refined[level, stability].scenario.codes(), strict=True))
    needed_db = [max(refined[key].merit.wary_db, refined[key].threshold_db) for key in keys]
    whole, working_db = stacked(scenario, rates, levels, needed_db)
    whole = whole.with_codes([codes[user] for user in range(len(rates))])
    # With repeat="auto", the unlucky frame has no added interference.
    merit = _first_merit(whole, options.replace(repeat="auto"), working_db)
    return Refinement(scenario=whole, options=options, merit=merit, radius=0, working_db=working_db)


def refine_step(refinement: Refinement) -> Refinement:
    """The refinement after one round: with better codes, or else with half the radius."""
    merit = refinement.merit
    changes: dict[str, object] = {"radius": refinement.radius / 2}
    tried = _proposal(refinement)
    tried_merit = None
    if tried:
        guess_db = merit.wary_db - _USUAL_GAIN_DB
        tried_merit = _assess(tried, refinement.options, guess_db, _LATER_SEARCH_STEP_DB)
    if tried_merit:
        if tried_merit.cost < merit.cost:
            merit = tried_merit
            radius = min(refinement.radius * _RADIUS_GROWTH, _FIRST_RADIUS)
            changes = {"scenario": tried, "radius": radius}
        if tried_merit.iterations >= MAX_ITERATIONS:
            changes["pace"] = refinement.pace + _PACE_STEP_DB
    history = (*refinement.history, merit.threshold_db)
    return refinement.replace(merit=merit, history=history, **changes)


def _proposal(refinement: Refinement) -> Scenario | None:
    """The scenario with the codes that the linear program proposes, if it has a solution."""
    scenario, options, merit = refinement.scenario, refinement.options, refinement.merit
    system = _unlucky_system(scenario, options)
    rates = np.empty(len(system.codes))
    rates[system.group_of] = [code.rate for code in scenario.codes()]
    snr_db = merit.wary_db + _ABOVE_THRESHOLD_DB
    run = evolve_densities(system, snr_db)
    slopes = linearise(system, snr_db, run, options.candidates, free_checks=options.check is None)
    stability = refinement.stability or _stability(options)
    codes = improve(system, snr_db, slopes, rates, refinement.radius, refinement.pace, stability)
    if codes is None:
        return None
    return scenario.with_codes([codes[group] for group in system.group_of])


def _stability(options: DesignOptions) -> float:
    return _CROWD_STABILITY if options.repeat == "auto" else _STABILITY


def _unlucky_system(scenario: Scenario, options: DesignOptions) -> System:
    """The system as an unlucky frame of 100,000 bits has it.

    In n bits at a low ρ, the SNR that a user gets varies by about 2/√(nρ) of itself, so weak users
    are given the most margin. The first iterations rest on a few nodes of high degree and vary the
    most, so they are given more too, as interference. Only the ratios of the users' powers change,
    since a scenario scales the powers to sum to 1.
    """
    snr = scenario.channel().ese_snr(np.zeros(len(scenario.users)))  # ρ once all MSEs are 0
    deviation_db = np.minimum(20 / np.log(10) / np.sqrt(_FRAME_BITS * snr), _MOST_DEVIATION_DB)
    pairs = zip(scenario.users, (10 ** (-_DEVIATIONS * deviation_db / 10)).tolist(), strict=True)
    weakened = [user.replace(power=user.power * gain) for user, gain in pairs]
    system = _system(scenario.replace(users=weakened))
    if options.repeat == "auto" or not isinstance(system.channel, SingleAntenna):
        return system
    factor = min(1 + _EARLY_LOSS * (1 + system.channel.noise), _MOST_INTERFERENCE_FACTOR)
    return replace(system, channel=replace(system.channel, interference_factor=factor))


def _system(scenario: Scenario) -> System:
    return System.of(scenario.channel(), scenario.ensembles(), scenario.repeats)


def _threshold(system: System, guess_db: float, step_db: float) -> float | None:
    """The SNR above which DE decodes and the codes are stable; `None` if there is none."""
    within_db = _WITHIN_DB if len(system.codes) <= MOST_REFINED_JOINTLY else _CROWD_WITHIN_DB

    def evolve(
        system: System, snr_db: float, start: Floats | None = None, iterations: int = 0
    ) -> History:
        return evolve_densities(system, snr_db, start, _PATIENCE)

    threshold_db, _ = find_threshold(evolve, system, guess_db, step_db, within_db=within_db)
    return None if threshold_db is None else max(threshold_db, system.stability_db())


def _assess(
    scenario: Scenario, options: DesignOptions, guess_db: float, step_db: float
) -> Merit | None:
    """The merit of the scenario's codes; `None` if they decode at no SNR."""
    unlucky_db = _threshold(_unlucky_system(scenario, options), guess_db, step_db)
    if unlucky_db is None:
        return None
    system = _system(scenario)
    true_db = _threshold(system, unlucky_db, _TRUE_SEARCH_STEP_DB)
    if true_db is None:
        return None
    iterations = evolve_densities(system, true_db + HEADROOM_DB - _HEADROOM_SLACK_DB).iterations
    return Merit(threshold_db=true_db, wary_db=unlucky_db, iterations=iterations)
