"""Density evolution against published thresholds, sampled messages and closed forms."""

import numpy as np
import pytest
from scipy.stats import norm

from idma_core import Ensemble, Scenario, User, load_preset
from idma_core.evolution.density import evolve_densities
from idma_core.evolution.system import System
from idma_core.evolution.threshold import find_threshold
from idma_core.evolution.true_interference import evolve_true


def system_of(scenario):
    return System.of(scenario.channel(), scenario.ensembles())


def alone(code):
    return system_of(Scenario(snr_db=0, users=[User(power=1, code=code)]))


def sampled_mse(scenario, iterations, true_interference, size=600_000):
    """Density evolution on populations of messages: no grids, no transforms."""
    rng = np.random.default_rng(0)
    layers = [
        (g / u.layers, u.code)
        for g, u in zip(scenario.powers, scenario.users, strict=True)
        for _ in range(u.layers)
    ]
    power, noise = np.array([g for g, _ in layers])[:, None], 10 ** (-scenario.snr_db / 10)

    def combine(pool, degrees, fractions, left_out, operation):
        """For each of `size` nodes, combine a message from `pool` for all but `left_out` edges."""
        count = rng.choice(degrees, size, p=fractions) - left_out
        total = np.full(size, float(operation.identity))
        for i in range(count.max()):
            total[count > i] = operation(total[count > i], rng.choice(pool, (count > i).sum()))
        return total

    messages, mse_by_iteration = np.zeros((len(layers), size)), []
    for _ in range(iterations):
        extrinsic = np.zeros_like(messages)
        for k, (_, code) in enumerate(layers):
            soft = np.tanh(messages[k] / 2)
            product = combine(soft, code.check_degrees, code.check_fractions, 1, np.multiply)
            check = 2 * np.arctanh(product.clip(-1 + 1e-12, 1 - 1e-12))
            extrinsic[k] = combine(check, code.variable_degrees, code.node_fractions, 0, np.add)
            messages[k] = combine(check, code.variable_degrees, code.variable_fractions, 1, np.add)
        mean = np.tanh(extrinsic / 2)
        variance = power * (1 - mean**2)
        expected_variance = noise + variance.sum(axis=0) - variance
        if true_interference:
            residual = np.sqrt(power) * (1 - mean) * rng.choice([-1, 1], mean.shape)
            disturbance = residual.sum(axis=0) - residual + rng.normal(0, noise**0.5, mean.shape)
        else:
            disturbance = rng.normal(0, np.sqrt(expected_variance))
        messages += 2 * np.sqrt(power) * (np.sqrt(power) + disturbance) / expected_variance
        mse_by_iteration.append(((1 - mean) ** 2).mean(axis=1))
    return np.array(mse_by_iteration)


@pytest.mark.parametrize(
    ("dv", "dc", "sigma"), [(3, 6, 0.881), (4, 8, 0.838), (3, 5, 1.009), (3, 4, 1.267)]
)
def test_regular_thresholds_of_ryan_and_lin(dv, dc, sigma):
    threshold_db, _ = find_threshold(
        evolve_densities, alone(Ensemble(variable={dv: 1}, check={dc: 1})), 0
    )
    assert 10 ** (-threshold_db / 20) == pytest.approx(sigma, abs=0.002)


def test_for_one_user_the_true_interference_is_gaussian():
    system = alone(Ensemble(variable={2: 0.3, 3: 0.3, 9: 0.4}, check={5: 0.5, 8: 0.5}))
    true, gaussian = (evolve(system, 1.0, None, 12) for evolve in (evolve_true, evolve_densities))
    assert true.mse == pytest.approx(gaussian.mse, abs=1e-5)
    assert true.ber == pytest.approx(gaussian.ber, abs=1e-5)


@pytest.mark.long
@pytest.mark.parametrize("evolve", [evolve_densities, evolve_true])
def test_unequal_layered_users_against_sampled_messages(evolve):
    """At 12 dB the two models differ by more than twice the tolerance, so each is really tested."""
    code = load_preset("gaussian-test").users[0].code
    scenario = Scenario(
        snr_db=12, users=[User(power=2, code=code), User(power=1, layers=2, code=code)]
    )
    sampled = sampled_mse(scenario, 4, evolve is evolve_true)[:, :2]
    other = evolve_densities if evolve is evolve_true else evolve_true
    assert evolve(system_of(scenario), 12, None, 4).mse == pytest.approx(sampled, abs=0.004)
    assert np.abs(other(system_of(scenario), 12, None, 4).mse - sampled).max() > 0.008


def test_with_many_users_the_interference_variance_is_its_mean():
    """So 256 layers evolve like one user at the SNR that their common MSE gives."""
    code = Ensemble(variable={2: 0.9, 3: 0.1}, check={2: 0.5, 3: 0.5})
    many = system_of(Scenario(snr_db=0, users=[User(power=1, layers=256, code=code)]))
    end = evolve_densities(many, 10.0)
    snr = 1 / (255 * end.mse[-1, 0] + 25.6)
    assert evolve_densities(alone(code), 10 * np.log10(snr)).ber[-1] == pytest.approx(
        end.ber[-1], abs=2e-4
    )


def test_the_first_iteration_is_uncoded():
    scenario = load_preset("high-rate")
    snr = scenario.channel().ese_snr(np.ones(3))
    ber = evolve_densities(system_of(scenario), scenario.snr_db, None, 1).ber[0]
    assert ber == pytest.approx(norm.sf(np.sqrt(snr)), abs=5e-4)
