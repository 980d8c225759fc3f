"""Designs for very long frames: fits of random scenarios, and the gaps of many equal users."""

import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from idma_core import Scenario, User, design, simulate, threshold
from idma_core.evolution.density import evolve_densities
from idma_core.evolution.system import System

SCENARIOS, SEED, LEAST_SHARE = 30, 2026, 0.9
MOST_GAP_DB = {1: 0.45, 2: 0.7}  # by sum rate


def random_fit(number: int) -> tuple[float, float]:
    """The share of capacity, which is 0 unless the codes decode, and the CPU time."""
    rng, start = np.random.default_rng([SEED, number]), time.process_time()
    count = round(2 ** rng.uniform(1, 6)) if number > 1 else (2, 64)[number]
    users = [User(power=10 ** rng.uniform(0, 1)) for _ in range(count)]
    fitted = design(Scenario(snr_db=rng.uniform(-5, 5), users=users), fit=True)
    seconds, system = (
        time.process_time() - start,
        System.of(fitted.channel(), fitted.codes(), fitted.repeats),
    )
    decodes = (
        evolve_densities(system, fitted.snr_db).converged and system.stability_db() <= fitted.snr_db
    )
    simulate(fitted, frames=1, iterations=1)
    share = decodes * fitted.code_rates().sum() / fitted.sum_capacity()
    print(f"{count:2} users at {fitted.snr_db:4.1f} dB: {share:.1%} in {seconds:.0f} s", flush=True)
    return share, seconds


def refined_gap(users: int, sum_rate: int) -> bool:
    scenario = Scenario(snr_db=10 * np.log10(2**sum_rate - 1), users=[User(power=1)] * users)
    refined = design(scenario, refine=True, repeat="auto")
    verdict = threshold(refined)
    gap_db = (verdict.threshold_db or np.inf) - verdict.limit_db
    print(
        f"{users} users, sum rate {sum_rate}, repetition {refined.repeats[0]}: {gap_db:.2f} dB",
        flush=True,
    )
    return gap_db <= MOST_GAP_DB[sum_rate]


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        fits = pool.map(random_fit, range(SCENARIOS))
        gaps = pool.map(refined_gap, [8, 20, 64] * 2, [1] * 3 + [2] * 3)
        (shares, seconds), met = np.transpose([*fits]), all([*gaps])
    print(
        f"{shares.min():.1%} to {shares.max():.1%}, in {seconds.min():.0f} to {seconds.max():.0f} s"
    )
    sys.exit(not met or bool(shares.min() < LEAST_SHARE))
