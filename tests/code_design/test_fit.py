import numpy as np
import pytest

from idma_core import Scenario, User, design, load_preset, simulate, threshold
from idma_core.code_design import DesignOptions
from idma_core.code_design.fit import fit_step, start_fit


@pytest.mark.long
@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.long)])
def test_a_fit_decodes_near_capacity_in_the_paths_proportions(seed):
    rng = np.random.default_rng(seed)
    users = [User(power=10 ** rng.uniform(0, 1)) for _ in range(2 + seed)]
    scenario = Scenario(snr_db=rng.uniform(-5, 5), users=users)
    fitted = design(scenario, fit=True)
    shares = fitted.code_rates() / scenario.gaussian_rates()
    assert shares == pytest.approx(shares[0], rel=1e-4)
    assert 0.9 < shares[0] < 1
    assert threshold(fitted).decodes


def test_a_crowd_gets_repetition_and_is_simulated_as_it_is():
    fitted = design(Scenario(snr_db=-3, users=[User(power=1)] * 64), fit=True)
    assert min(fitted.repeats) > 8
    assert fitted.code_rates().sum() > 0.9 * fitted.sum_capacity()
    assert simulate(fitted, frames=1, iterations=2).points[0]["frames"] == 1


def test_layers_are_added_where_qpsk_falls_short():
    fit = fit_step(fit_step(start_fit(Scenario(snr_db=6, users=[User(power=1)]), DesignOptions())))
    assert fit.best.code_rates()[0] > 2


def test_algorithm_1_warns_above_capacity():
    with pytest.warns(UserWarning, match="exceed capacity"):
        design(load_preset("two-users"))
