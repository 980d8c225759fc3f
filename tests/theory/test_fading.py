import numpy as np
import pytest
from scipy.special import exp1

from idma_core import Fading, InputError, Scenario, Uncoded, User
from idma_core.theory.mmse import information


def faded(powers, snr_db=5, **law):
    users = [User(power=power) for power in powers]
    return Scenario(snr_db=snr_db, users=users, fading={"model": "rayleigh"} | law)


def draws(scenario, count=100_000):
    """Plain Monte Carlo gains [draw, antenna, user], with the powers."""
    law, rng = scenario.fading, np.random.default_rng(5)
    shape = count, law.receive_antennas, len(scenario.users)
    factor = {"rayleigh": 0, "phase": 1e12}.get(law.model, 10 ** (law.factor_db / 10))
    gains = (
        factor**0.5 * np.exp(2j * np.pi * rng.random(shape))
        + rng.normal(size=(*shape, 2)) @ [1, 1j] / 2**0.5
    )
    return gains * np.sqrt(scenario.powers / (1 + factor) * 10 ** (scenario.snr_db / 10))


def capacities(gains):
    return np.linalg.slogdet(np.eye(gains.shape[1]) + gains @ gains.conj().swapaxes(1, 2))[
        1
    ] / np.log(2)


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
    found = [faded([1], snr_db, receive_antennas=n).sum_capacity() for n in (1, 2)]
    assert found == pytest.approx(np.array([one, two]) / np.log(2), rel=1e-6)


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
