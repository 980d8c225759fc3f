"""BPSK on a complex channel: users interfere only by their projections on one another."""

import numpy as np
import pytest
from scipy.stats import norm

from idma_core import Ensemble, InputError, Scenario, Uncoded, User, simulate, threshold

REGULAR = Ensemble(variable={3: 1}, check={6: 1})


def pair(second_gain, code=None, snr_db=9):
    users = [User(power=1, code=code or Uncoded(), channel=gain) for gain in ([1, 0], second_gain)]
    return Scenario(snr_db=snr_db, modulation="bpsk", users=users)


def crowd(users, modulation, code, repeat, snr_db=0, **law):
    user = User(power=1, code=code, repeat=repeat)
    return Scenario(snr_db=snr_db, modulation=modulation, users=[user] * users, fading=law)


def test_users_a_quarter_turn_apart_do_not_interfere():
    scenario, snr = pair([0, 1]), 10**0.9 / 2
    alone = norm.sf(snr**0.5)
    assert simulate(scenario, frames=20).points[0]["ber"] == pytest.approx(alone, rel=0.04)
    for model in ("de", "exit"):
        assert threshold(scenario, model=model).ber == pytest.approx(alone, rel=0.01)
    assert scenario.gaussian_rates() == pytest.approx([np.log2(1 + snr) / 2] * 2)
    assert scenario.shannon_limit_db() == pytest.approx(10 * np.log10(2 * 3))


def test_orthogonal_users_have_the_threshold_of_one():
    assert threshold(pair([0, 1], REGULAR)).threshold_db == pytest.approx(1.10 + 3.01, abs=0.02)


@pytest.mark.parametrize("degrees", [0, 30, 180])
def test_the_capacity_is_that_of_two_real_dimensions(degrees):
    angle, snr = np.radians(degrees), 10**0.9 / 2
    expected = np.log2((1 + snr) ** 2 - (snr * np.cos(angle)) ** 2) / 2
    assert pair([np.cos(angle), np.sin(angle)]).sum_capacity() == pytest.approx(expected)


@pytest.mark.parametrize("model", ["phase", "rayleigh"])
def test_the_ergodic_capacity_agrees_with_plain_sampling(model):
    gains = np.random.default_rng(1).normal(size=(50_000, 2, 3)) / 2**0.5
    if model == "phase":
        gains /= np.linalg.norm(gains, axis=1, keepdims=True)
    expected = np.linalg.slogdet(np.eye(2) + 10 / 3 * gains @ gains.swapaxes(1, 2))[1].mean()
    found = crowd(3, "bpsk", None, 1, snr_db=10, model=model).sum_capacity()
    assert found == pytest.approx(expected / 2 / np.log(2), rel=0.005)


def test_twice_the_users_need_about_the_ebn0_of_qpsk():
    def needs_db(users, modulation):
        scenario = crowd(users, modulation, REGULAR, 16, model="phase")
        return scenario.ebn0_db(threshold(scenario).threshold_db)

    assert needs_db(32, "bpsk") == pytest.approx(needs_db(16, "qpsk"), abs=0.15)


@pytest.mark.long
@pytest.mark.parametrize("law", [{"model": "phase"}, {"model": "rayleigh", "receive_antennas": 2}])
def test_the_waterfall_lies_at_the_de_threshold(law):
    scenario = crowd(4, "bpsk", REGULAR, 2, **law).with_layers([1, 1, 1, 2])
    at_db = threshold(scenario).threshold_db
    results = simulate(
        scenario, [at_db - 0.3, at_db + 0.4], length=60_000, frames=2, iterations=150
    )
    assert [point["frame_errors"] for point in results.points] == [2, 0]


def test_phases_for_each_frame_give_bpsk_an_outage():
    scenario = crowd(2, "bpsk", Uncoded(), 1, snr_db=9, model="phase", coherence="frame")
    snr = 10**0.9 / 2
    cosine = np.sqrt((1 + snr) ** 2 - 2**4) / snr  # beyond it, the sum rate of 2 bits is too much
    assert scenario.outage() == pytest.approx(np.arccos(cosine) / (np.pi / 2), abs=0.01)
    with pytest.raises(InputError, match="no threshold"):
        threshold(scenario)
