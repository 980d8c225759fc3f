"""Design by density evolution: hold each user at its path's rate, and lower the DE threshold.

It starts from Algorithm 1 and takes trust-region steps of `refine_program`. A step is kept only if
DE confirms a better `Merit`, and the codes still converge in under `MAX_ITERATIONS` at
`HEADROOM_DB` above it. Cost: a few seconds a round for three users.
"""

import math

import numpy as np

from ..codes.ensemble import Ensemble
from ..errors import InputError
from ..evolution.density import evolve_densities
from ..evolution.system import System
from ..evolution.threshold import find_threshold
from ..model import Model
from ..scenario import Scenario
from ..theory.arrays import Floats
from ..theory.rates import gaussian_rates
from .design import DesignOptions, as_fractions, design_user, first_alike, match_curve, offer
from .refine_program import improve, linearise

MAX_ITERATIONS = 1000
HEADROOM_DB = 0.1
MAX_ROUNDS = 24
# Higher degrees gain a few hundredths of a dB. But a few nodes then carry many edges, so progress
# varies from frame to frame, and at n = 100,000 more frames stall than that gain saves.
DEFAULT_MAX_DEGREE = 24
MAX_DISTINCT_USERS = 16
_LENGTH, _DEVIATIONS, _MOST_DEVIATION_DB = 100_000, 5.0, 0.12
_FIRST_RADIUS, _LAST_RADIUS = 0.02, 1e-3
_ABOVE_DB = 0.01  # where DE is linearised: further up, it misses the tight states


class Merit(Model):
    """`wary_db` is the threshold with the powers of `_wary`.

    `iterations` are those needed `HEADROOM_DB` above the true threshold.
    """

    threshold_db: float
    wary_db: float
    iterations: int

    @property
    def cost(self) -> tuple[int, float]:
        return max(self.iterations + 1, MAX_ITERATIONS), self.wary_db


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
        gap = self.threshold_db - self.scenario.shannon_limit_db()
        return f"DE threshold {self.threshold_db:.3f} dB, {gap:.3f} dB above the Shannon limit"

    @property
    def progress(self) -> float:
        """Rounds done, out of those and the fewest that can still follow."""
        rounds = len(self.history)
        left = min(MAX_ROUNDS - rounds, math.log2(self.radius / _LAST_RADIUS) + 1)
        return 1.0 if self.done else rounds / (rounds + left)


def refine_codes(scenario: Scenario, options: DesignOptions | None = None) -> Scenario:
    """The scenario with codes at the path's Gaussian rates and the lowest DE threshold found."""
    refinement = start_refinement(scenario, options or DesignOptions())
    while not refinement.done:
        refinement = refine_step(refinement)
    return refinement.scenario


def start_refinement(scenario: Scenario, options: DesignOptions) -> Refinement:
    if options.max_degree is None and options.degrees is None:
        options = options.replace(max_degree=DEFAULT_MAX_DEGREE)
    alike, rates = first_alike(scenario), _code_rates(scenario, options)
    if len(set(alike)) > MAX_DISTINCT_USERS:
        raise InputError(
            "users",
            f"refinement takes up to {MAX_DISTINCT_USERS} distinct users, not {len(set(alike))}; "
            "make some equal, or design without it",
        )
    codes = {k: _code_of_rate(scenario, k, options, rates[k]) for k in sorted(set(alike))}
    start = scenario.with_codes([codes[k] for k in alike])
    merit = _assess(start, scenario.snr_db + 0.5, 0.4)
    if merit is None:
        raise InputError(
            "users",
            "codes at this path's rates do not decode at any SNR; add layers or lower the SNR",
        )
    return Refinement(scenario=start, options=options, merit=merit)


def refine_step(refinement: Refinement) -> Refinement:
    scenario, options, merit = refinement.scenario, refinement.options, refinement.merit
    system = _system(_wary(scenario))
    rates = np.empty(len(system.codes))
    rates[system.group_of] = _code_rates(scenario, options)
    snr_db = merit.wary_db + _ABOVE_DB
    run = evolve_densities(system, snr_db)
    slopes = linearise(system, snr_db, run, options.candidates, options.check is None)
    codes = improve(system, snr_db, slopes, rates, refinement.radius, refinement.pace)
    tried = codes and scenario.with_codes([codes[group] for group in system.group_of])
    found = tried and _assess(tried, merit.wary_db - 0.012, 0.025)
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


def _wary(scenario: Scenario) -> Scenario:
    """The scenario with each power lowered by what an unlucky frame loses.

    In n bits at a low ρ, the SNR that a user gets varies by about 2/√(nρ) of itself. So weak users
    fail first at a finite length, and are given the most margin.
    """
    snr = scenario.channel().ese_snr(np.zeros(len(scenario.users)))
    deviation_db = np.minimum(20 / np.log(10) / np.sqrt(_LENGTH * snr), _MOST_DEVIATION_DB)
    pairs = zip(scenario.users, (10 ** (-_DEVIATIONS * deviation_db / 10)).tolist(), strict=True)
    return scenario.replace(users=[user.replace(power=user.power * part) for user, part in pairs])


def _system(scenario: Scenario) -> System:
    return System.of(scenario.channel(), scenario.ensembles(), scenario.repeats)


def _threshold(system: System, guess_db: float, step_db: float) -> float | None:
    found, _ = find_threshold(evolve_densities, system, guess_db, step_db, within_db=0.004)
    return None if found is None else max(found, system.stability_db())


def _assess(scenario: Scenario, guess_db: float, step_db: float) -> Merit | None:
    system, wary = _system(scenario), _threshold(_system(_wary(scenario)), guess_db, step_db)
    true = None if wary is None else _threshold(system, wary, 0.03)
    if wary is None or true is None:
        return None
    iterations = evolve_densities(system, true + HEADROOM_DB - 0.005).iterations
    return Merit(threshold_db=true, wary_db=wary, iterations=iterations)


def _code_rates(scenario: Scenario, options: DesignOptions) -> Floats:
    channel = scenario.channel(scenario.snr_db - options.margin_db)
    rates = gaussian_rates(channel, scenario.vertices) * scenario.repeats / channel.code_bits
    for k in np.flatnonzero(rates > 0.95)[:1]:
        raise InputError(
            f"users[{k}].layers",
            f"this path asks for a code rate of {rates[k]:.3g}, and 0.95 is the most; "
            "give this user more layers or less repetition, or lower the SNR",
        )
    return rates


def _code_of_rate(scenario: Scenario, user: int, options: DesignOptions, rate: float) -> Ensemble:
    """Algorithm 1 on the ESE curve, scaled in ρ until the code has exactly this rate."""
    scaled = offer(scenario, user, options.margin_db).scaled
    gain, code = 1.0, design_user(scenario, user, options, scaled(1.0), forest=True)
    while code.rate < rate:
        if gain > 100:
            raise InputError(
                f"users[{user}].code",
                f"these degrees reach a code rate of {code.rate:.3g}, short of the path's "
                f"{rate:.3g}; allow higher check degrees, or give this user more layers",
            )
        gain *= max(rate / code.rate, 1.03) ** 2
        code = design_user(scenario, user, options, scaled(gain), forest=True)
    for _ in range(3):
        lower = gain * rate / code.rate * 1.002
        closer = match_curve(scaled(lower), options.candidates, code.check, forest=True)
        if closer is None or closer.rate < rate:
            break
        gain, code = lower, closer
    # Moving edges to the highest degree lowers the rate the rest of the way.
    top, degrees = int(options.candidates[-1]), code.variable_degrees
    nodes = float(code.variable_fractions @ (1 / degrees))
    moved = nodes * (rate - code.rate) / (1 - rate) / min(1 / top - nodes, -1e-9)
    variable = {d: share * (1 - min(moved, 1)) for d, share in code.variable.items()}
    variable[top] = variable.get(top, 0) + min(moved, 1)
    return code.replace(
        variable=as_fractions(np.array([*variable]), np.array([*variable.values()]))
    )
