"""Do a scenario's codes decode? The instant estimate, and the verdict of density evolution."""

from typing import Literal

import numpy as np

from ..codes.code import Code, GraphCode
from ..codes.kinds.matrix_code import MatrixCode
from ..errors import InputError, quote
from ..evolution.curves import code_curve
from ..evolution.density import Iteration, evolve_densities
from ..evolution.exit_recursion import evolve_exit
from ..evolution.llr_grid import STEP
from ..evolution.system import DECODED_BER, Evolution, History, System
from ..evolution.threshold import HIGHEST_DB, find_threshold
from ..evolution.true_interference import LLRS, evolve_true, signed_density
from ..scenario import Scenario
from ..theory.arrays import Floats
from ..theory.channels.ergodic import Ergodic
from ..theory.channels.single_antenna import Phased
from ..theory.ese import required_snr
from ..theory.path import kept_steps
from .findings import Densities, Trajectory
from .gradual import gradual_fields
from .results import Tunnel, Verdict
from .wording import NO_THRESHOLD

_MANY_TYPES = 40
# Long frames fell short of the models only where the interference began at over 7 times the noise,
# and came from fewer than 8 equal streams. Five uncoded users with repetition 3 are an example.
_STRONG_INTERFERENCE, _FEW_STREAMS = 7.0, 8.0
_KEPT_CELLS = 4000  # of a trajectory
_USERS_WITH_DENSITIES = 24
_CURVE_OFFSETS_DB = (-1.5, -1, -0.7, -0.5, -0.35, -0.2, -0.1, -0.05, -0.02, 0.01)
_COARSE_OFFSETS_DB = (-1.5, -0.7, -0.3, -0.08, 0.04)


def exit_verdict(scenario: Scenario) -> Verdict:
    """The paper's EXIT model. It is too hopeful for low-rate irregular codes."""
    system = System.of(scenario.channel(), scenario.codes(), scenario.repeats)
    return _judge(scenario, system, evolve_exit, "exit")


def de_verdict(
    scenario: Scenario, interference: Literal["gaussian", "true"] = "gaussian"
) -> Verdict:
    """Density evolution, with the interference Gaussian given its variance, or as it truly is.

    The threshold is the least SNR at which every BER falls below 1e-6 and every code is stable.
    """
    if interference not in ("gaussian", "true"):
        raise InputError("interference", f"must be 'gaussian' or 'true', not {quote(interference)}")
    scenario.decodable_codes()
    system = System.of(scenario.channel(), scenario.codes(), scenario.repeats)
    evolve = evolve_densities if interference == "gaussian" else evolve_true
    verdict = _judge(scenario, system, evolve, "de")
    return verdict.replace(
        ber_curve=verdict.ber_curve or _ber_curve(scenario, system, evolve, verdict),
        densities=_densities(system, evolve, verdict.trajectory),
    )


def tunnel(scenario: Scenario, user: int) -> Tunnel:
    """The narrowest point between the drawn path and the user's DEC curve."""
    curve = code_curve(scenario.codes()[user], scenario.repeats[user])
    snr = required_snr(scenario.channel(), scenario.vertices, user, curve.mse)
    width = 10 * np.log10(snr / np.maximum(curve.snr, 1e-30))
    i = int(np.argmin(width))
    return Tunnel(width_db=width[i], snr=snr[i], mse=curve.mse[i])


def verdict_seconds(scenario: Scenario) -> float:
    """Roughly the CPU time of density evolution. The EXIT estimate takes about a thirtieth."""
    system = System.of(scenario.channel(), scenario.codes(), scenario.repeats)
    types = sum(_edge_type_count(code) for code in system.codes)
    receive = scenario.receive_dimensions + bool(scenario.fading)
    return types**0.75 / 6 + len(system.codes) * (0.5 if receive == 1 else 1 + receive**2 / 30)


def _edge_type_count(code: Code) -> int:
    """A guess for a matrix, whose types take long to find."""
    if isinstance(code, MatrixCode) or not isinstance(code, GraphCode):
        return _MANY_TYPES
    return len(code.edge_types().edges)


def _judge(
    scenario: Scenario, system: System, evolve: Evolution, model: Literal["exit", "de"]
) -> Verdict:
    if scenario.fades_slowly:
        raise InputError("fading", NO_THRESHOLD)
    limit_db, stability_db = scenario.shannon_limit_db(), system.stability_db()
    history, rates = evolve(system, scenario.snr_db), scenario.code_rates()
    within_db = 0.01 if model == "de" and _is_large(system) else 0.002
    threshold_db, failure = find_threshold(evolve, system, limit_db, within_db=within_db)
    decodes = history.converged and scenario.snr_db >= limit_db
    if model == "de" and threshold_db is not None:
        threshold_db = max(threshold_db, stability_db) if stability_db < HIGHEST_DB else None
        decodes = decodes and scenario.snr_db >= stability_db
    halted = failure if history.converged else history
    sharp = all(code.is_sharp for code in system.codes)
    verdict = Verdict(
        model=model,
        threshold_db=threshold_db,
        limit_db=limit_db,
        stability_db=stability_db if np.isfinite(stability_db) else None,
        decodes=decodes,
        stalled_user=_furthest_behind(scenario.vertices, system, halted) if halted else None,
        trajectory=_trajectory(scenario, system, history),
        ber=float(history.ber[-1, system.group_of] @ rates / rates.sum()),
        **({} if sharp else gradual_fields(scenario, system, evolve, history, threshold_db)),
    )
    clears_db = threshold_db if sharp else verdict.clears_db
    if clears_db is None and not verdict.cleared:
        clears_db = scenario.snr_db
    if clears_db is None or evolve is evolve_true:
        return verdict
    return verdict.replace(few_interferers=_has_few_interferers(scenario, clears_db))


def _has_few_interferers(scenario: Scenario, snr_db: float) -> bool:
    """Unequal streams count as (Σ g)²/Σ g² equal ones, shared among the receive dimensions."""
    channel = scenario.channel(snr_db)
    alone, crowded = channel.ese_snr(np.array([np.zeros(channel.users), np.ones(channel.users)]))
    powers = np.repeat(alone, [user.streams for user in scenario.users])
    streams = powers.sum() ** 2 / (powers**2).sum() / scenario.receive_dimensions
    return bool(np.max(alone / crowded) - 1 > _STRONG_INTERFERENCE and streams < _FEW_STREAMS)


def _is_large(system: System) -> bool:
    """With many edge types or fading, the last thousandths of a dB would take most of the time."""
    graphs = (code for code in system.codes if isinstance(code, GraphCode))
    fades = isinstance(system.channel, Ergodic | Phased)
    return fades or sum(len(code.edge_types().edges) for code in graphs) > _MANY_TYPES


def _furthest_behind(path: Floats, system: System, history: History) -> int:
    """The undecoded user whose last MSE lies earliest on the path."""
    mse, ber = history.mse[-1, system.group_of], history.ber[-1, system.group_of]
    steps = np.arange(len(path))
    reached = [np.interp(-min(v, 1 - 1e-9), -path[:, k], steps) for k, v in enumerate(mse)]
    return int(np.argmin(np.where(ber < DECODED_BER, np.inf, reached)))


def _trajectory(scenario: Scenario, system: System, history: History) -> Trajectory:
    mse = history.mse[:, system.group_of]
    kept = kept_steps(mse, min(400, max(_KEPT_CELLS // mse.shape[1], 30)))
    before = np.vstack([np.ones(mse.shape[1]), mse])[kept]
    return Trajectory(
        snr_db=scenario.snr_db,
        converged=history.converged,
        iterations=history.iterations,
        steps=(kept + 1).tolist(),
        snr=scenario.channel().ese_snr(before).tolist(),
        mse=mse[kept].tolist(),
        ber=history.ber[kept][:, system.group_of].tolist(),
    )


def _ber_curve(
    scenario: Scenario, system: System, evolve: Evolution, verdict: Verdict
) -> list[tuple[float, float, list[float]]]:
    """Where decoding ends at SNRs up to the threshold, each run starting from the last."""
    rates = scenario.code_rates()
    top = verdict.limit_db + 3 if verdict.threshold_db is None else verdict.threshold_db
    points = top + np.array(_COARSE_OFFSETS_DB if _is_large(system) else _CURVE_OFFSETS_DB)
    curve, state = [], None
    for snr_db in np.append(np.arange(verdict.limit_db, points[0] - 0.25, 0.5)[-20:], points):
        history = evolve(system, snr_db, state)
        ber, state = history.ber[-1, system.group_of], history.state
        curve.append((float(snr_db), float(ber @ rates / rates.sum()), ber.tolist()))
    return curve


def _densities(system: System, evolve: Evolution, trajectory: Trajectory) -> list[Densities]:
    """At the first iterations, and then at even steps of the way."""
    travelled = np.maximum.accumulate(-np.sum(trajectory.mse, axis=1))
    marks = np.searchsorted(travelled, np.linspace(travelled[0], travelled[-1], 10)[:-1] * 0.999)
    later = np.array(trajectory.steps)[marks.clip(0, len(travelled) - 1)]
    found, state, done = [], None, 0
    by_group = Iteration(system, trajectory.snr_db).by_group
    for iteration in np.union1d(np.arange(1, min(trajectory.iterations, 8) + 1), later).tolist():
        history = evolve(system, trajectory.snr_db, state, iteration - done)
        state, done = history.state, iteration
        signed = state if evolve is evolve_true else signed_density(by_group(state))
        llr, mass = LLRS[1:-1], np.maximum(signed[system.group_of[:_USERS_WITH_DENSITIES], 1:-1], 0)
        shape = mass / np.maximum(mass.sum(axis=1, keepdims=True), 1e-300)
        mean = shape @ llr
        found.append(
            Densities(
                iteration=iteration,
                llr=llr.tolist(),
                by_user=(mass / STEP).round(6).tolist(),
                mean=mean.tolist(),
                variance=np.maximum(shape @ llr**2 - mean**2, STEP**2 / 12).tolist(),
            )
        )
    return found


def first_iterations(scenario: Scenario, interference: str = "gaussian") -> None:
    """Compile the kernels of this scenario's verdicts."""
    system = System.of(scenario.channel(), scenario.codes(), scenario.repeats)
    for evolve in (evolve_exit, evolve_true if interference == "true" else evolve_densities):
        evolve(system, scenario.snr_db, iterations=1)
