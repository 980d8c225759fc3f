"""The rates of a path against the paper's figures, the capacity, and the areas under its curves."""

import numpy as np
import pytest

from idma_core import Scenario, User, load_preset
from idma_core.theory.ese import ese_curves, posterior_mse
from idma_core.theory.mmse import mmse, mmse_inverse
from idma_core.theory.path import sic_path

REFERENCE = {  # each preset's Gaussian rates, and its QPSK rates
    "case-1": ([0.1429, 0.2857, 0.5714], [0.1421, 0.2830, 0.5615]),
    "case-2": ([0.1500, 0.3000, 0.5500], [0.1492, 0.2967, 0.5424]),
    "case-3": ([0.1570, 0.2810, 0.5620], [0.1562, 0.2784, 0.5527]),
    "high-rate": ([0.4000, 0.7000, 0.9000], [0.3935, 0.6849, 0.8880]),
}


def random_scenario(seed, most_users=6):
    rng = np.random.default_rng(seed)
    users = rng.integers(1, most_users + 1)
    inner = -np.sort(-rng.random((rng.integers(0, 4), users)).round(1), axis=0)
    return Scenario(
        snr_db=rng.uniform(-10, 25),
        users=[
            User(power=rng.uniform(0.1, 5), layers=int(rng.integers(1, 4))) for _ in range(users)
        ],
        path=np.vstack([np.ones(users), inner, np.zeros(users)]),
    )


@pytest.mark.parametrize("name", REFERENCE)
def test_the_papers_cases(name):
    scenario = load_preset(name)
    assert scenario.gaussian_rates() == pytest.approx(REFERENCE[name][0], abs=1e-4)
    assert scenario.constellation_rates() == pytest.approx(REFERENCE[name][1], abs=1e-3)


@pytest.mark.parametrize(
    ("users", "expected"),
    [
        (1, [0.9719, 1.9935, 2.0000]),
        (2, [0.9845, 2.6648, 3.0832]),
        (8, [0.9955, 3.2012, 4.5537]),
        (128, [0.9997, 3.4414, 6.3948]),
    ],
)
def test_qpsk_sum_rates_of_figure_2(users, expected):
    for snr_db, rate in zip((0, 10, 20), expected, strict=True):
        equal = Scenario(snr_db=snr_db, users=[User(power=1)] * users)
        layered = Scenario(snr_db=snr_db, users=[User(power=1, layers=users)])
        assert equal.constellation_rates().sum() == pytest.approx(rate, abs=1e-3)
        assert layered.constellation_rates().sum() == pytest.approx(rate, abs=1e-3)


@pytest.mark.parametrize("seed", range(25))
def test_every_path_gives_the_sum_capacity(seed):
    scenario = random_scenario(seed, 60)
    capacity = np.log2(1 + 10 ** (scenario.snr_db / 10))
    assert scenario.gaussian_rates().sum() == pytest.approx(capacity, abs=1e-12)
    assert (scenario.constellation_rates() <= scenario.gaussian_rates() + 1e-7).all()


@pytest.mark.parametrize("seed", range(12))
def test_rates_are_areas_under_the_ese_curves(seed):
    scenario = random_scenario(seed)
    channel = scenario.channel()
    snr, v = ese_curves(channel, scenario.vertices, samples=8000)
    start = np.linspace(0, snr[0], 4000)
    snr, v = np.vstack([start, snr]), np.vstack([np.ones_like(start), v])
    for height, rates in (
        (posterior_mse(snr, v), scenario.gaussian_rates()),
        (mmse(snr + mmse_inverse(v)), scenario.constellation_rates()),
    ):
        area = np.trapezoid(height, snr, axis=0) * channel.layers / np.log(2)
        assert area == pytest.approx(rates, abs=2e-5)


def test_a_sic_user_is_interfered_with_by_those_decoded_later():
    scenario = load_preset("case-1").replace(path=sic_path([1, 2, 0]))
    expected = np.log2(1 + np.array([1 / 7, 2 / (5 + 7), 4 / (1 + 7)]))
    assert scenario.gaussian_rates() == pytest.approx(expected, abs=1e-14)


def test_bpsk_is_one_rail_of_qpsk():
    qpsk = load_preset("high-rate")
    bpsk = qpsk.replace(modulation="bpsk")
    assert bpsk.gaussian_rates() == pytest.approx(qpsk.gaussian_rates() / 2)
    assert bpsk.constellation_rates() == pytest.approx(qpsk.constellation_rates() / 2)
    assert bpsk.shannon_limit_db() == pytest.approx(qpsk.shannon_limit_db())
    assert bpsk.ebn0_db(3) == pytest.approx(qpsk.ebn0_db(3))
