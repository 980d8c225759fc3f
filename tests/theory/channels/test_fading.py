"""Rates and outage under fading against closed forms and plain Monte Carlo."""

from itertools import combinations

import numpy as np
import pytest
from scipy.special import exp1

from idma_core import Fading, InputError, Scenario, Uncoded, User
from idma_core.theory.mmse import information
from idma_core.theory.outage import individual_outage, outage_ber, snr_where


def faded(powers, snr_db=5, **law):
    users = [User(power=power) for power in powers]
    return Scenario(snr_db=snr_db, users=users, fading={"model": "rayleigh"} | law)


def draws(scenario, count=100_000):
    """Plain Monte Carlo gains [draw, antenna, user], with the powers."""
    law = scenario.fading
    rng = np.random.default_rng(5)
    shape = count, law.receive_antennas, len(scenario.users)
    k_factors = {"rayleigh": 0, "rice": 10 ** (law.factor_db / 10), "phase": 1e12}
    factor = k_factors[law.model]
    gains = (
        factor**0.5 * np.exp(2j * np.pi * rng.random(shape))
        + rng.normal(size=(*shape, 2)) @ [1, 1j] / 2**0.5
    )
    return gains * np.sqrt(scenario.powers / (1 + factor) * 10 ** (scenario.snr_db / 10))


def capacities(gains):
    """log₂ det(I + HHᴴ) of each draw."""
    covariances = np.eye(gains.shape[1]) + gains @ gains.conj().swapaxes(1, 2)
    return np.linalg.slogdet(covariances).logabsdet / np.log(2)


@pytest.mark.parametrize(
    ("inner", "rates"),
    [([], [0.3006, 0.5667, 1.0322]), ([[0.5, 0.2, 0.2]], [0.3497, 0.5487, 1.0011])],
)
def test_reference_rates(inner, rates):
    scenario = faded([1, 2, 4]).replace(path=[[1, 1, 1], *inner, [0, 0, 0]])
    assert scenario.gaussian_rates() == pytest.approx(rates, abs=1e-4)


@pytest.mark.parametrize("snr_db", [-20, 0, 30])
def test_one_user_has_the_closed_forms(snr_db):
    x = 10 ** (-snr_db / 10)
    one, two = np.exp(x) * exp1(x), np.exp(x) * exp1(x) * (1 - x) + 1
    sum_capacities = [faded([1], snr_db, receive_antennas=n).sum_capacity() for n in (1, 2)]
    assert sum_capacities == pytest.approx(np.array([one, two]) / np.log(2), rel=1e-6)


@pytest.mark.parametrize("model", ["rayleigh", "rice", "phase"])
@pytest.mark.parametrize("antennas", [1, 3])
def test_a_corner_and_the_solver_agree_with_plain_sampling(model, antennas):
    scenario = faded([1, 2, 4], model=model, receive_antennas=antennas)
    gains = draws(scenario)
    corner = np.diff([capacities(gains[..., :k]).mean() for k in range(4)])
    path = [[1, 1, 1], [1, 1, 0], [1, 0, 0], [0, 0, 0]]
    assert scenario.replace(path=path).gaussian_rates() == pytest.approx(corner, abs=0.025)
    wanted = (scenario.replace(path=path).gaussian_rates() + scenario.gaussian_rates()) / 2
    assert scenario.solve(wanted).gaussian_rates() == pytest.approx(wanted, abs=1e-6)


def test_qpsk_rates_are_means_over_the_gains():
    scenario = faded([1], 10)
    expected = 2 * information(np.abs(draws(scenario)[:, 0, 0]) ** 2).mean()
    assert scenario.constellation_rates() == pytest.approx([expected], abs=0.006)


@pytest.mark.parametrize("antennas", [1, 2])
def test_outage_is_the_chance_that_any_constraint_breaks(antennas):
    scenario = faded([1, 3], 6, coherence="frame", receive_antennas=antennas)
    scenario = scenario.replace(users=[u.replace(code=Uncoded(), repeat=2) for u in scenario.users])
    gains = draws(scenario)
    broken = [capacities(gains[..., users]) < len(users) for users in ([0], [1], [0, 1])]
    assert scenario.outage() == pytest.approx(np.any(broken, axis=0).mean(), rel=0.03)


def test_bad_settings_say_what_to_change():
    with pytest.raises(InputError, match="1 draws a new gain"):
        Fading(model="rayleigh", coherence=0)
    with pytest.raises(InputError, match="remove the matrices"):
        faded([1]).replace(users=[User(power=1, channel=[1, 0])])
    with pytest.raises(InputError, match="rice"):
        Fading(model="phase", k_factor_db=3)


@pytest.mark.parametrize("antennas", [1, 2])
def test_individual_outage_by_its_definition(antennas):
    scenario = faded([1, 2, 4], 9, coherence="frame", receive_antennas=antennas)
    gains = draws(scenario, 30_000)
    rates = np.array([0.5, 1.0, 0.8]) * antennas
    sets = [set(users) for size in range(4) for users in combinations(range(3), size)]
    capacity = {frozenset(users): capacities(gains[..., sorted(users)]) for users in sets}

    def decodes(users):
        noise = frozenset(range(3)) - users
        parts = [part for part in sets[1:] if part <= users]
        fits = [rates[[*part]].sum() <= capacity[noise | part] - capacity[noise] for part in parts]
        return np.all(fits, axis=0)

    lost = [1 - np.any([decodes(s) for s in sets if k in s], axis=0).mean() for k in range(3)]
    assert individual_outage(scenario.channel(), rates, 9) == pytest.approx(lost, abs=0.01)


def test_the_ber_in_outage_by_plain_sampling():
    scenario = faded([1], 5, coherence="frame")
    share = capacities(draws(scenario))[:, None] / 2
    bers = np.linspace(1e-9, 0.5, 201)
    carried = 1 + bers * np.log2(bers) + (1 - bers) * np.log2(1 - bers)
    expected = bers[np.argmax(carried <= share, axis=1)].mean()
    together, by_user = outage_ber(scenario.channel(), np.array([2.0]), 5)
    assert [together, *by_user] == pytest.approx([expected] * 2, rel=0.02)


def test_a_rare_outage_of_many_users_together_by_plain_sampling():
    """So many users and antennas get under 1,000 draws, and none of them fails alone."""
    scenario = faded([1] * 16, 0, model="phase", coherence="frame", receive_antennas=8)
    scenario = scenario.replace(users=[User(power=1, code=Uncoded(), repeat=2)] * 16)
    expected = (capacities(draws(scenario.replace(snr_db=6.05), 20_000)) < 16).mean()
    assert 0.002 < expected < 0.01
    assert snr_where(scenario.outage, expected) == pytest.approx(6.05, abs=0.1)


def test_no_user_of_many_carries_more_with_bpsk_than_with_gaussian_symbols():
    """At these low rates the two are close, so a few per cent of sampling error would show."""
    scenario = faded([*[1] * 5, *[3] * 4, 0.5], 6, model="rice", receive_antennas=2)
    scenario = scenario.replace(modulation="bpsk")
    shares = scenario.constellation_rates() / scenario.gaussian_rates()
    assert 0.88 < shares.min() < shares.max() < 1
    assert np.ptp(shares[:5]) < 0.02  # these users are equal
