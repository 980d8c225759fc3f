"""The exercises of the lessons on what IDMA is, and why it works.

A solver gets slow results, such as simulations, through `ask`. While one is still being computed,
`finished` raises `Pending`.

`PAIR` is two users with powers 1 : 2, and `FOUR_USERS` four equal ones. A path is the course of the
users' MSEs from 1 to 0. `bent(bend)` is the pair on a path that is straight for a bend of 0, and
SIC for ±1. `wrong[i]` is the share of user 1's samples with the wrong sign after i iterations.
"""

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from idma_core.theory import rate_bounds

from ..results import Ask, finished
from ..scenes import FOUR_USERS, HIGHEST_AREA_SNR_DB, PAIR, bent, frame_samples, shaded_area
from ..theory_lessons import LESSONS
from .exercise import Exercise, Solution

# The numbers that the questions give.
_CORNER_SNR_DB = 12
_FEW_WRONG = 0.1
_READ_ITERATION = 5
_WANTED_AREA = 0.6
_AREA_SNR_DB = 3
_WANTED_RATE = 0.3


def _twice_as_much(_ask: Ask) -> Solution:
    pairs = [PAIR.replace(snr_db=snr_db) for snr_db in LESSONS["access"].slider.positions()]
    # The sum capacity, and the sum of the least rates, which take interference as noise.
    sums = {
        pair.snr_db: (pair.sum_capacity(), rate_bounds(pair.channel())[0].sum()) for pair in pairs
    }
    snr_db = min(snr_db for snr_db, (best, as_noise) in sums.items() if best >= 2 * as_noise)
    best, as_noise = sums[snr_db]
    return Solution(snr_db, f"At {snr_db:g} dB, the sums are {best:.2f} and {as_noise:.2f} bits.")


def _left_to_user_1(_ask: Ask) -> Solution:
    pair = PAIR.replace(snr_db=_CORNER_SNR_DB)
    least, most = rate_bounds(pair.channel())
    return Solution(
        least[0],
        f"User 2 alone can send {most[1]:.2f} bits, of a sum of {pair.sum_capacity():.2f}. That "
        f"leaves {least[0]:.2f} bits.",
    )


def _first_with_few_wrong(ask: Ask) -> Solution:
    wrong = finished(frame_samples(ask)).wrong
    first = next(i for i, share in enumerate(wrong) if share < _FEW_WRONG)
    return Solution(
        first, f"Iteration {first} takes it from {wrong[first - 1]:.1%} to {wrong[first]:.1%}."
    )


def _largest_step(ask: Ask) -> Solution:
    percent = 100 * np.array(finished(frame_samples(ask)).wrong)
    before = int(np.argmin(np.diff(percent)))
    gain = percent[before] - percent[before + 1]
    return Solution(
        gain,
        f"Iteration {before + 1} takes the share from {percent[before]:.1f}% to "
        f"{percent[before + 1]:.1f}%, which is {gain:.1f} points. The early ones gain less, since "
        "their guesses are still weak.",
    )


def _snr_of_the_samples(ask: Ask) -> Solution:
    wrong = finished(frame_samples(ask)).wrong[_READ_ITERATION]
    snr = ndtri(wrong) ** 2
    return Solution(snr, f"Q(√ρ₁) = {wrong:.3f} gives √ρ₁ = {snr**0.5:.2f}, so ρ₁ = {snr:.2f}.")


def _mse_of_the_others(ask: Ask) -> Solution:
    snr = _snr_of_the_samples(ask).value
    own_power, noise = FOUR_USERS.powers[0], FOUR_USERS.channel().noise
    mse = (own_power / snr - noise) / (1 - own_power)
    return Solution(
        mse, f"v = ({own_power:g}/{snr:.2f} − {noise:g})/{1 - own_power:g} = {mse:.3f}."
    )


def _snr_for_an_area(_ask: Ask) -> Solution:
    snr_db = brentq(lambda x: shaded_area(x) - _WANTED_AREA, 0, HIGHEST_AREA_SNR_DB, xtol=1e-3)
    return Solution(
        snr_db,
        f"The area reaches {_WANTED_AREA:g} at {snr_db:.1f} dB. That is a rate of "
        f"{_WANTED_AREA / np.log(2):.2f} bits.",
    )


def _area_of_user_2(_ask: Ask) -> Solution:
    pair = PAIR.replace(snr_db=_AREA_SNR_DB)
    first, second = pair.gaussian_rates()
    area = second * np.log(2)
    return Solution(
        area,
        f"R₂ = {pair.sum_capacity():.3f} − {first:.3f} = {second:.3f} bits. Times ln 2, that is "
        f"{area:.3f}.",
    )


def _bend_for_a_rate(_ask: Ask) -> Solution:
    bend = brentq(lambda x: bent(x).gaussian_rates()[0] - _WANTED_RATE, -1, 1, xtol=1e-3)
    return Solution(
        bend, f"The bend is −{-bend:.2f}. User 1's MSE falls early, so it gets a smaller share."
    )


def _rate_to_move(_ask: Ask) -> Solution:
    least, most = (bent(bend).gaussian_rates()[0] for bend in (-1, 1))
    return Solution(
        most - least,
        f"R₁ runs from {least:.4f} to {most:.4f}, so {most - least:.3f} bits can move. That is "
        "the width of the pentagon's slanted side.",
    )


def _rise_on_the_straight_path(_ask: Ask) -> Solution:
    start, end = PAIR.channel().ese_snr(PAIR.vertices)[:, 0]
    rise_db = 10 * np.log10(end / start)
    return Solution(rise_db, f"ρ₁ rises from {start:.3f} to {end:.3f}, which is {rise_db:.2f} dB.")


def _loss_of_the_first_user(_ask: Ask) -> Solution:
    straight, first = (bent(bend).gaussian_rates()[1] for bend in (0, 1))
    percent = 100 * (1 - first / straight)
    return Solution(
        percent,
        f"User 2 is decoded first. Its rate falls from {straight:.4f} to {first:.4f} bits, or by "
        f"{percent:.1f}%.",
    )


EXERCISES = {
    "access": (
        Exercise(
            "From which sum SNR on the slider is the achievable sum rate at least twice that with "
            "interference taken as noise?",
            "Both sums stand over the plot. One of them nearly stops growing.",
            unit="dB",
            tolerance=0,
            solve=_twice_as_much,
        ),
        Exercise(
            f"At {_CORNER_SNR_DB} dB, user 2 sends as fast as it could alone. Which rate is left "
            "for user 1?",
            "Follow the top of the pentagon to its right end, and read R₁ there.",
            unit="bits",
            tolerance=0.08,
            solve=_left_to_user_1,
        ),
    ),
    "idma": (
        Exercise(
            f"After how many iterations do fewer than {_FEW_WRONG:.0%} of the samples have the "
            "wrong sign?",
            "Pause, and move the slider one step at a time.",
            unit="iterations",
            tolerance=0,
            solve=_first_with_few_wrong,
        ),
        Exercise(
            "By how much does the most useful single iteration lower the share of wrong signs?",
            "Note the share after each iteration, and subtract neighbours. It is not the first.",
            unit="percentage points",
            tolerance=0.2,
            solve=_largest_step,
        ),
    ),
    "cancellation": (
        Exercise(
            "In Gaussian noise, the share of wrong signs is Q(√ρ₁). Which ρ₁ does the share after "
            f"{_READ_ITERATION} iterations imply?",
            "Q(x) = erfc(x/√2)/2 is the chance that a standard Gaussian exceeds x. Find the x that "
            "gives the share, and square it.",
            unit="as a ratio",
            tolerance=0.15,
            solve=_snr_of_the_samples,
        ),
        Exercise(
            f"Which MSE v of the other three users does the share after {_READ_ITERATION} "
            "iterations imply?",
            "Solve the lesson's formula for v. Let the four powers add up to 1, so that σ² is one "
            "over the sum SNR.",
            unit="",
            tolerance=0.01,
            solve=_mse_of_the_others,
        ),
    ),
    "area": (
        Exercise(
            f"At which sum SNR is the shaded area {_WANTED_AREA:g}?",
            "The area stands over the plot. Take the nearest step of the slider.",
            unit="dB",
            tolerance=0.3,
            solve=_snr_for_an_area,
        ),
        Exercise(
            f"User 2 has an area too. How large is it at {_AREA_SNR_DB} dB?",
            "The two rates add up to log₂(1 + sum SNR). Read user 1's, and turn user 2's back into "
            "an area.",
            unit="",
            tolerance=0.01,
            solve=_area_of_user_2,
        ),
    ),
    "sum": (
        Exercise(
            f"Which bend gives user 1 a rate of {_WANTED_RATE:g} bits?",
            "That is less than it gets on the straight path. Should its MSE fall early or late?",
            unit="",
            tolerance=0.05,
            solve=_bend_for_a_rate,
        ),
        Exercise(
            "How much rate, at most, can the choice of path move from one user to the other?",
            "Compare R₁ with the point in the two corners.",
            unit="bits",
            tolerance=0.003,
            solve=_rate_to_move,
        ),
    ),
    "sic": (
        Exercise(
            "On the straight path, by how much does user 1's SNR rise while its MSE falls from 1 "
            "to 0?",
            "Read ρ₁ at both ends of the slope, and take 10 log₁₀ of their ratio.",
            unit="dB",
            tolerance=0.3,
            solve=_rise_on_the_straight_path,
        ),
        Exercise(
            "Go from the straight path to SIC. Which share of its rate does the user who is "
            "decoded first lose?",
            "Each rate stands over its plot. The first to be decoded has its step at the lowest "
            "SNR of its slope.",
            unit="%",
            tolerance=0.5,
            solve=_loss_of_the_first_user,
        ),
    ),
}
