"""The time to a sweep of thresholds, and to better codes of the same rates, on two workers.

The workers start afresh for each, with their kernels compiled. A design's gain is measured
afterwards on other frames, for the codes that it had after `FIRST_SECONDS` and for its last.
Exits with 1 if a target is missed. It takes about six minutes.
"""

import sys
import time

from idma_core import Scenario, User, design, load_preset, required, sweep
from idma_core.code_design import DesignOptions
from idma_core.jobs import KINDS, design_request
from idma_core.jobs.running.foreground import run_to_end

WORKERS = 2
SWEEP_SECONDS = 20
FIRST_SECONDS, LAST_SECONDS, GAIN_DB = 30, 120, 1.0
LONG_DESIGN_SECONDS, LONG_DESIGN_DB = 295 / WORKERS, 1.21


def sweeps_are_quick() -> bool:
    times = []
    for name, vary in (("two-users", {"imbalance_db": range(12)}), ("5g", {"users": range(1, 13)})):
        started = time.monotonic()
        sweep(load_preset(name), vary, find="threshold", workers=WORKERS)
        times.append(time.monotonic() - started)
        print(f"12 thresholds of {name}: {times[-1]:.0f} s", flush=True)
    return max(times) < SWEEP_SECONDS


def design_keeps_rates_quickly() -> bool:
    before = load_preset("5g")
    kind, *request = design_request(before, "keep_rates", DesignOptions())
    job, started = KINDS[kind](*request), time.monotonic()
    early = [before]

    def note_codes() -> None:
        if time.monotonic() < started + FIRST_SECONDS and job.designed:
            early.append(job.designed)

    run_to_end(job, WORKERS, note_codes)
    seconds = time.monotonic() - started
    needs = {
        scenario: required(scenario, within_db=0.04, seed=7, workers=WORKERS)
        for scenario in (before, early[-1], job.designed)
    }
    print(
        f"5g needs {needs[before].amount()}; after {FIRST_SECONDS} s of design "
        f"{needs[early[-1]].amount()}; after all {seconds:.0f} s {needs[job.designed].amount()}",
        flush=True,
    )
    gains_db = [needs[before].loss_db(needs[own]) for own in (early[-1], job.designed)]
    return min(gains_db) >= GAIN_DB and seconds <= LAST_SECONDS


def long_design_is_quick() -> bool:
    four, started = Scenario(snr_db=0, users=[User(power=1)] * 4), time.monotonic()
    designed = design(four, refine=True, length=8192, fer=1e-3, workers=WORKERS)
    seconds = time.monotonic() - started
    found = required(designed, fer=1e-3, seed=7, workers=WORKERS)
    print(f"n = 8,192 at FER 1e-3: {seconds:.0f} s, and {found.amount()}", flush=True)
    return seconds <= LONG_DESIGN_SECONDS and found.snr_db <= LONG_DESIGN_DB


if __name__ == "__main__":
    met = [sweeps_are_quick(), design_keeps_rates_quickly(), long_design_is_quick()]
    sys.exit(not all(met))
