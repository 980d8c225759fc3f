"""What each lesson on real codes shows at one position of its slider.

A `Scene` is a figure, the `reading` over it, and the `system` in words under it. Slow results, such
as simulations, come through `ask`. It returns an `Answer`: the result or `None`, the reason why
there is none, and whether more is pending.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from idma_core import Ensemble, Scenario, User, load_preset
from idma_core.code_design import DesignOptions, design_codes
from idma_core.jobs import SimulationJob
from idma_core.plotting.error_rates import Run, Style, error_figure
from idma_core.plotting.trajectories import Track
from idma_core.simulation import PointTally
from idma_core.theory import normal_approximation_db

from ..widgets.shared_results import Answer
from .figures import progress_figure, thresholds_figure
from .lesson import Scene, number
from .results import Ask, de_verdict, exit_estimate, true_de_verdict
from .scenes import FOUR_USERS
from .tunnel_figure import tunnel_figure

LENGTHS = (128, 512, 2048, 8192)
TUNNEL_SNRS_DB = range(4, 17)
QUOTED_FER = 0.1  # the reading speaks of nine frames in ten
_REGULAR = Ensemble(variable={3: 1}, check={6: 1})
SINGLE_USER = Scenario(snr_db=2, users=[User(power=1, code=_REGULAR)])
# The cases of the lesson on models: each one's scenario, and its users and codes in words.
CASES = {
    "One user": (SINGLE_USER, "One QPSK user with the (3,6) code"),
    "Four users": (FOUR_USERS, "Four equal BPSK users with an irregular LDPC code"),
    "Case 1": (load_preset("case-1"), "The paper's three QPSK users, with its irregular codes"),
}
# The ends of the tunnels' axes of ρ, which hold each bottleneck at every position of a slider.
_PAIR_SNR_RANGE = (0.5, 3.6)
_REPETITION_SNR_RANGE = (0.08, 2)
# Settings of simulations.
_TUNNEL_RUN = {"snr_db": list(TUNNEL_SNRS_DB), "length": 4000, "frames": 4}
_WATERFALL = {"snr_db": np.arange(0.5, 4.1, 0.25).tolist(), "frame_errors": 40, "iterations": 100}
_WATERFALL_MAX_FRAMES = 400  # for each point
_WATERFALL_MAX_BITS = 800_000  # for each point
_DECODED_MSE = 0.01  # a user counts as decoded if its MSE ends under this


@cache
def rival_pairs() -> dict[str, Scenario]:
    """Two equal users with the (3,6) code, and two with a code that is matched to them."""
    pair = Scenario(snr_db=8, users=[User(power=1)] * 2)
    return {
        "(3,6)": pair.with_codes([_REGULAR] * 2),
        "Matched": design_codes(pair, DesignOptions(max_degree=12, margin_db=1.9)),
    }


def failure(snr_db: float, ask: Ask) -> Scene:
    """The tunnels and the simulated BERs of two users with the (3,6) code, or a matched one."""
    rivals = {name: pair.replace(snr_db=snr_db) for name, pair in rival_pairs().items()}
    runs = [ask(SimulationJob, pair, _TUNNEL_RUN) for pair in rival_pairs().values()]
    regular, matched = (_ber_words(run.result, snr_db) for run in runs)
    reading = (
        f"In {_TUNNEL_RUN['frames']} simulated frames of {_TUNNEL_RUN['length']:,} bits, the (3,6) "
        f"code has {regular} and the matched code has {matched}."
    )
    system = (
        f"Two equal QPSK users, with the (3,6) code of rate {_REGULAR.rate:.2f} or a matched LDPC "
        f"code of rate {rivals['Matched'].codes()[0].rate:.2f}. AWGN, sum SNR {snr_db:g} dB."
    )
    figure = tunnel_figure(rivals, _PAIR_SNR_RANGE)
    return Scene(figure, reading, system, rivals["(3,6)"], any(run.pending for run in runs))


def _ber_words(run: SimulationJob | None, snr_db: float) -> str:
    """The BER at one of the run's SNR points, in words; dots while there is no run."""
    if run is None:
        return "…"
    point = next(point for point in run.points if point.snr_db == snr_db)
    ber = point.summary()["ber"]
    return f"a BER of {ber:.2g}" if ber else "no errors"


def repeating_users(repeat: float) -> Scenario:
    """Eight equal users who send each bit of the (3,6) code `repeat` times."""
    return Scenario(snr_db=10, users=[User(power=1, code=_REGULAR, repeat=round(repeat))] * 8)


def repetition(repeat: float, _ask: Ask) -> Scene:
    """The tunnel of the `repeating_users`."""
    scenario = repeating_users(repeat)
    outcome = "decode" if exit_estimate(scenario).decodes else "stall"
    reading = (
        f"The spectral efficiency is {scenario.code_rates().sum():.2f} bits per channel use. By "
        f"the EXIT estimate, the users {outcome}."
    )
    system = (
        f"Eight equal QPSK users, with the (3,6) code and repetition {repeat:g}. AWGN, sum SNR "
        f"{scenario.snr_db:g} dB."
    )
    figure = tunnel_figure({"Each user": scenario}, _REPETITION_SNR_RANGE)
    return Scene(figure, reading, system, scenario)


def stepped_users(step_db: float) -> Scenario:
    """Three users with the (3,6) code, whose powers are `step_db` apart."""
    users = [User(power=round(10 ** (k * step_db / 10), 4), code=_REGULAR) for k in range(3)]
    return Scenario(snr_db=12, users=users)


def powers(step_db: float, _ask: Ask) -> Scene:
    """How the MSEs of the `stepped_users` fall."""
    scenario = stepped_users(step_db)
    verdict = exit_estimate(scenario)
    if verdict.threshold_db is None:
        need = "No SNR is enough"
    else:
        need = f"They need {verdict.threshold_db:.1f} dB"
    decoded = len([mse for mse in verdict.trajectory.mse[-1] if mse < _DECODED_MSE])
    reading = (
        f"{need}, by the EXIT estimate. At {scenario.snr_db:g} dB, {decoded} of the 3 users decode."
    )
    ratios = " : ".join(f"{user.power:.3g}" for user in scenario.users)
    system = (
        f"Three QPSK users with powers {ratios}, and the (3,6) code. AWGN, sum SNR "
        f"{scenario.snr_db:g} dB."
    )
    figure = progress_figure(Track.of("EXIT estimate", verdict.trajectory))
    return Scene(figure, reading, system, scenario)


def waterfall(length: int, ask: Ask) -> Answer[SimulationJob]:
    """The simulation of the `SINGLE_USER` at a frame length, as far as it has come."""
    frames = min(_WATERFALL_MAX_FRAMES, _WATERFALL_MAX_BITS // length)
    settings = _WATERFALL | {"length": length, "frames": frames}
    return ask(SimulationJob, SINGLE_USER, settings, partial=True)


def decoding_snr_db(run: SimulationJob) -> float:
    """The least SNR of a finished waterfall at which its FER is at most `QUOTED_FER`."""
    return min(p.snr_db for p in run.points if p.frame_errors <= QUOTED_FER * p.frames)


def best_codes_snr_db(length: int) -> float:
    """The SNR that the best codes need for `QUOTED_FER`, by the normal approximation."""
    rates = SINGLE_USER.code_rates()
    return normal_approximation_db(SINGLE_USER.channel(), rates, length, QUOTED_FER)


def finite_length(step: float, ask: Ask) -> Scene:
    """One user's simulated waterfalls, at the `LENGTHS` up to the one with the index `step`."""
    verdict = de_verdict(ask, SINGLE_USER)
    length = LENGTHS[round(step)]
    answers = {n: waterfall(n, ask) for n in reversed(LENGTHS) if n <= length}
    runs = [
        Run(f"n = {n:,}", SINGLE_USER, _with_one_clean_point(run.points) if run else [])
        for n, (run, _, _) in answers.items()
    ]
    waiting = verdict.pending or any(answer.pending for answer in answers.values())
    longest, reason, _ = answers[length]
    reading = reason or "Simulating…"
    if longest and not waiting:
        reading = (
            f"At n = {length:,}, nine frames in ten decode from about "
            f"{decoding_snr_db(longest):g} dB. The best codes of that length would need about "
            f"{best_codes_snr_db(length):.1f} dB, with Gaussian symbols."
        )
    system = "One QPSK user with the (3,6) code. AWGN, at the SNR on the axis. Simulated."
    figure = error_figure(runs, Style(rate="fer", intervals=False), verdict.result)
    return Scene(figure, reading, system, SINGLE_USER.replace(length=length), waiting)


def _with_one_clean_point(points: Sequence[PointTally]) -> list[PointTally]:
    """The points, keeping only the first of those at which no frame failed."""
    clean = [point for point in points if point.frames and not point.frame_errors]
    return [point for point in points if point not in clean[1:]]


def models(case: float, ask: Ask) -> Scene:
    """The thresholds of one of the `CASES`: by the EXIT model, and by both kinds of DE."""
    scenario, description = list(CASES.values())[round(case)]
    answers = [de_verdict(ask, scenario), true_de_verdict(ask, scenario)]
    exit_db = exit_estimate(scenario).threshold_db
    gaussian_db, true_db = (
        answer.result.threshold_db if answer.result else None for answer in answers
    )
    thresholds_db = {
        "EXIT model": exit_db,
        "DE, Gaussian interference": gaussian_db,
        "DE, true interference": true_db,
    }
    limit_db = scenario.shannon_limit_db()
    figure = thresholds_figure(thresholds_db, limit_db)
    system = (
        f"{description}. AWGN; the Shannon limit is a sum SNR of {number(limit_db, 'z.2f')} dB."
    )
    if exit_db is None or gaussian_db is None or true_db is None:
        reason = next((answer.reason for answer in answers if answer.reason), "")
        return Scene(figure, reason, system, scenario, any(answer.pending for answer in answers))
    reading = (
        f"Gaussian interference moves the threshold by {abs(gaussian_db - true_db):.2f} dB, "
        f"and the EXIT model by {abs(exit_db - gaussian_db):.2f} dB more."
    )
    return Scene(figure, reading, system, scenario)
