"""Do a scenario's codes decode? The instant estimate, and the verdict of density evolution.

A verdict is sharp if every code has a threshold. For any other, the interference clears at the SNR
from which each user gets nearly what it would get alone. A budget is a limit on the receiver's
iterations. A stream is one of the codewords that a user sends side by side.
"""

from dataclasses import replace
from typing import Literal

import numpy as np

from ..codes.code import Code, GraphCode
from ..codes.kinds.matrix_code import MatrixCode
from ..errors import InputError, quote
from ..evolution.density import evolve_densities
from ..evolution.exit_recursion import evolve_exit
from ..evolution.system import Evolution, System, within_budget
from ..evolution.threshold import HIGHEST_DB, find_threshold
from ..evolution.true_interference import evolve_true
from ..scenario import Scenario
from ..theory.channels.ergodic import Ergodic
from ..theory.channels.single_antenna import Phased
from .course import densities_along, furthest_behind, trajectory_of
from .gradual import gradual_fields
from .results import Verdict
from .wording import NO_THRESHOLD

_MANY_TYPES = 40  # edge types, beyond which density evolution is slow
_WITHIN_DB, _COARSE_WITHIN_DB = 0.002, 0.01  # to which a threshold is found
# The first step from the Shannon limit, and the factor by which that from a guess is smaller. The
# factor is a power of two, so both searches bisect on one grid, and end at the same point.
_STEP_DB, _GUESS_REFINEMENT = 0.4, 8
# Long frames fell short of the models only where the interference came from fewer than 8 equal
# streams. It began at over 7 times the noise, as for five uncoded users with repetition 3. Or it
# began at over 3 times, and held a threshold far above the limit, as for two equal (3,6) users.
_STRONG_INTERFERENCE, _FEW_STREAMS = 7.0, 8.0
_MODERATE_INTERFERENCE, _FAR_ABOVE_LIMIT_DB = 3.0, 3.5
# The points of a BER curve, chosen by trial: even steps from the Shannon limit, and then offsets
# from the threshold. Without a threshold, the curve ends a fixed way above the limit.
_CURVE_STEP_DB, _MOST_CURVE_STEPS = 0.5, 20
_CURVE_SPAN_DB = 3
_CURVE_OFFSETS_DB = (-1.5, -1, -0.7, -0.5, -0.35, -0.2, -0.1, -0.05, -0.02, 0.01)
_COARSE_OFFSETS_DB = (-1.5, -0.7, -0.3, -0.08, 0.04)


def exit_verdict(scenario: Scenario, guess_db: float | None = None) -> Verdict:
    """The verdict by the paper's EXIT model. It is too hopeful for low-rate irregular codes."""
    return _judge(scenario, _system_of(scenario), evolve_exit, "exit", guess_db)


def de_verdict(
    scenario: Scenario,
    interference: Literal["gaussian", "true"] = "gaussian",
    guess_db: float | None = None,
) -> Verdict:
    """The verdict by density evolution.

    The interference is Gaussian given its variance, or as it truly is. The threshold is the least
    SNR at which every BER falls below 1e-6 and every code is stable. A guess at it saves time.
    """
    if interference not in ("gaussian", "true"):
        raise InputError("interference", f"must be 'gaussian' or 'true', not {quote(interference)}")
    scenario.decodable_codes()  # refuses a code without a decoder
    system = _system_of(scenario)
    evolve = evolve_densities if interference == "gaussian" else evolve_true
    verdict = _judge(scenario, system, evolve, "de", guess_db)
    if verdict.sharp:  # any other has its curve already
        limited = _within_system_budget(evolve, system, "de")
        verdict = verdict.replace(ber_curve=_ber_curve(scenario, system, limited, verdict))
    return verdict.replace(densities=densities_along(system, evolve, verdict.trajectory))


def verdict_seconds(scenario: Scenario) -> float:
    """Roughly the CPU time of density evolution. The EXIT estimate takes about a thirtieth.

    The formula is a rule of thumb, whose constants are chosen by trial.
    """
    system = System.of(scenario.channel(), scenario.codes(), scenario.repeats)
    types = sum(_edge_type_count(code) for code in system.codes)
    decoder_seconds = types**0.75 / 6 * scenario.receiver.inner**0.5
    dimensions = scenario.receive_dimensions
    if scenario.fading is not None:
        dimensions += 1  # fading costs about as much as one more
    ese_seconds_a_group = 0.5 if dimensions == 1 else 1 + dimensions**2 / 30
    return decoder_seconds + len(system.codes) * ese_seconds_a_group


def _system_of(scenario: Scenario) -> System:
    """The scenario's system, with its receiver's budget."""
    system = System.of(scenario.channel(), scenario.codes(), scenario.repeats)
    return replace(system, inner=scenario.receiver.inner, budget=scenario.receiver.iterations)


def _within_system_budget(evolve: Evolution, system: System, model: str) -> Evolution:
    """The model within the budget. DE gets one step more: in its first, no check has answered."""
    if system.budget is None:
        return evolve
    return within_budget(evolve, system.budget + 1 if model == "de" else system.budget)


def _edge_type_count(code: Code) -> int:
    """The code's edge types; a guess if it has no graph, or is a matrix, which is slow to sort."""
    if isinstance(code, MatrixCode) or not isinstance(code, GraphCode):
        return _MANY_TYPES
    return len(code.edge_types().edges)


def _judge(
    scenario: Scenario,
    system: System,
    evolve: Evolution,
    model: Literal["exit", "de"],
    guess_db: float | None,
) -> Verdict:
    """The verdict of either model, without the densities and a sharp code's BER curve."""
    if scenario.fades_slowly:  # the gains hold for a whole frame
        raise InputError("fading", NO_THRESHOLD)
    is_gaussian = evolve is not evolve_true
    evolve = _within_system_budget(evolve, system, model)
    limit_db = scenario.shannon_limit_db()
    stability_db = system.stability_db()
    history = evolve(system, scenario.snr_db)
    within_db = _COARSE_WITHIN_DB if model == "de" and _is_large(system) else _WITHIN_DB
    start_db, step_db = limit_db, _STEP_DB
    if guess_db is not None:
        step_db = _STEP_DB / _GUESS_REFINEMENT
        start_db += round((guess_db - limit_db) / step_db) * step_db
    threshold_db, last_failure = find_threshold(evolve, system, start_db, step_db, within_db)
    decodes = history.converged and scenario.snr_db >= limit_db
    if model == "de" and threshold_db is not None:
        threshold_db = max(threshold_db, stability_db) if stability_db < HIGHEST_DB else None
        decodes = decodes and scenario.snr_db >= stability_db

    stalled_run = last_failure if history.converged else history
    stalled_user = None
    if stalled_run is not None:
        stalled_user = furthest_behind(scenario.vertices, system, stalled_run)
    rates = scenario.code_rates()
    verdict = Verdict(
        model=model,
        threshold_db=threshold_db,
        limit_db=limit_db,
        stability_db=stability_db if np.isfinite(stability_db) else None,
        decodes=decodes,
        budget=scenario.receiver.describe_budget() if system.budget else "",
        stalled_user=stalled_user,
        trajectory=trajectory_of(scenario, system, history),
        ber=float(history.ber[-1, system.group_of] @ rates / rates.sum()),
    )
    if not all(code.is_sharp for code in system.codes):
        verdict = verdict.replace(**gradual_fields(scenario, system, evolve, history, threshold_db))

    # The interference is judged at the SNR where it clears, or else at the scenario's.
    clears_db = threshold_db if verdict.sharp else verdict.clears_db
    if clears_db is None and not verdict.cleared:
        clears_db = scenario.snr_db
    if clears_db is None or not is_gaussian:
        return verdict
    strong = _STRONG_INTERFERENCE
    if verdict.sharp and clears_db - limit_db > _FAR_ABOVE_LIMIT_DB:
        strong = _MODERATE_INTERFERENCE
    return verdict.replace(few_interferers=_has_few_interferers(scenario, clears_db, strong))


def _has_few_interferers(scenario: Scenario, snr_db: float, strong: float) -> bool:
    """Whether the interference starts at over `strong` times the noise, and has few streams.

    Streams of unequal powers g count as (Σ g)²/Σ g² equal ones, shared among the receive
    dimensions.
    """
    channel = scenario.channel(snr_db)
    snr_alone, first_snr = channel.ese_snr(
        np.array([np.zeros(channel.users), np.ones(channel.users)])
    )
    powers = np.repeat(snr_alone, [user.streams for user in scenario.users])
    streams = powers.sum() ** 2 / (powers**2).sum() / scenario.receive_dimensions
    interference_over_noise = np.max(snr_alone / first_snr) - 1
    return bool(interference_over_noise > strong and streams < _FEW_STREAMS)


def _is_large(system: System) -> bool:
    """Whether the system has many edge types, or fades.

    The last thousandths of a dB would then take most of the time.
    """
    graphs = (code for code in system.codes if isinstance(code, GraphCode))
    fades = isinstance(system.channel, Ergodic | Phased)
    return fades or sum(len(code.edge_types().edges) for code in graphs) > _MANY_TYPES


def _ber_curve(
    scenario: Scenario, system: System, evolve: Evolution, verdict: Verdict
) -> list[tuple[float, float, list[float]]]:
    """(SNR, BER, each user's BER) up to the threshold, with each run starting from the last."""
    top_db = verdict.threshold_db
    if top_db is None:
        top_db = verdict.limit_db + _CURVE_SPAN_DB
    near_db = top_db + np.array(_COARSE_OFFSETS_DB if _is_large(system) else _CURVE_OFFSETS_DB)
    far_db = np.arange(verdict.limit_db, near_db[0] - _CURVE_STEP_DB / 2, _CURVE_STEP_DB)
    rates = scenario.code_rates()
    curve = []
    state = None
    for snr_db in np.append(far_db[-_MOST_CURVE_STEPS:], near_db):
        history = evolve(system, snr_db, state)
        state = history.state
        by_user = history.ber[-1, system.group_of]
        curve.append((float(snr_db), float(by_user @ rates / rates.sum()), by_user.tolist()))
    return curve


def first_iterations(scenario: Scenario, interference: str = "gaussian") -> None:
    """Compile the kernels of this scenario's verdicts."""
    system = System.of(scenario.channel(), scenario.codes(), scenario.repeats)
    evolve_exit(system, scenario.snr_db, iterations=1)
    evolve = evolve_true if interference == "true" else evolve_densities
    evolve(system, scenario.snr_db, iterations=1)
