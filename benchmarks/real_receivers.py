"""The receiver's speed beside release 0.2, what giving up frames costs, and the speed of min-sum.

Needs the git history and the `bench` extra. Speeds are frames for each CPU second with default
settings, as medians of rounds that take the two releases in turn, each round with its own seed. The
loss is measured on the very same frames, with the old stopping rules and with the present ones.
Exits with 1 if a target is missed. It takes about ten minutes.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

from idma_core import NrCode, Scenario, User, WifiCode, load_preset, realise, required, simulate
from idma_core.codes.method import GRAPHS_VERSION, METHODS, PRESENT
from idma_core.kernels.memory import aligned_zeros
from idma_core.simulation.receiver.decoders.interface import Bits, DecoderSetting, MinSum
from idma_core.simulation.receiver.decoders.message_passing import ldpc_decoder

RELEASE, ROUNDS = "3f132f7", 5
MOST_LOSS_DB, SLOPE_STEP_DB = 0.05, 0.2
MIN_SUM_CODES = (NrCode(k=8448, n=25344), NrCode(k=1024, n=2048), WifiCode(n=1944, rate="1/2"))
MIN_SUM_ITERATIONS = 50
SEARCH_SECONDS = 30
_SERVER = """
import json, sys
from idma_core import Scenario, simulate
for line in sys.stdin:
    scenario, run = json.loads(line)
    print(simulate(Scenario.parse(scenario), **run).points[0]["cpu_seconds"], flush=True)
"""


class Case(NamedTuple):
    scenario: Scenario
    timed_frames: int  # in a round
    compared_frames: int  # for the loss
    target: float  # times the release's speed


def twelve_users(antennas: int, snr_db: float) -> Scenario:
    law = {"model": "rayleigh", "coherence": "frame", "receive_antennas": antennas}
    return Scenario(
        snr_db=snr_db, fading=law, users=[User(power=1, code=NrCode(k=160, n=1728))] * 12
    )


CASES = {
    "12 users, 2 antennas, 6 dB": Case(twelve_users(2, 6), 40, 600, 15),
    "12 users, 8 antennas, −3.3 dB": Case(twelve_users(8, -3.3), 4, 80, 15),
    "5g, 2 dB": Case(load_preset("5g").replace(snr_db=2), 60, 500, 2),
    "5g, 2.4 dB": Case(load_preset("5g").replace(snr_db=2.4), 200, 1500, 2),
    "5g, 3 dB": Case(load_preset("5g").replace(snr_db=3), 200, 0, 1),
    "case-1, n = 10,000, 0.9 dB": Case(
        load_preset("case-1").replace(snr_db=0.9, length=10_000), 8, 150, 1
    ),
    "classic-convolutional, 7 dB": Case(
        load_preset("classic-convolutional").replace(snr_db=7), 10, 0, 0.95
    ),
}


def speed_gain(case: Case, servers: list[subprocess.Popen[str]]) -> float:
    def seconds(server: subprocess.Popen[str], seed: int) -> float:
        assert server.stdin and server.stdout
        run = {"frames": case.timed_frames, "seed": seed}
        print(json.dumps([case.scenario.to_json(), run]), file=server.stdin, flush=True)
        return float(server.stdout.readline())

    rounds = [[seconds(server, seed) for server in servers] for seed in range(ROUNDS)]
    then, now = np.sum(rounds, axis=0)
    return float(then / now)


def loss_db(case: Case) -> tuple[float, float]:
    """The BLER by the old rules, and the further SNR with which the present ones reach it."""

    def bler(more_db: float) -> float:
        snr_db = case.scenario.snr_db + more_db
        (point,) = simulate(case.scenario, snr_db, frames=case.compared_frames).points
        return statistics.mean(point["fer_by_user"])

    old_rules = replace(PRESENT, iterates_all_layers=True, filters_in_float64=True)
    with patch.dict(METHODS, {GRAPHS_VERSION: old_rules}):
        old = bler(0)
    new = bler(0)
    return old, SLOPE_STEP_DB * float(np.log(new / old) / np.log(new / bler(SLOPE_STEP_DB)))


def beside_release(folder: Path) -> bool:
    here = Path(__file__).parents[1]
    archive = subprocess.check_output(["git", "archive", RELEASE, "idma_core"], cwd=here)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    own_cache = os.environ | {"NUMBA_CACHE_DIR": str(folder / "kernels")}
    command, is_met = [sys.executable, "-c", _SERVER], True
    with (
        subprocess.Popen(command, cwd=folder, env=own_cache, **pipes) as then,
        subprocess.Popen(command, cwd=here, **pipes) as now,
    ):
        for name, case in CASES.items():
            gain = speed_gain(case, [then, now])
            line, is_met = f"{name:32}{gain:6.2f}× as fast", is_met and gain >= case.target
            if case.compared_frames:
                bler, loss = loss_db(case)
                line += f", {loss:+.3f} dB at BLER {bler:.3f}"
                is_met = is_met and loss <= MOST_LOSS_DB
            print(line, flush=True)
    return is_met


def min_sum_speed(code: NrCode | WifiCode) -> float:
    """Edge updates a CPU second of the layered decoder alone, from float32 in to float32 out."""
    realised = realise(code)
    decoder = ldpc_decoder(realised, DecoderSetting(1, False, MinSum(0.75, 0.0)))
    bits = Bits(*aligned_zeros((3, realised.H.shape[1] + 16)))
    bits.channel[:] = np.exp(np.random.default_rng(0).normal(0.5, 2, len(bits.channel)))
    iterations = max(MIN_SUM_ITERATIONS, 10**8 // decoder.edge_count)  # so that a call is long

    def speed() -> float:
        decoder.stages.call("reset", 0)
        started = time.process_time()
        done = decoder.stages.call("decode", 0, bits, True, iterations).iterations
        return done * decoder.edge_count / (time.process_time() - started)

    return statistics.median(speed() for _ in range(3 * ROUNDS))


def report_min_sum() -> None:
    for code in MIN_SUM_CODES:
        alone = Scenario(snr_db=-4, users=[User(power=1, code=code)])
        run = {"decoder": "min-sum", "schedule": "layered", "iterations": MIN_SUM_ITERATIONS}
        (point,) = simulate(alone, frames=4_000_000 // code.own_length, **run).points
        whole = point["edge_iterations"] / point["cpu_seconds"]
        print(
            f"Min-sum, {code.short_name:22}{min_sum_speed(code) / 1e6:6.0f} M edges/s alone, "
            f"{whole / 1e6:6.0f} in whole frames"
        )


def search_is_quick() -> bool:
    """The required SNR of the example with TDL-A and pilots, on two workers that start afresh."""
    times = []
    for seed in range(1, 4):
        started = time.monotonic()
        found = required(load_preset("tdl-pilots"), within_db=0.3, seed=seed, workers=2)
        times.append(time.monotonic() - started)
        print(f"tdl-pilots needs {found.amount()}, after {times[-1]:.0f} s", flush=True)
    return statistics.median(times) <= SEARCH_SECONDS


if __name__ == "__main__":
    report_min_sum()
    is_quick = search_is_quick()
    with tempfile.TemporaryDirectory() as name:
        sys.exit(not (beside_release(Path(name)) and is_quick))
