"""Fading's cost in simulation, power allocation, and the load chart. Exits with 1 on a miss.

A speed is the best of three rounds, in which the channels take turns, on frames that do not decode.
"""

import sys
import time

from idma_core import Ensemble, Scenario, User, allocate, load_preset, simulate
from idma_core.environment import worker_count
from idma_core.jobs import LoadJob
from idma_core.jobs.running.foreground import run_to_end

REGULAR = User(power=1, code=Ensemble(variable={3: 1}, check={6: 1}), repeat=4)
LAWS = {
    "fixed": None,
    "Rayleigh, each use": {"model": "rayleigh"},
    "Rice, blocks of 100": {"model": "rice", "coherence": 100},
    "phases, each frame": {"model": "phase", "coherence": "frame"},
}
LEAST_RATIO, MOST_SECONDS, FIRST_SECONDS = 0.5, 60, 3


def fading_ratio(preset: str) -> float:
    def speed(law: dict | None) -> float:
        scenario = load_preset(preset).replace(fading=law)
        (point,) = simulate(scenario, -2, frames=12, iterations=40).points
        return point["edge_iterations"] / point["cpu_seconds"]

    rounds = [[speed(law) for law in LAWS.values()] for _ in range(3)]
    fixed, *faded = map(max, zip(*rounds, strict=True))
    for name, own in zip([*LAWS][1:], faded, strict=True):
        print(f"{preset}, {name}: {own / fixed:.2f} of the fixed channel's speed", flush=True)
    return min(faded) / fixed


def allocation_seconds() -> float:
    classic, slowest = load_preset("classic-convolutional").users[0], 0.0
    for name, users in (("16 × (3,6) r4", [REGULAR] * 16), ("32 × (23,35) r8", [classic] * 32)):
        start = time.process_time()
        found = allocate(Scenario(snr_db=0, users=users))
        slowest = max(slowest, seconds := time.process_time() - start)
        print(
            f"{name}: SNR {found.snr_db} dB, Eb/N0 {found.ebn0_db(found.snr_db):.2f} dB, "
            f"{seconds:.0f} s"
        )
        for point in simulate(
            found, [found.snr_db, found.snr_db + 0.5], length=400_000, frames=2
        ).points:
            print(f"  simulated at {point['snr_db']:.2f} dB: BER {point['ber']:.2g}", flush=True)
    return slowest


def chart_seconds() -> tuple[float, float]:
    """The first points' time leaves out starting the workers, which a server has done."""
    scenario = Scenario(snr_db=0, users=[REGULAR])
    job, start = LoadJob(scenario, {"users": [*range(1, 33)]}), time.monotonic()
    while len(job.points) < 2:
        job.fold((task := next(job.tasks())).key, task.call())
    first = time.monotonic() - start
    run_to_end(job, worker_count())
    whole = time.monotonic() - start
    print(f"The chart for 1 to 32 users: two points in {first:.1f} s, and all in {whole:.0f} s")
    return first, whole


if __name__ == "__main__":
    ratio, seconds = min(map(fading_ratio, ("case-1", "5g"))), allocation_seconds()
    first, whole = chart_seconds()
    sys.exit(ratio < LEAST_RATIO or max(seconds, whole) > MOST_SECONDS or first > FIRST_SECONDS)
