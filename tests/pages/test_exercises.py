"""The exercises' answers, against closed forms and published values."""

from math import log, log2, log10

import pytest

from pages.learn import parts
from pages.learn.exercises import EXERCISES
from pages.learn.lessons import LESSONS, NUMBERED
from pages.learn.results import OnTheSpot
from pages.widgets.shared_results import Answer

STEP = 10**0.35  # the best of the slider's steps between the powers, 3.5 dB
# Two users with a third and two thirds of the power, whose sum SNR is 0 dB unless it is given.
KNOWN = {
    ("access", 1): log2((1 + 10**1.2) / (1 + 10**1.2 * 2 / 3)),
    ("area", 0): 10 * log10(2 ** (3 * 0.6 / log(2)) - 1),  # user 1 gets a third of the sum
    ("area", 1): log(1 + 10**0.3) * 2 / 3,
    ("sum", 1): log2(4 / 3) - log2(6 / 5),
    ("sic", 0): 10 * log10(5 / 3),
    ("sic", 1): 100 * (1 - log2(3 / 2) / (2 / 3)),
    ("repetition", 0): 100 * 2 / log2(11),  # repetition 4 decodes, and 3 does not
    ("repetition", 1): 10 - 10 * log10(2),
    ("powers", 1): 100 * STEP**2 / (1 + STEP + STEP**2),
    ("models", 1): 0.881,  # Ryan and Lin, Channel Codes
}


@pytest.mark.parametrize(("name", "index"), KNOWN)
def test_an_answer_is_the_known_one(name, index):
    solution = EXERCISES[name][index].solve(OnTheSpot())
    assert solution.value == pytest.approx(KNOWN[name, index], rel=1e-3)


def test_every_lesson_has_two_exercises_and_released_numbers_keep_their_lessons():
    assert {name: len(found) for name, found in EXERCISES.items()} == dict.fromkeys(LESSONS, 2)
    assert (NUMBERED["1"], NUMBERED["6"]) == ("cancellation", "models")
    assert list(LESSONS).index("models") == 10


def test_a_solution_that_waits_for_a_simulation_has_no_number_to_check_by():
    def busy(*_, **__):
        return Answer(None, "Waiting for a worker.", pending=True)

    shown, is_pending = parts.solution_so_far(EXERCISES["map"][0], busy)
    assert is_pending and "Waiting for a worker" in shown.children
    assert not hasattr(shown, "data-value")
