"""The choice of layers against the paper's Fig. 2, and against trying every split."""

from itertools import product

import numpy as np
import pytest

from idma_core import InputError, Scenario, User, load_preset
from idma_core.theory.layering import equal_power_split, equal_users_sum_rate, fewest_layers


@pytest.mark.parametrize(
    ("users", "rates"),
    [
        (1, [0.9719, 1.9935, 2.0]),
        (2, [0.9845, 2.6648, 3.0832]),
        (8, [0.9955, 3.2012, 4.5537]),
        (128, [0.9997, 3.4414, 6.3948]),
    ],
)
def test_independently_computed_points_of_fig_2(users, rates):
    assert equal_users_sum_rate(users, np.array([0, 10, 20])) == pytest.approx(rates, abs=2e-3)


@pytest.mark.parametrize(
    ("powers", "split"), [([1, 2, 4], [1, 2, 4]), ([2, 3], [2, 3]), ([5, 5.1], [1, 1])]
)
def test_layers_of_equal_power(powers, split):
    scenario = Scenario(snr_db=0, users=[User(power=power) for power in powers])
    assert equal_power_split(scenario.channel()) == split


@pytest.mark.parametrize("bound", [0.6, 0.3, 0.2])
def test_no_split_of_fewer_layers_meets_the_bound(bound):
    scenario = load_preset("high-rate").replace(snr_db=12)

    def loss(layers):
        return scenario.sum_capacity() - scenario.with_layers(layers).constellation_rates().sum()

    layers = fewest_layers(scenario.channel(), scenario.vertices, bound)
    fewer = [s for s in product(range(1, sum(layers)), repeat=3) if sum(s) == sum(layers) - 1]
    assert loss(layers) <= bound < min(map(loss, fewer))


def test_a_bound_out_of_reach_names_the_least_loss():
    scenario = load_preset("case-1").replace(snr_db=40)
    with pytest.raises(InputError, match="even 256 layers"):
        fewest_layers(scenario.channel(), scenario.vertices, 0.01)
