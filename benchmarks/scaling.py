"""The layered schedule against flooding, two workers against one, and the memory of a long code."""

import subprocess
import sys
import time

from idma_core import load_preset, simulate
from idma_core.jobs.kinds.simulation import SimulationJob
from idma_core.jobs.running.foreground import run_to_end

CASE_1 = load_preset("case-1")
WORKER_GAIN, MOST_MEGABYTES = 1.8, 500
_LONG_RUN = """
import resource, time
from idma_core import load_preset, simulate
start = time.process_time()
simulate(load_preset("case-1"), 1.0, length={length}, frames=1, iterations=3)
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6, time.process_time() - start)
"""


def compare_schedules() -> None:
    alone = CASE_1.replace(users=CASE_1.users[2:], path=None)
    for name, scenario, snr_db in (("1 user", alone, -1.8), ("3 users", CASE_1, 1.5)):
        flooding, layered = (
            simulate(scenario, snr_db, frames=200, schedule=schedule).points[0]
            for schedule in ("flooding", "layered")
        )
        fewer, faster = (flooding[key] / layered[key] for key in ("mean_iterations", "cpu_seconds"))
        errors = f"{flooding['frame_errors']} and {layered['frame_errors']} frames in error"
        print(f"layered, {name}: {fewer:.2f}× fewer iterations, {faster:.2f}× the speed; {errors}")


def frames_a_second(workers: int) -> float:
    """From a quarter of the way on, when the workers have started."""
    simulation, marks = SimulationJob(CASE_1, {"snr_db": [1.5], "frames": 1200}), []
    run_to_end(
        simulation, workers, lambda: marks.append((time.monotonic(), simulation.points[0].frames))
    )
    (start, before), (end, after) = marks[len(marks) // 4], marks[-1]
    return (after - before) / (end - start)


def megabytes(length: int) -> float:
    output = subprocess.check_output([sys.executable, "-c", _LONG_RUN.format(length=length)])
    peak, seconds = map(float, output.split())
    print(f"3 users, n = {length:,}: {peak:.0f} MB at most; ready in {seconds:.1f} s")
    return peak


if __name__ == "__main__":
    subprocess.check_output([sys.executable, "-c", _LONG_RUN.format(length=2000)])  # compiles
    peaks = [megabytes(length) for length in (100_000, 1_000_000)]
    compare_schedules()
    gain = frames_a_second(2) / frames_a_second(1)
    print(f"two workers: {gain:.2f}× one")
    sys.exit(gain < WORKER_GAIN or max(peaks) > MOST_MEGABYTES)
