"""The MIMO channel against plain linear algebra, the single-antenna channel and every subset."""

from itertools import product

import numpy as np
import pytest
from scipy.integrate import quad

from idma_core import InputError, Scenario, Uncoded, User, load_preset
from idma_core.simulation import Target
from idma_core.theory.channels.antennas import matrices_at_angle, rayleigh_matrices
from idma_core.theory.channels.multi_antenna import MultiAntenna
from idma_core.theory.mmse import mmse, mmse_inverse
from idma_core.theory.region import sic_corner, tightest_constraint
from idma_core.theory.solvers.table import solve_path

H = [np.array([[1, 0.5j], [0.2, 1]]), np.array([[0.6 - 0.3j], [-0.8j]])]
EXAMPLE = Scenario(snr_db=5, users=[User(power=0.6, channel=H[0]), User(power=0.4, channel=H[1])])


def drawn(rng, users, snr_db=None):
    """A random scenario with more than one antenna somewhere."""
    receive = rng.integers(1, 6)
    transmit = rng.integers(1, 4, users)
    if transmit.max() == 1:
        receive += 1
    matrices = rayleigh_matrices(receive, transmit, rng.integers(1e9))
    members = [User(power=rng.uniform(0.1, 1), channel=h) for h in matrices]
    return Scenario(snr_db=rng.uniform(-20, 40) if snr_db is None else snr_db, users=members)


@pytest.mark.parametrize(
    ("inner", "rates"),
    [([], [2.83196, 0.75547]), ([[0.3, 0.8]], [2.62366, 0.96376]), ([[0, 1]], [2.33722, 1.25021])],
)
def test_independently_computed_rates(inner, rates):
    scenario = EXAMPLE.replace(path=[[1, 1], *inner, [0, 0]])
    assert scenario.gaussian_rates() == pytest.approx(rates, abs=1e-5)
    assert scenario.sum_capacity() == pytest.approx(3.58743, abs=1e-5)


def test_qpsk_rates_are_the_area_under_the_plain_lmmse_curve():
    def snr(v):
        covariance = 10**-0.5 * np.eye(2) + v * (0.6 * H[0] @ H[0].conj().T)
        covariance += v * 0.4 * H[1] @ H[1].conj().T
        mean = 0.3 * np.trace(H[0].conj().T @ np.linalg.inv(covariance) @ H[0]).real
        return mean / (1 - v * mean)

    def area(v):
        return mmse(snr(v) + mmse_inverse(v)) * (snr(v - 1e-6) - snr(v + 1e-6)) / 2e-6

    nats = quad(mmse, 0, snr(1), epsrel=1e-6)[0] + quad(area, 0, 1, epsrel=1e-6)[0]
    assert EXAMPLE.constellation_rates()[0] == pytest.approx(2 * nats / np.log(2), abs=1e-4)


def test_one_antenna_everywhere_is_the_single_antenna_channel():
    plain = load_preset("high-rate")
    gains = [np.sqrt(7 * g) * np.exp(1j * k) for k, g in enumerate(plain.powers * 3 / 7)]
    users = [
        user.replace(power=1, channel=[h.real, h.imag])
        for user, h in zip(plain.users, gains, strict=True)
    ]
    gained = plain.replace(users=users)
    assert gained.constellation_rates() == pytest.approx(plain.constellation_rates())
    assert gained.shannon_limit_db() == pytest.approx(plain.shannon_limit_db())
    one = plain.channel()
    general = MultiAntenna.of([np.array([[h]]) for h in gains], np.ones(3) / 3, one.layers, 2)
    general = general.at(plain.snr_db)
    path = plain.vertices
    assert general.ese_snr(path) == pytest.approx(one.ese_snr(path))
    assert general.segment_rates(path[0], path[1]) == pytest.approx(
        one.segment_rates(path[0], path[1])
    )
    assert general.shannon_limit_db(plain.code_rates()) == pytest.approx(plain.shannon_limit_db())


def test_a_right_angle_makes_the_pentagon_a_rectangle():
    users = [User(power=1, channel=h) for h in matrices_at_angle(90)]
    channel = Scenario(snr_db=3, users=users).channel()
    assert sic_corner(channel, (0, 1)) == pytest.approx(sic_corner(channel, (1, 0)))
    assert solve_path(channel, np.array([0.1, 0.2])).rates == pytest.approx(
        np.log2(1 + 10**0.3 / 2)
    )


def test_the_region_agrees_with_every_subset():
    rng = np.random.default_rng(1)
    subsets = np.array(list(product([0, 1], repeat=6))[1:])
    for _ in range(20):
        channel = drawn(rng, 6).channel()
        rates = rng.dirichlet(np.ones(6)) * channel.sum_capacity
        worst = np.max(subsets @ rates - channel.capacity(subsets))
        assert tightest_constraint(channel, rates).excess == pytest.approx(worst, abs=1e-9)
        at_limit = channel.at(channel.shannon_limit_db(rates))
        assert np.max(subsets @ rates - at_limit.capacity(subsets)) == pytest.approx(0, abs=1e-7)


@pytest.mark.parametrize("users", [1, 2, 3, 5, 12])
def test_corners_edges_faces_and_the_inside_are_solved(users):
    rng = np.random.default_rng(users)
    for mixed, scale in product([1, 2, 5], [1, 1, 0.9]):
        channel = drawn(rng, users).channel()
        corners = [sic_corner(channel, rng.permutation(users)) for _ in range(mixed)]
        rates = rng.dirichlet(np.ones(mixed)) @ corners * scale
        solution = solve_path(channel, rates)
        assert (solution.rates >= rates - 1e-7).all()
        assert solution.rates.sum() == pytest.approx(channel.sum_capacity)
        assert len(solution.path) <= 2 * users


@pytest.mark.parametrize(
    ("second", "words"),
    [
        (None, "no rows"),
        ([[[1, 0]]], "has 1 rows"),
        ([[[0, 0]], [[0, 0]]], "norm 0"),
        ([[[1, 0]], [[1, 0], [1, 0]]], "rows of 1 and 2"),
        ([[1], [2]], "entries .re, im."),
        ([[[1, 0]]] * 17, "1 to 16"),
    ],
)
def test_bad_matrices_are_named(second, words):
    with pytest.raises(InputError, match=rf"users\[1\].channel.*{words}"):
        EXAMPLE.replace(users=[EXAMPLE.users[0], {"power": 1, "channel": second}])


def test_a_load_that_needs_over_150_db_still_has_a_bound():
    """The cross-check found R to be singular in float64 there."""
    gains = np.random.default_rng(0).normal(0, 0.7, (18, 2)).round(2).tolist()
    users = [User(power=1, layers=3, code=Uncoded(), channel=gain) for gain in gains]
    scenario = Scenario(snr_db=0, modulation="bpsk", users=users)
    limit_db, bound_db = Target(rate=0.2).references(scenario, 1390)
    assert 150 < limit_db <= bound_db < 170
