"""Several antennas: the simulator against closed forms, a plain LMMSE, and density evolution."""

import numpy as np
import pytest
from numba import njit
from scipy.stats import norm

from idma_core import Ensemble, Scenario, User, load_preset
from idma_core.analysis import de_verdict, exit_verdict
from idma_core.evolution.density import evolve_densities
from idma_core.evolution.exit_recursion import evolve_exit
from idma_core.evolution.system import System
from idma_core.kernels import lmmse
from idma_core.kernels.doubles import spread
from idma_core.simulation import SimulationSettings, simulate
from tests.theory.channels.test_multi_antenna import EXAMPLE

REGULAR = Ensemble(variable={3: 1}, check={6: 1})
LOW_RATE = Ensemble(variable={3: 1}, check={4: 1})


@njit
def apply_filter(batch, column_count, noise):
    lmmse.apply_filter(batch, column_count, len(batch.residual), spread(noise))


def test_the_filter_is_the_plain_matrix_inverse():
    rng = np.random.default_rng(0)
    batch = lmmse.batch_for(9, 6)  # with a column to spare
    columns, residual = rng.normal(size=batch.columns.shape), rng.normal(size=batch.residual.shape)
    batch.columns[:], batch.residual[:] = columns, residual
    batch.variance[:] = rng.random(batch.variance.shape)
    apply_filter(batch, 8, 0.1)
    for use in range(8):
        gains = columns[:8, :, use]
        covariance = 0.1 * np.eye(6) + gains.T * batch.variance[:8, use] @ gains
        filters = gains @ np.linalg.inv(covariance)
        assert batch.strength[:8, use] == pytest.approx((filters * gains).sum(axis=1))
        assert batch.filtered[:8, use] == pytest.approx(filters @ residual[:, use])


def test_each_antenna_keeps_its_own_snr():
    """Two orthogonal antennas of gains 1 and 1/2, under a code too weak to help."""
    weak = Ensemble(variable={1: 1}, check={500: 1})
    user = User(power=1, channel=np.array([[1, 0], [0, 0.5j]]), code=weak)
    settings = SimulationSettings(snr_db=[3], length=20_001, frames=4, iterations=1)
    (point,) = simulate(Scenario(snr_db=0, users=[user]), settings)
    expected = norm.sf(np.array([1, 0.5]) * 10**0.15).mean()
    assert point.summary()["ber"] == pytest.approx(expected, rel=0.02)


def test_users_on_one_line_have_the_single_antenna_thresholds():
    plain = load_preset("high-rate")
    line = np.array([[0.6], [0.8j]])
    mimo = plain.replace(users=[user.replace(channel=line) for user in plain.users])
    assert exit_verdict(mimo).threshold_db == pytest.approx(
        exit_verdict(plain).threshold_db, abs=3e-3
    )
    system = System.of(mimo.channel(), mimo.codes())
    assert [evolve_densities(system, snr).converged for snr in (5.59, 5.63)] == [False, True]


def test_the_exit_recursion_uses_the_channels_ese():
    system = System.of(EXAMPLE.channel(), [REGULAR, LOW_RATE])
    snr = EXAMPLE.channel().ese_snr(np.ones(2))
    alone = [
        System.of(Scenario(snr_db=0, users=[User(power=1)]).channel(), [c]) for c in system.codes
    ]
    first = [
        evolve_exit(s, 10 * np.log10(x), iterations=1).mse[0, 0]
        for s, x in zip(alone, snr, strict=True)
    ]
    assert evolve_exit(system, 5, iterations=1).mse[0] == pytest.approx(first)


@pytest.mark.parametrize("schedule", ["flooding", "layered"])
def test_the_waterfall_lies_at_the_de_threshold(schedule):
    scenario = EXAMPLE.with_codes([REGULAR, LOW_RATE]).with_layers([1, 2])
    threshold = de_verdict(scenario).threshold_db
    points = [threshold - 0.4, threshold + 0.5, 70]
    settings = SimulationSettings(snr_db=points, length=20_000, frames=3, schedule=schedule)
    assert [point.frame_errors for point in simulate(scenario, settings)] == [3, 0, 0]
