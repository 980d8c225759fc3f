"""The single-antenna solver reaches every rate tuple of the region, and refuses any other."""

import numpy as np
import pytest

from idma_core import InputError, Scenario, User, load_preset
from idma_core.theory.region import sic_corner
from idma_core.theory.solvers.table import solve_path


def random_case(rng, users):
    """A mix of a few SIC corners, which may agree on part of their order or nearly be one."""
    powers = 10 ** rng.uniform(0, rng.choice([0, 1, 4, 11]), users)
    scenario = Scenario(snr_db=rng.uniform(-30, 60), users=[User(power=p) for p in powers])
    order = rng.permutation(users)
    corners = []
    for _ in range(rng.choice([1, 2, 3, 8])):
        first, last = (0, users) if rng.random() < 0.5 else np.sort(rng.integers(0, users + 1, 2))
        rng.shuffle(order[first:last])
        corners.append(sic_corner(scenario.channel(), order))
    weights = rng.random(len(corners)) ** rng.choice([1, 30]) + 1e-14
    return scenario, weights / weights.sum() @ corners


@pytest.mark.parametrize(
    ("users", "trials"), [(1, 5), (2, 200), (3, 300), (5, 200), (16, 60), (64, 25), (256, 3)]
)
def test_every_point_of_the_dominant_face_is_reached(users, trials):
    rng = np.random.default_rng(users)
    for _ in range(trials):
        scenario, rates = random_case(rng, users)
        solved = scenario.solve(rates)
        assert solved.gaussian_rates() == pytest.approx(rates, abs=1e-8, rel=0)
        assert len(solved.vertices) <= users + 1


@pytest.mark.parametrize("users", [1, 2, 3, 7, 64])
def test_tuples_below_the_face_get_at_least_their_rates(users):
    rng = np.random.default_rng(users)
    for _ in range(30):
        scenario, rates = random_case(rng, users)
        rates *= rng.choice([0, 0.5, 0.999, 1], users)
        solution = solve_path(scenario.channel(), rates)
        achieved = scenario.replace(path=solution.path).gaussian_rates()
        assert (achieved >= rates - 1e-8).all()
        assert solution.slack == pytest.approx(achieved - rates, abs=1e-8)


def test_a_tuple_never_needs_more_segments_than_a_path_that_gave_it():
    rng = np.random.default_rng(5)
    for _ in range(100):
        users = [User(power=p) for p in 10 ** rng.uniform(0, 4, 12)]
        scenario = Scenario(snr_db=rng.uniform(-30, 60), users=users)
        inner = -np.sort(-(rng.random((rng.integers(0, 4), 12)) ** 4), axis=0)
        rates = scenario.replace(
            path=np.vstack([np.ones(12), inner, np.zeros(12)])
        ).gaussian_rates()
        assert len(scenario.solve(rates).vertices) <= len(inner) + 2


def test_the_papers_case_2_needs_one_free_vertex():
    assert len(load_preset("case-2").solve([0.15, 0.3, 0.55]).vertices) == 3


def test_a_tuple_outside_is_told_the_constraint_the_excess_and_the_snr():
    scenario = load_preset("case-1")
    with pytest.raises(InputError, match=r"R1 \+ R2 = 0\.54 .* by 0\.0254 .* 0\.2501 dB"):
        scenario.solve([0.19, 0.35, 0.1])
    assert 10 * np.log10((2**0.54 - 1) * 7 / 3) == pytest.approx(0.25005, abs=5e-5)
    assert scenario.replace(snr_db=0.2501).solve([0.19, 0.35, 0.1]).gaussian_rates()[0] >= 0.19


@pytest.mark.parametrize("rates", [[0.1, 0.1], [0.1, -0.1, 0.1], [0.1, np.nan, 0.1], [np.inf] * 3])
def test_unusable_rates(rates):
    with pytest.raises(InputError, match="rate"):
        load_preset("case-1").solve(rates)
