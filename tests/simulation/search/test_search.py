import re

import numpy as np
import pytest
from scipy.special import ndtr, ndtri

from idma_core import (
    Ensemble,
    InputError,
    NrCode,
    Scenario,
    Uncoded,
    User,
    load_preset,
    required,
    simulate,
)
from idma_core.jobs import RequiredJob
from idma_core.jobs.work import run_here
from idma_core.simulation import FrameBatch, Target
from idma_core.simulation.search.error_floor import floor_start_db
from idma_core.simulation.search.start import Start

REGULAR = Ensemble(variable={3: 1}, check={6: 1})


def alone(code, **more):
    return Scenario(snr_db=0, users=[User(power=1, code=code)], **more)


def search_made_up_curve(stall_rate, floor_rate, seed, **settings):
    """Run the real search on made-up frames, and return its result.

    Given the SNR, the two functions return the probabilities of 900 and of 4 wrong bits.
    """
    job = RequiredJob(alone(REGULAR), settings)
    rng = np.random.default_rng(seed)
    guess_db = settings.get("start_db", rng.uniform(0, 4))
    job.fold("start", Start(guess_db=guess_db, limit_db=0, bound_db=0.5, length=10_000))
    while task := next(job.tasks(), None):
        point, first = task.key
        count = task.call.args[-1]
        snr_db = job.points[point].snr_db
        draws = rng.random(count)
        wrong = np.select([draws < stall_rate(snr_db), draws > 1 - floor_rate(snr_db)], [900, 4])
        errors = {first + i: [int(wrong[i])] for i in np.flatnonzero(wrong).tolist()}
        cost = {"streams": 1, "cpu_seconds": count / 1000, "work": [(1, 1, 1, 1)] * count}
        job.fold(task.key, FrameBatch(first=first, bit_errors=errors, bits_by_user=[5000], **cost))
    return job.requirement


@pytest.mark.long
def test_the_interval_covers_a_known_crossing_as_often_as_it_says():
    def stalls(snr_db):  # steeper than the line that the search fits
        return ndtr(-2 * (snr_db - 1) - 0.5 * max(snr_db - 1, 0) ** 2)

    truth = 1 + (-2 + np.sqrt(4 - 2 * ndtri(0.01)))
    results = [search_made_up_curve(stalls, lambda _: 0, seed) for seed in range(20)]
    intervals = [result.interval_db for result in results]
    assert len([(low, high) for low, high in intervals if low < truth < high]) >= 17
    assert {(result.outcome, result.floor_from_db) for result in results} == {("measured", None)}
    assert np.mean([result.snr_db for result in results]) == pytest.approx(truth, abs=0.03)


def test_a_floor_is_named_and_followed():
    result = search_made_up_curve(
        lambda snr_db: ndtr(-6 * (snr_db - 1)),
        lambda snr_db: 0.1 * 10 ** (-snr_db / 3),
        1,
        seconds=40,
    )
    assert result.interval_db[0] < 3 < result.interval_db[1]
    assert "error floor" in result.explanation() and "buys little" not in result.explanation()
    assert re.search(r"The FER is about \S+ at \S+ dB, and \S+ at", result.explanation())


def test_a_floor_that_never_falls_makes_the_target_unreachable():
    result = search_made_up_curve(lambda snr_db: ndtr(-6 * (snr_db - 1)), lambda _: 0.08, 1)
    assert (result.outcome, result.snr_db, result.is_met_at(60)) == ("unreachable", None, False)


def test_a_target_out_of_reach_in_time_is_extrapolated_and_says_so():
    result = search_made_up_curve(
        lambda snr_db: ndtr(-3 * (snr_db - 1)), lambda _: 0, 1, target={"rate": 1e-7}, seconds=10
    )
    assert result.outcome == "extrapolated"
    assert result.snr_db == pytest.approx(1 - ndtri(1e-7) / 3, abs=0.25)
    assert "about" in result.headline()
    assert result.cpu_seconds < 11


def test_a_published_5g_point():
    """FER 0.074 at 1.5 dB, with 20 iterations, in Sionna's tutorial on 5G channel coding."""
    result = required(alone(NrCode(k=500, n=1000)), fer=0.074, iterations=20)
    assert result.snr_db == pytest.approx(1.5, abs=0.1)


@pytest.mark.parametrize(("target", "ber"), [({"ber": 1e-4}, 1e-4), ({"fer": 0.1}, 1 - 0.9**0.002)])
def test_uncoded_bits_meet_the_closed_form(target, ber):
    result = required(alone(Uncoded(), length=500), **target)
    assert result.snr_db == pytest.approx(20 * np.log10(-ndtri(ber)), abs=0.1)


def test_per_user_asks_less_than_all_users_together():
    crowd = Scenario(snr_db=0, length=1024, users=[User(power=1, code=Uncoded(), repeat=32)] * 4)
    per_user = required(crowd, fer=0.05, per_user=True, within_db=0.15)
    together = required(crowd, fer=0.05, per_user=False, within_db=0.15)
    assert per_user.interval_db[1] < together.interval_db[0]


def test_users_who_drown_one_another_never_get_there():
    result = required(Scenario(snr_db=0, length=300, users=[User(power=1, code=REGULAR)] * 6))
    assert "no SNR" in result.headline()


def test_a_resumed_search_ends_as_an_undisturbed_one():
    scenario = alone(REGULAR, length=200)
    settings = {"target": {"rate": 0.05}, "within_db": 0.2}
    whole = RequiredJob(scenario, settings)
    run_here(whole)
    cut = RequiredJob(scenario, settings)
    while task := next(cut.tasks(), None):
        cut.fold(task.key, task.call())
        cut = RequiredJob(scenario, settings, cut.checkpoint())
    assert cut.requirement.interval_db == whole.requirement.interval_db


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("1e-3", ("fer", 1e-3, False)),
        ("BLER 1%", ("bler", 0.01, False)),
        ("BLER 10% per user", ("fer", 0.1, True)),
        ("ber=10^-5 per user", ("ber", 1e-5, True)),
    ],
)
def test_targets_as_typed(text, fields):
    target = Target.from_text(text)
    assert tuple(dict(target).values()) == fields
    assert Target.from_text(target.as_text()) == target


@pytest.mark.parametrize("text", ["", "0", "FER 2", "SER 1e-3", "nan"])
def test_unusable_targets_are_refused(text):
    with pytest.raises(InputError):
        Target.from_text(text)


def test_bit_errors_that_are_allowed_lower_the_limit():
    """Two bits at BER 0.1 need 2(1 − h(0.1)) = 1.062 of capacity, and uncoded QPSK 2.15 dB."""
    result = required(alone(Uncoded(), length=1000), ber=0.1)
    assert result.limit_db == pytest.approx(10 * np.log10(2**1.062 - 1), abs=0.001)
    assert result.limit_db <= result.bound_db < result.snr_db == pytest.approx(2.15, abs=0.1)
    assert result.is_met_at(3)


@pytest.mark.parametrize("target", [{"fer": 0.1, "per_user": True}, {"ber": 0.02}])
def test_under_frame_fading_the_bound_is_for_the_target_that_was_asked(target):
    users = [User(power=1, code=NrCode(k=64, n=256), repeat=4)] * 6
    crowd = Scenario(snr_db=0, users=users, fading={"model": "rayleigh", "coherence": "frame"})
    result = required(crowd, **target, within_db=0.4, iterations=20)
    assert result.limit_db <= result.bound_db < result.snr_db < result.bound_db + 6
    assert result.snr_db < Target(rate=0.1).references(crowd, 1024).bound_db


def test_a_bound_that_tiny_frames_beat_is_not_passed_off_as_one():
    result = required(alone(Uncoded(), length=2), fer=0.3, within_db=0.3)
    assert result.beats_bound and result.is_met_at(2)
    assert "do not hold for so few bits" in result.explanation()


def test_an_snr_far_above_the_bound_is_still_found():
    """A Rayleigh-faded bit is wrong with a probability near 1/(2·SNR), and a frame has 1,000."""
    result = required(alone(Uncoded(), length=1000, fading={"model": "rayleigh"}), within_db=0.7)
    assert result.snr_db == pytest.approx(47, abs=1)


@pytest.mark.parametrize("seed", range(4))
def test_a_plateau_just_above_the_target_is_never_called_a_crossing(seed):
    result = search_made_up_curve(
        lambda snr_db: 0.13 + 0.87 * ndtr(-2 * snr_db),
        lambda _: 0,
        seed,
        target={"rate": 0.1},
        within_db=0.5,
    )
    assert result.outcome == "unreachable"


def test_one_user_of_many_in_a_fade_is_no_error_floor():
    users = [User(power=1, code=NrCode(k=24, n=400))] * 16
    crowd = Scenario(snr_db=0, users=users, fading={"model": "rayleigh", "coherence": "frame"})
    points = simulate(crowd, [-12, -9, -6, 8, 14, 20], frames=60, iterations=15).tallies
    assert points[-1].frame_errors > 8
    assert floor_start_db(points, [Target().count(point, []) for point in points]) is None


def test_a_search_from_the_highest_snr_moves_down():
    result = search_made_up_curve(
        lambda snr_db: ndtr(-2 * (snr_db - 1)), lambda _: 0, 1, start_db=80, target={"rate": 0.1}
    )
    assert result.snr_db == pytest.approx(1 - ndtri(0.1) / 2, abs=0.1)


def test_a_few_frames_give_no_answer_below_the_outage():
    """Their fit would say 3.7 to 7.7 dB, where 10.8 dB are needed."""
    scenario = load_preset("tdl-pilots").replace(receiver={"estimation": "known"})
    job = RequiredJob(scenario, {"frames": 36})
    run_here(job)
    found = job.requirement
    assert found.frame_errors and found.bound_db > 9
    assert (found.outcome, found.snr_db) == ("out of time", None)
