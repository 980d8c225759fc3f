import numpy as np
import pytest
from scipy.stats import binomtest

from idma_core.simulation.counting.intervals import ber_interval, bler_interval, fer_interval


@pytest.mark.parametrize(("errors", "frames"), [(0, 50), (3, 1000), (20, 20)])
def test_the_fer_interval_is_the_exact_binomial_one(errors, frames):
    assert fer_interval(errors, frames) == pytest.approx(binomtest(errors, frames).proportion_ci())


@pytest.mark.parametrize(
    ("heavy", "light", "frames"), [(0.002, 0.05, 300), (0.1, 0, 50), (1, 0, 10), (0, 0.2, 2000)]
)
def test_the_ber_interval_covers_errors_that_come_in_bursts(heavy, light, frames):
    """Of 1,000 bits a frame, a heavy failure loses 300 on average and a light one 5."""
    rng = np.random.default_rng(0)
    true_ber = 0.3 * heavy + 0.005 * light
    covered = 0
    for _ in range(400):
        errors = np.where(rng.random(frames) < heavy, rng.integers(200, 401, frames), 0)
        errors += np.where(rng.random(frames) < light, rng.integers(1, 10, frames), 0)
        low, high = ber_interval(int(errors.sum()), int(errors @ errors), 1000 * frames, frames)
        if low <= true_ber <= high:
            covered += 1
    assert covered >= 0.95 * 400 - 8  # two standard errors of this count


def test_with_many_errors_it_is_the_normal_interval_of_the_frames():
    errors = np.random.default_rng(1).integers(0, 400, 20_000)
    half = 1.96 * errors.std() / 1000 / np.sqrt(len(errors))
    low, high = ber_interval(int(errors.sum()), int(errors @ errors), 1000 * 20_000, 20_000)
    assert (high - low) / 2 == pytest.approx(half, rel=0.03)


@pytest.mark.parametrize(
    ("together", "alone", "frames"),
    [(0.1, 0, 100), (0, 0.1, 100), (0.01, 0.01, 200), (0.3, 0.5, 9)],
)
def test_the_bler_interval_covers_users_that_fail_together(together, alone, frames):
    rng = np.random.default_rng(0)
    true_bler = together + (1 - together) * alone
    covered = 0
    for _ in range(400):
        wrong = np.where(rng.random(frames) < together, 12, rng.binomial(12, alone, frames))
        counts = int(wrong.sum()), int(wrong @ wrong), 12, np.count_nonzero(wrong), frames
        low, high = bler_interval(*counts)
        assert low <= wrong.mean() / 12 <= high
        if low <= true_bler <= high:
            covered += 1
    assert covered >= 0.95 * 400 - 8


def test_users_that_always_fail_together_are_worth_one_and_independent_ones_more():
    assert bler_interval(12 * 40, 144 * 40, 12, 40, 400) == pytest.approx(
        fer_interval(40, 400), rel=0.02
    )
    wrong = np.random.default_rng(0).binomial(12, 0.1, 20_000)
    counts = int(wrong.sum()), int(wrong @ wrong), 12, np.count_nonzero(wrong), 20_000
    independent = fer_interval(int(wrong.sum()), 12 * 20_000)
    assert np.ptp(bler_interval(*counts)) == pytest.approx(np.ptp(independent), rel=0.06)
