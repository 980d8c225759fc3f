"""The capacity region against all of its constraints, and against the paper's figures."""

from itertools import permutations, product

import numpy as np
import pytest

from idma_core import Scenario, User, load_preset
from idma_core.theory import region


def test_prefixes_agree_with_all_subsets():
    rng = np.random.default_rng(1)
    for _ in range(200):
        users = rng.integers(1, 7)
        scenario = Scenario(
            snr_db=rng.uniform(-10, 20), users=[User(power=p) for p in rng.uniform(0.1, 3, users)]
        )
        rates = scenario.gaussian_rates() * rng.uniform(0.3, 1.6, users)
        subsets = np.array(list(product([0, 1], repeat=users))[1:])
        set_rates = subsets @ rates
        set_powers = subsets @ scenario.powers
        excess = np.max(set_rates - np.log2(1 + set_powers * 10 ** (scenario.snr_db / 10)))
        tightest_excess = region.tightest_constraint(scenario.channel(), rates).excess
        assert (tightest_excess > 0) == (excess > 0)
        assert excess <= 0 or tightest_excess == pytest.approx(excess)
        limit = 10 * np.log10(np.max((2**set_rates - 1) / set_powers))
        assert scenario.channel().shannon_limit_db(rates) == pytest.approx(limit)


@pytest.mark.parametrize(
    ("name", "limit"),
    [("case-1", 0.113), ("case-2", 0.138), ("case-3", 0.073), ("high-rate", 4.626)],
)
def test_shannon_limits_of_the_papers_codes(name, limit):
    assert load_preset(name).shannon_limit_db() == pytest.approx(limit, abs=5e-4)


def test_bounds_printed_in_section_v():
    least, most = region.rate_bounds(load_preset("case-1").channel())
    assert least == pytest.approx([0.1069, 0.2224, 0.4854], abs=5e-5)
    assert most == pytest.approx([0.1926, 0.3626, 0.6521], abs=5e-5)


def test_no_corner_improves_on_the_nearest_point():
    channel = load_preset("case-1").channel()
    corners = np.array([region.sic_corner(channel, order) for order in permutations(range(3))])
    for point in corners.mean(axis=0) + np.random.default_rng(2).normal(0, 0.1, (200, 3)):
        nearest = region.nearest_on_face(channel, point)
        assert nearest.sum() == pytest.approx(1)
        assert region.tightest_constraint(channel, nearest).excess < 1e-12
        assert ((corners - nearest) @ (point - nearest) < 1e-12).all()
