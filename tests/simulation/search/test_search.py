import re

import numpy as np
import pytest
from scipy.special import ndtr, ndtri

from idma_core import Ensemble, InputError, NrCode, Scenario, Uncoded, User, required
from idma_core.jobs import RequiredJob
from idma_core.jobs.running.foreground import run_on
from idma_core.simulation import FrameBatch, Target
from idma_core.simulation.search.evidence import Start

REGULAR = Ensemble(variable={3: 1}, check={6: 1})


def alone(code, **more):
    return Scenario(snr_db=0, users=[User(power=1, code=code)], **more)


def search_made_up_curve(stalls, light, seed, **settings):
    """The real search, on frames that fail with these probabilities, given the SNR."""
    job, rng = RequiredJob(alone(REGULAR), settings), np.random.default_rng(seed)
    job.fold("start", Start(guess_db=rng.uniform(0, 4), limit_db=0, bound_db=0.5, length=10_000))
    while task := next(job.tasks(), None):
        (point, first), count = task.key, task.call.args[-1]
        snr_db, draws = job.points[point].snr_db, rng.random(count)
        wrong = np.select([draws < stalls(snr_db), draws > 1 - light(snr_db)], [900, 4])
        errors = {first + i: [int(wrong[i])] for i in np.flatnonzero(wrong).tolist()}
        cost = {"edges": 1, "cpu_seconds": count / 1000, "iterations": [1] * count}
        job.fold(task.key, FrameBatch(first=first, bit_errors=errors, bits_by_user=[5000], **cost))
    return job.requirement


def test_the_interval_covers_a_known_crossing_as_often_as_it_says():
    def stalls(snr_db):  # steeper than the line that the search fits
        return ndtr(-2 * (snr_db - 1) - 0.5 * max(snr_db - 1, 0) ** 2)

    truth = 1 + (-2 + np.sqrt(4 - 2 * ndtri(0.01)))
    found = [search_made_up_curve(stalls, lambda _: 0, seed) for seed in range(20)]
    assert sum(own.interval_db[0] < truth < own.interval_db[1] for own in found) >= 17
    assert {(own.outcome, own.floor_from_db) for own in found} == {("measured", None)}
    assert np.mean([own.snr_db for own in found]) == pytest.approx(truth, abs=0.03)


def test_a_floor_is_named_and_followed():
    found = search_made_up_curve(
        lambda x: ndtr(-6 * (x - 1)), lambda x: 0.1 * 10 ** (-x / 3), 1, seconds=40
    )
    assert found.interval_db[0] < 3 < found.interval_db[1]
    assert "error floor" in found.explanation() and "buys little" not in found.explanation()
    assert re.search(r"The FER is about \S+ at \S+ dB, and \S+ at", found.explanation())


def test_a_floor_that_never_falls_makes_the_target_unreachable():
    found = search_made_up_curve(lambda x: ndtr(-6 * (x - 1)), lambda _: 0.08, 1)
    assert (found.outcome, found.snr_db, found.is_met_at(60)) == ("unreachable", None, False)


def test_a_target_out_of_reach_in_time_is_extrapolated_and_says_so():
    found = search_made_up_curve(
        lambda x: ndtr(-3 * (x - 1)), lambda _: 0, 1, target={"rate": 1e-7}, seconds=10
    )
    assert found.outcome == "extrapolated"
    assert found.snr_db == pytest.approx(1 - ndtri(1e-7) / 3, abs=0.25)
    assert "about" in found.headline()
    assert found.cpu_seconds < 11


def test_a_published_5g_point():
    """FER 0.074 at 1.5 dB, with 20 iterations, in Sionna's tutorial on 5G channel coding."""
    found = required(alone(NrCode(k=500, n=1000)), fer=0.074, iterations=20)
    assert found.snr_db == pytest.approx(1.5, abs=0.1)


@pytest.mark.parametrize(("target", "ber"), [({"ber": 1e-4}, 1e-4), ({"fer": 0.1}, 1 - 0.9**0.002)])
def test_uncoded_bits_meet_the_closed_form(target, ber):
    found = required(alone(Uncoded(), length=500), **target)
    assert found.snr_db == pytest.approx(20 * np.log10(-ndtri(ber)), abs=0.1)


def test_per_user_asks_less_than_all_users_together():
    crowd = Scenario(snr_db=0, length=1024, users=[User(power=1, code=Uncoded(), repeat=32)] * 4)
    each, every = (required(crowd, fer=0.05, per_user=own, within_db=0.15) for own in (True, False))
    assert each.interval_db[1] < every.interval_db[0]


def test_users_who_drown_one_another_never_get_there():
    found = required(Scenario(snr_db=0, length=300, users=[User(power=1, code=REGULAR)] * 6))
    assert "no SNR" in found.headline()


def test_a_resumed_search_ends_as_an_undisturbed_one():
    given = alone(REGULAR, length=200), {"target": {"rate": 0.05}, "within_db": 0.2}
    run_on(whole := RequiredJob(*given))
    cut = RequiredJob(*given)
    while task := next(cut.tasks(), None):
        cut.fold(task.key, task.call())
        cut = RequiredJob(*given, cut.checkpoint())
    assert cut.requirement.interval_db == whole.requirement.interval_db


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("1e-3", ("fer", 1e-3, False)),
        ("BLER 1%", ("fer", 0.01, False)),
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
    found = required(alone(Uncoded(), length=1000), ber=0.1)
    assert found.limit_db == pytest.approx(10 * np.log10(2**1.062 - 1), abs=0.001)
    assert found.limit_db <= found.bound_db < found.snr_db == pytest.approx(2.15, abs=0.1)
    assert found.is_met_at(3)


@pytest.mark.parametrize("target", [{"fer": 0.1, "per_user": True}, {"ber": 0.02}])
def test_under_frame_fading_the_bound_is_for_the_target_that_was_asked(target):
    users = [User(power=1, code=NrCode(k=64, n=256), repeat=4)] * 6
    crowd = Scenario(snr_db=0, users=users, fading={"model": "rayleigh", "coherence": "frame"})
    found = required(crowd, **target, within_db=0.4, iterations=20)
    assert found.limit_db <= found.bound_db < found.snr_db < found.bound_db + 6
    assert found.snr_db < Target(rate=0.1).references(crowd, 1024).bound_db


def test_a_bound_that_tiny_frames_beat_is_not_passed_off_as_one():
    found = required(alone(Uncoded(), length=2), fer=0.3, within_db=0.3)
    assert found.beats_bound and found.is_met_at(2)
    assert "do not hold for so few bits" in found.explanation()


def test_an_snr_far_above_the_bound_is_still_found():
    """A Rayleigh-faded bit is wrong with a chance near 1/(2·SNR), and a frame has 1,000."""
    found = required(alone(Uncoded(), length=1000, fading={"model": "rayleigh"}), within_db=0.7)
    assert found.snr_db == pytest.approx(47, abs=1)


@pytest.mark.parametrize("seed", range(4))
def test_a_plateau_just_above_the_target_is_never_called_a_crossing(seed):
    found = search_made_up_curve(
        lambda x: 0.13 + 0.87 * ndtr(-2 * x), lambda _: 0, seed, target={"rate": 0.1}, within_db=0.5
    )
    assert found.outcome == "unreachable"
