"""Compiling, decoding and the drawing of graphs, beside release 0.1 in the same run.

Needs the git history. Each release runs in processes of its own, with its own empty kernel cache.
The speeds are medians of rounds that take the two in turn. Exits with 1 if a target is missed.
"""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

RELEASE, ROUNDS = "8b19f19", 3
COMPILING_GAIN, DECODING_GAIN, MOST_GROWTH = 2.0, 1.4, 15
_START = """
import time
from idma_core import load_preset, simulate, threshold
case, start = load_preset("case-1"), time.process_time()
"""
_FIRST_ANSWERS = """
threshold(case, model="exit"), threshold(case), simulate(case, 1.0, length=2000, frames=1)
print(time.process_time() - start)
"""
_SPEED = """
(point,) = simulate(case, 1.0, length={length}, frames={frames}).points
print(point["edge_iterations"] / point["cpu_seconds"] / 1e6)
"""
_DRAWING = """
simulate(case, 1.0, length=2000, frames=1)
start = time.process_time()
simulate(case, 1.0, length={length}, frames=1, iterations=1)
print(time.process_time() - start)
"""


def main(folder: Path) -> bool:
    here = Path(__file__).parents[1]
    archive = subprocess.check_output(["git", "archive", RELEASE, "idma_core"], cwd=here)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)

    def measure(name: str, script: str, rounds: int = 1) -> tuple[float, float]:
        def run(source: Path) -> float:
            own = {"NUMBA_CACHE_DIR": str(folder / f"kernels-{source == here}")}
            command = [sys.executable, "-c", _START + script]
            return float(subprocess.check_output(command, cwd=source, env=os.environ | own))

        pairs = [(run(folder), run(here)) for _ in range(rounds)]
        then, now = map(statistics.median, zip(*pairs, strict=True))
        print(f"{name:52} release 0.1 {then:7.1f}, now {now:7.1f}", flush=True)
        return then, now

    first = measure("First verdict and first frame, CPU s", _FIRST_ANSWERS)
    speeds = [
        measure(
            f"3 users, n = {length:,}, million edges a second",
            _SPEED.format(length=length, frames=frames),
            ROUNDS,
        )
        for length, frames in ((10_000, 40), (100_000, 6))
    ]
    short, long = (
        measure(f"Graphs and encoders, n = {length:,}, CPU s", _DRAWING.format(length=length))[1]
        for length in (100_000, 1_000_000)
    )
    gains = first[0] / first[1], speeds[1][1] / speeds[1][0]
    print(f"First answers {gains[0]:.2f}× sooner; long frames {gains[1]:.2f}× as fast")
    return gains[0] >= COMPILING_GAIN and gains[1] >= DECODING_GAIN and long / short < MOST_GROWTH


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        sys.exit(not main(Path(name)))
