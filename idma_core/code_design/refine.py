"""Design by density evolution: hold each user at its path's rate, and lower the DE threshold.

It starts from the codes of `matching` and takes trust-region steps of `refine_program`. A step is
kept only if DE confirms a better `Merit`, and the codes still converge in under `MAX_ITERATIONS` at
`HEADROOM_DB` above it. Cost: a few seconds a round for three users.
"""

import math
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..evolution.density import evolve_densities
from ..evolution.system import History, System
from ..evolution.threshold import find_threshold
from ..model import Model
from ..scenario import Scenario
from ..theory.arrays import Floats
from ..theory.channels.single_antenna import SingleAntenna
from ..theory.rates import gaussian_rates
from .algorithm_1 import LONG_MAX_DEGREE, DesignOptions, with_repetition
from .matching import Matching, alike
from .power_levels import with_designed_powers, with_margins
from .refine_program import improve, linearise

MAX_ITERATIONS = 1000
HEADROOM_DB = 0.1
MAX_ROUNDS = 24
# Higher degrees gain a few hundredths of a dB. But a few nodes then carry many edges, so progress
# varies from frame to frame, and at n = 100,000 more frames stall than that gain saves.
DEFAULT_MAX_DEGREE = 32
MOST_REFINED_JOINTLY = 8  # distinct users; with more, each hardly moves the others' curves
_LENGTH, _DEVIATIONS, _MOST_DEVIATION_DB = 100_000, 3.5, 0.12
_EARLY_LOSS, _MOST_INFLATED = 0.039, 1.15
_FIRST_RADIUS, _LAST_RADIUS = 0.02, 1e-3
_PATIENCE = 3000  # iterations: a run that crawls for longer counts as stalled
_ABOVE_DB = 0.01  # where DE is linearised: further up, it misses the tight states


class Merit(Model):
    """`wary_db` is the threshold of the `_wary` system.

    `iterations` are those needed `HEADROOM_DB` above the true threshold.
    """

    threshold_db: float
    wary_db: float
    iterations: int

    @property
    def cost(self) -> tuple[int, float]:
        return max(self.iterations + 1, MAX_ITERATIONS), max(self.wary_db, self.threshold_db)


class Refinement(Model):
    """The best codes so far are in `scenario`; `history` is the threshold after each round."""

    scenario: Scenario
    options: DesignOptions
    merit: Merit
    history: tuple[float, ...] = ()
    radius: float = _FIRST_RADIUS
    pace: float = 0.0

    @property
    def threshold_db(self) -> float:
        return self.merit.threshold_db

    @property
    def done(self) -> bool:
        return len(self.history) >= MAX_ROUNDS or self.radius < _LAST_RADIUS

    def summary(self) -> str:
        limit_db, channel = self.scenario.shannon_limit_db(), self.scenario.channel()
        if self.options.powers == "auto":  # the limit for any powers, which is lower
            carried = float(self.scenario.code_rates().sum())
            limit_db = channel.snr_for(np.ones(channel.users), carried)
        gap = self.threshold_db - limit_db
        return f"DE threshold {self.threshold_db:.3f} dB, {gap:.3f} dB above the Shannon limit"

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


def start_refinement(scenario: Scenario, options: DesignOptions) -> Refinement:
    options = options.up_to(LONG_MAX_DEGREE if options.repeat == "auto" else DEFAULT_MAX_DEGREE)
    snr_db = scenario.snr_db - options.margin_db
    rates = gaussian_rates(scenario.channel(snr_db), scenario.vertices)
    if options.powers == "auto":
        scenario = with_designed_powers(scenario, rates)
    if options.repeat == "auto":
        scenario = with_repetition(scenario, rates)
    check_code_rates(scenario, rates)
    matching = (
        Matching.of(scenario, options, rates, snr_db + 0.3)
        .replace(pace=0.003, stability=_stability(options))
        .at_full_rates(4)
    )
    start = matching.at_share(1.0)
    in_levels = options.powers == "auto" and len(start.vertices) > 2
    start = with_margins(start) if in_levels else start
    merit = _assess(start, options, matching.snr_db, 0.1)
    if merit is None:
        raise InputError(
            "users",
            "codes at this path's rates do not decode at any SNR; add layers or lower the SNR",
        )
    jointly = alike(scenario).max() < MOST_REFINED_JOINTLY and not in_levels
    return Refinement(scenario=start, options=options, merit=merit, radius=_FIRST_RADIUS * jointly)


def refine_step(refinement: Refinement) -> Refinement:
    scenario, options, merit = refinement.scenario, refinement.options, refinement.merit
    system = _wary(scenario, options)
    rates = np.empty(len(system.codes))
    rates[system.group_of] = [code.rate for code in scenario.codes()]
    snr_db = merit.wary_db + _ABOVE_DB
    run = evolve_densities(system, snr_db)
    slopes = linearise(system, snr_db, run, options.candidates, options.check is None)
    codes = improve(
        system, snr_db, slopes, rates, refinement.radius, refinement.pace, _stability(options)
    )
    tried = codes and scenario.with_codes([codes[group] for group in system.group_of])
    found = tried and _assess(tried, options, merit.wary_db - 0.012, 0.025)
    changes: dict[str, object] = {"radius": refinement.radius / 2}
    if found:
        if found.cost < merit.cost:
            merit = found
            changes = {
                "scenario": tried,
                "radius": min(refinement.radius * 1.5, _FIRST_RADIUS),
            }
        if found.iterations >= MAX_ITERATIONS:
            changes["pace"] = refinement.pace + 0.02
    history = (*refinement.history, merit.threshold_db)
    return refinement.replace(merit=merit, history=history, **changes)


def _stability(options: DesignOptions) -> float:
    """Close to its bound, the degree-2 nodes form large clusters, in which frames of 100,000 bits
    stall. Crowds with chosen repetitions are designed for longer ones.
    """
    return 0.98 if options.repeat == "auto" else 0.96


def _wary(scenario: Scenario, options: DesignOptions) -> System:
    """The system as an unlucky frame of 100,000 bits has it.

    In n bits at a low ρ, the SNR that a user gets varies by about 2/√(nρ) of itself, so weak users
    are given the most margin. The first iterations rest on a few nodes of high degree and vary the
    most, so they are given more too, as interference.
    """
    snr = scenario.channel().ese_snr(np.zeros(len(scenario.users)))
    deviation_db = np.minimum(20 / np.log(10) / np.sqrt(_LENGTH * snr), _MOST_DEVIATION_DB)
    pairs = zip(scenario.users, (10 ** (-_DEVIATIONS * deviation_db / 10)).tolist(), strict=True)
    system = _system(scenario.replace(users=[u.replace(power=u.power * part) for u, part in pairs]))
    if options.repeat == "auto" or not isinstance(system.channel, SingleAntenna):
        return system
    inflated = min(1 + _EARLY_LOSS * (1 + system.channel.noise), _MOST_INFLATED)
    return replace(system, channel=replace(system.channel, inflated=inflated))


def _system(scenario: Scenario) -> System:
    return System.of(scenario.channel(), scenario.ensembles(), scenario.repeats)


def _threshold(system: System, guess_db: float, step_db: float) -> float | None:
    within_db = 0.004 if len(system.codes) <= MOST_REFINED_JOINTLY else 0.03

    def evolve(
        system: System, snr_db: float, start: Floats | None = None, iterations: int = 0
    ) -> History:
        return evolve_densities(system, snr_db, start, _PATIENCE)

    found, _ = find_threshold(evolve, system, guess_db, step_db, within_db=within_db)
    return None if found is None else max(found, system.stability_db())


def _assess(
    scenario: Scenario, options: DesignOptions, guess_db: float, step_db: float
) -> Merit | None:
    system, wary = _system(scenario), _threshold(_wary(scenario, options), guess_db, step_db)
    true = None if wary is None else _threshold(system, wary, 0.03)
    if wary is None or true is None:
        return None
    iterations = evolve_densities(system, true + HEADROOM_DB - 0.005).iterations
    return Merit(threshold_db=true, wary_db=wary, iterations=iterations)


def check_code_rates(scenario: Scenario, rates: Floats) -> None:
    """Raises `InputError` unless codes can carry these rates."""
    own = rates * scenario.repeats / scenario.channel().code_bits
    for k in np.flatnonzero(own > 0.95)[:1]:
        raise InputError(
            f"users[{k}].layers",
            f"this path asks for a code rate of {own[k]:.3g}, and 0.95 is the most; "
            "give this user more layers or less repetition, or lower the SNR",
        )
