"""The exercises of the lessons on real codes, by lesson, and the functions that solve them.

A solver gets slow results, such as simulations, through `ask`. While one is still being computed,
`finished` raises `Pending`.
"""

from idma_core import Scenario, Verdict

from .. import practice_scenes as scenes
from ..practice_lessons import LESSONS
from ..results import Ask, de_verdict, exit_estimate, finished
from .exercise import Exercise, Solution

_SHORT, _MEDIUM, _LONG, _ = scenes.LENGTHS  # the code lengths n of the lesson's slider


def _first_open(name: str) -> Scenario:
    """Two equal users with the code `name`, at the slider's least SNR that opens their tunnel."""
    pairs = [scenes.rival_pairs()[name].replace(snr_db=snr) for snr in scenes.TUNNEL_SNRS_DB]
    return next(pair for pair in pairs if exit_estimate(pair).decodes)


def _threshold_db(verdict: Verdict) -> float:
    assert verdict.threshold_db is not None
    return verdict.threshold_db


def _regular_opens(_ask: Ask) -> Solution:
    pair = _first_open("(3,6)")
    threshold_db = _threshold_db(exit_estimate(pair))
    return Solution(
        pair.snr_db,
        f"It is open from {pair.snr_db:g} dB. The EXIT threshold is {threshold_db:.2f} dB.",
    )


def _gap_of_the_matched_code(_ask: Ask) -> Solution:
    pair = _first_open("Matched")
    limit_db = pair.shannon_limit_db()
    gap_db = pair.snr_db - limit_db
    return Solution(
        gap_db,
        f"It is open from {pair.snr_db:g} dB, and R = {pair.code_rates().sum():.2f} bits need "
        f"{limit_db:.2f} dB. The gap is {gap_db:.1f} dB.",
    )


def _least_repeated() -> Scenario:
    """The lesson's users, with the least repetition on the slider at which they decode."""
    candidates = map(scenes.repeating_users, LESSONS["repetition"].slider.positions())
    return next(users for users in candidates if exit_estimate(users).decodes)


def _best_efficiency(_ask: Ask) -> Solution:
    users = _least_repeated()
    rate = users.code_rates().sum()
    percent = 100 * rate / users.sum_capacity()
    return Solution(
        percent,
        f"Repetition {users.repeats[0]} gives {rate:.2f} bits, of a sum capacity of "
        f"{users.sum_capacity():.2f}. That is {percent:.0f}%.",
    )


def _energy_for_a_bit(_ask: Ask) -> Solution:
    users = _least_repeated()
    ebn0_db = users.ebn0_db(users.snr_db)
    return Solution(
        ebn0_db,
        f"With repetition {users.repeats[0]}, Eb/N0 = {users.snr_db:g} dB − 10 log₁₀ "
        f"{users.code_rates().sum():g} = {ebn0_db:.1f} dB.",
    )


def _best_step() -> tuple[float, float]:
    """The least threshold on the slider, and the step between users' powers that has it, in dB."""
    steps_db = LESSONS["powers"].slider.positions()
    thresholds = {step: exit_estimate(scenes.stepped_users(step)).threshold_db for step in steps_db}
    return min((needed, step) for step, needed in thresholds.items() if needed is not None)


def _least_snr(_ask: Ask) -> Solution:
    threshold_db, step_db = _best_step()
    return Solution(threshold_db, f"A step of {step_db:g} dB needs {threshold_db:.1f} dB.")


def _share_of_the_strongest(_ask: Ask) -> Solution:
    _, step_db = _best_step()
    shares = 100 * scenes.stepped_users(step_db).powers
    listed = ", ".join(f"{share:.0f}%" for share in shares)
    return Solution(shares[-1], f"With a step of {step_db:g} dB, the shares are {listed}.")


def _needed_db(length: int, ask: Ask) -> float:
    """The least simulated SNR at which one user's (3,6) code of that length meets `QUOTED_FER`."""
    return scenes.decoding_snr_db(finished(scenes.waterfall(length, ask)))


def _gain_of_length(ask: Ask) -> Solution:
    short_db, long_db = _needed_db(_SHORT, ask), _needed_db(_LONG, ask)
    saved_db = short_db - long_db
    return Solution(saved_db, f"{short_db:g} dB − {long_db:g} dB = {saved_db:g} dB.")


def _gap_to_the_best(ask: Ask) -> Solution:
    needed_db, best_db = _needed_db(_MEDIUM, ask), scenes.best_codes_snr_db(_MEDIUM)
    gap_db = needed_db - best_db
    return Solution(
        gap_db,
        f"{needed_db:g} dB − {best_db:.1f} dB = {gap_db:.1f} dB. The rest of the gap to the "
        "Shannon limit is the price of the length.",
    )


def _snr_to_promise(ask: Ask) -> Solution:
    scenario, _description = scenes.CASES["Case 1"]
    exit_db = _threshold_db(exit_estimate(scenario))
    de_db = _threshold_db(finished(de_verdict(ask, scenario)))
    return Solution(
        de_db,
        f"Density evolution gives {de_db:.2f} dB. The EXIT model's {exit_db:.2f} dB is under the "
        f"Shannon limit of {scenario.shannon_limit_db():.2f} dB, so it cannot be right.",
    )


def _textbook_threshold(ask: Ask) -> Solution:
    threshold_db = _threshold_db(finished(de_verdict(ask, scenes.SINGLE_USER)))
    deviation = 10 ** (-threshold_db / 20)
    return Solution(deviation, f"The threshold is {threshold_db:.2f} dB, so σ = {deviation:.3f}.")


EXERCISES = {
    "tunnel": (
        Exercise(
            "From which sum SNR on the slider is the tunnel of the (3,6) code open?",
            "Raise the SNR until the red area is gone, and the staircase reaches v = 0.",
            unit="dB",
            tolerance=0,
            solve=_regular_opens,
        ),
        Exercise(
            "Take the least SNR on the slider that opens the matched code's tunnel. How far is it "
            "above the Shannon limit?",
            "A sum rate of R bits needs an SNR of 2ᴿ − 1. Each user sends two code bits in a "
            "channel use.",
            unit="dB",
            tolerance=0.2,
            solve=_gap_of_the_matched_code,
        ),
    ),
    "repetition": (
        Exercise(
            "Take the least repetition at which the users decode. Which share of the sum capacity "
            "is their spectral efficiency?",
            "The sum capacity is log₂(1 + sum SNR), with the SNR as a ratio.",
            unit="%",
            tolerance=1,
            solve=_best_efficiency,
        ),
        Exercise(
            "At that repetition, what is Eb/N0, the energy of a message bit over the noise?",
            "Divide the sum SNR by the spectral efficiency.",
            unit="dB",
            tolerance=0.1,
            solve=_energy_for_a_bit,
        ),
    ),
    "powers": (
        Exercise(
            "What is the least sum SNR that these users need, with any step on the slider?",
            "The SNR that they need stands over the plot. Try steps near the lesson's estimate.",
            unit="dB",
            tolerance=0.1,
            solve=_least_snr,
        ),
        Exercise(
            "With that best step, which share of the total power does the strongest user have?",
            "The powers stand under the plot. Divide the largest by their sum.",
            unit="%",
            tolerance=1,
            solve=_share_of_the_strongest,
        ),
    ),
    "length": (
        Exercise(
            f"How much SNR does n = {_LONG:,} save over n = {_SHORT}, at an FER of "
            f"{scenes.QUOTED_FER:g}?",
            "That FER is nine good frames in ten. Read the SNR for it at both lengths.",
            unit="dB",
            tolerance=0.2,
            solve=_gain_of_length,
        ),
        Exercise(
            f"At n = {_MEDIUM} and an FER of {scenes.QUOTED_FER:g}, how much SNR could a better "
            "code save, by the normal approximation?",
            "Compare with the best codes of the same length, and not with the Shannon limit.",
            unit="dB",
            tolerance=0.2,
            solve=_gap_to_the_best,
        ),
    ),
    "models": (
        Exercise(
            "Which sum SNR would you promise for very long codes of case 1?",
            "Choose the model to trust, and add its gap to the Shannon limit under the plot.",
            unit="dB",
            tolerance=0.05,
            solve=_snr_to_promise,
        ),
        Exercise(
            "Textbooks give a threshold as the noise's standard deviation σ, for symbols ±1. What "
            "is it for one user with the (3,6) code?",
            "Find the threshold by density evolution. As a ratio, it is 1/σ².",
            unit="",
            tolerance=0.003,
            solve=_textbook_threshold,
        ),
    ),
}
