"""The normal approximation against reference values, and its dispersion against sampling."""

import numpy as np
import pytest

from idma_core import Scenario, User
from idma_core.theory.finite_length import normal_approximation_db


@pytest.mark.parametrize(
    ("length", "error", "snr_db"), [(2048, 1e-2, 0.58), (8192, 1e-2, 0.30), (8192, 1e-3, 0.40)]
)
def test_four_equal_users(length, error, snr_db):
    channel = Scenario(snr_db=0, users=[User(power=1)] * 4).channel()
    bound_db = normal_approximation_db(channel, np.full(4, 0.25), length, error)
    assert bound_db == pytest.approx(snr_db, abs=0.01)


def test_the_dispersion_is_the_variance_of_the_information_density():
    """The codewords are drawn on spheres, which checks the cross term."""
    channel = Scenario(snr_db=6, users=[User(power=p) for p in (1, 2, 3)]).channel()
    rng = np.random.default_rng(1)
    words = rng.normal(size=(4, 6000, 100, 2)) @ [1, 1j] / np.sqrt(2)
    words[:3] /= np.sqrt(np.mean(np.abs(words[:3]) ** 2, axis=-1, keepdims=True))
    received = np.tensordot(np.sqrt([*channel.powers, channel.noise]), words, 1)
    density = np.abs(received) ** 2 / (1 + channel.noise) - np.abs(words[3]) ** 2
    assert density.sum(axis=1).var() / 100 == pytest.approx(
        channel.dispersion(np.ones(3)), rel=0.05
    )


def test_a_weak_users_own_constraint_can_bind_first():
    scenario = Scenario(snr_db=0, users=[User(power=1), User(power=100)])
    rates = scenario.gaussian_rates()
    whole = normal_approximation_db(
        scenario.replace(users=[User(power=1)]).channel(), rates.sum(keepdims=True), 2000, 0.01
    )
    assert normal_approximation_db(scenario.channel(), rates, 2000, 0.01) > whole + 0.2
