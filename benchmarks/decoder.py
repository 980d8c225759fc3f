"""Time the simulator on one core, beside the sum-product decoder of the `ldpc` package.

Needs the `bench` extra. Run: python -m benchmarks.decoder

Speeds are edge updates per CPU second. Ours cover whole frames, from drawing the noise to counting
the errors; `ldpc` is timed on decoding alone. Each figure is the median of rounds that take the
cases in turn, so that a busy spell on the machine falls on all of them. Exits with 1 if a target
is missed.
"""

import statistics
import sys
import time
from collections.abc import Callable

import numpy as np
from ldpc import BpDecoder
from scipy.sparse import csr_matrix
from scipy.special import expit

from idma_core import Ensemble, Scenario, User, load_preset
from idma_core.simulation import SimulationSettings, simulate, simulated_matrix

ROUNDS = 5
CASE_1 = load_preset("case-1")
CODE = CASE_1.ensembles()[2]
REGULAR = Ensemble(variable={3: 1}, check={6: 1})
SNR_DB, LENGTH = -1.8, 10_000
SINGLE_USER_TARGET = 25
THREE_USER_TARGET = 0.7 * SINGLE_USER_TARGET


def equal_users(code: Ensemble, count: int) -> Scenario:
    return Scenario(snr_db=0, users=[User(power=1, code=code)] * count)


def ours(scenario: Scenario, snr_db: float, **settings: int) -> Callable[[], float]:
    def speed() -> float:
        (tally,) = simulate(scenario, SimulationSettings(snr_db=[snr_db], **settings))
        return tally.edge_iterations / tally.cpu_seconds

    return speed


def ldpc_package(frames: int) -> Callable[[], float]:
    """On the very matrix that the single-user simulation draws."""
    graph = simulated_matrix(equal_users(CODE, 1), 0, LENGTH, seed=1).graph
    decoder = BpDecoder(
        csr_matrix(graph.matrix()),
        error_rate=0.1,
        max_iter=1000,
        bp_method="product_sum",
        schedule="parallel",
        input_vector_type="syndrome",
    )

    def speed() -> float:
        rng, noise = np.random.default_rng(1), 10 ** (-SNR_DB / 10)
        iterations, seconds = 0, 0.0
        for _ in range(frames):
            llr = 2 * (1 + np.sqrt(noise) * rng.standard_normal(LENGTH)) / noise
            decoder.update_channel_probs(expit(-np.abs(llr)))
            syndrome = (graph.matrix() @ (llr < 0) % 2).astype(np.uint8)
            started = time.process_time()
            decoder.decode(syndrome)
            seconds += time.process_time() - started
            iterations += decoder.iter
        return iterations * graph.edge_count / seconds

    return speed


def compare_speeds() -> bool:
    single, three = "1 user, n = 10,000", "3 users (case-1), n = 100,000"
    cases = {
        "ldpc, n = 10,000": ldpc_package(frames=3),
        single: ours(equal_users(CODE, 1), SNR_DB, length=LENGTH, frames=100),
        "1 user, (3,6), n = 576": ours(equal_users(REGULAR, 1), 2.5, length=576, frames=5000),
        "3 users (case-1), n = 10,000": ours(CASE_1, 1.5, length=LENGTH, frames=20),
        three: ours(CASE_1, 1.0, length=100_000, frames=1),
    }
    for users in (4, 16, 64, 256):
        cases[f"{users} users, n = 10,000"] = ours(
            equal_users(CODE, users), 0.0, length=LENGTH, frames=256 // users, iterations=20
        )
    rounds = [{name: speed() for name, speed in cases.items()} for _ in range(ROUNDS)]
    medians = {name: statistics.median(speeds[name] for speeds in rounds) for name in cases}
    ratios = {name: speed / medians["ldpc, n = 10,000"] for name, speed in medians.items()}
    for name, speed in medians.items():
        print(f"{name:32}{speed / 1e6:8.1f} M edges/s{ratios[name]:8.1f} × ldpc")
    return ratios[single] >= SINGLE_USER_TARGET and ratios[three] >= THREE_USER_TARGET


if __name__ == "__main__":
    sys.exit(not compare_speeds())
