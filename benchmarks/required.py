"""The search for the required SNR: against published curves, its cost, and its extrapolations.

The 5G points are those of Sionna's tutorial on 5G channel coding: rate 1/2, 20 iterations. They and
the headline figures are found with five seeds. An extrapolation is made by allowing too little
time, and is then measured with enough. An argument names the one part to run.
"""

import sys
import time

from idma_core import Ensemble, NrCode, Requirement, Scenario, User, load_preset, required

PUBLISHED = [
    (128, 0.31, 1.5),
    (128, 0.15, 2.0),
    (1000, 0.074, 1.5),
    (1000, 0.0028, 2.0),
    (8000, 0.42, 1.0),
]
WITHIN_DB, MOST_SECONDS, SEED = 0.1, 20, 41
SEEDS = range(SEED, SEED + 5)


def alone(code: object, **more: object) -> Scenario:
    return Scenario(snr_db=0, users=[User(power=1, code=code)], **more)


def text(found: Requirement) -> str:
    low, high = found.interval_db or (0, 0)
    return f"{found.outcome} {found.snr_db:.2f} dB ({low:.2f} to {high:.2f})"


def over_seeds(name: str, scenario: Scenario, **settings: object) -> list[float]:
    found = [required(scenario, seed=seed, **settings) for seed in SEEDS]
    snr_db, seconds = [own.snr_db for own in found], max(own.cpu_seconds for own in found)
    outcomes = " or ".join({own.outcome for own in found})
    span = f"{min(snr_db):.2f} to {max(snr_db):.2f} dB"
    print(f"{name}: {outcomes} {span}, in up to {seconds:.0f} CPU s", flush=True)
    return snr_db


def published() -> bool:
    worst = 0.0
    for n, fer, snr_db in PUBLISHED:
        name = f"5G, n = {n:,}, FER {fer:g}, published {snr_db} dB"
        found = over_seeds(name, alone(NrCode(k=n // 2, n=n)), fer=fer, iterations=20)
        worst = max(worst, *(abs(own - snr_db) for own in found))
    print(f"The largest difference is {worst:.2f} dB", flush=True)
    return worst <= WITHIN_DB


def headlines() -> bool:
    four = Scenario(snr_db=0, users=[User(power=1, code=NrCode(k=256, n=2048))] * 4)
    start = time.process_time()
    over_seeds("Four 5G users, n = 2,048, FER 1e-2", four, fer=0.01)
    seconds = (time.process_time() - start) / len(SEEDS)
    over_seeds("short-2048, FER 1e-2", load_preset("short-2048"), fer=0.01)
    over_seeds("short-8192, FER 1e-3", load_preset("short-8192"), fer=1e-3)
    return seconds < MOST_SECONDS


def extrapolations() -> bool:
    cases = {
        "(3,6), n = 128,000": (alone(Ensemble(variable={3: 1}, check={6: 1})), 128_000, 0.05, 2),
        "case-1, n = 64,000": (load_preset("case-1"), 64_000, 0.1, 20),
        "5G, n = 1,000, FER 1e-4": (alone(NrCode(k=500, n=1000)), 1000, 1e-4, 1),
    }
    agree = True
    for name, (scenario, length, fer, seconds) in cases.items():
        quick, whole = (
            required(scenario, fer=fer, length=length, seconds=own, seed=SEED)
            for own in (seconds, 300)
        )
        print(
            f"{name}: {text(quick)} from n = {quick.simulated_length:,}; {text(whole)}", flush=True
        )
        (low, high), (least, most) = quick.interval_db or (0, 0), whole.interval_db or (9, 9)
        agree &= low <= most and least <= high
    return agree


if __name__ == "__main__":
    parts = [published, headlines, extrapolations]
    chosen = [part for part in parts if part.__name__ in sys.argv[1:]] or parts
    outcomes = [part() for part in chosen]
    sys.exit(not all(outcomes))
