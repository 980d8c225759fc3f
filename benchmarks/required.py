"""The search for the required SNR: against published curves, its cost, and its extrapolations.

The 5G points are those of Sionna's tutorial on 5G channel coding: rate 1/2, 20 iterations. An
extrapolation is made by allowing too little time, and is then measured with enough.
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


def alone(code: object, **more: object) -> Scenario:
    return Scenario(snr_db=0, users=[User(power=1, code=code)], **more)


def text(found: Requirement) -> str:
    low, high = found.interval_db or (0, 0)
    return f"{found.outcome} {found.snr_db:.2f} dB ({low:.2f} to {high:.2f})"


def published() -> bool:
    worst = 0.0
    for n, fer, snr_db in PUBLISHED:
        found = required(alone(NrCode(k=n // 2, n=n)), fer=fer, iterations=20, seed=SEED)
        print(f"5G, n = {n:,}, FER {fer:g}: published {snr_db} dB, {text(found)}", flush=True)
        worst = max(worst, abs((found.snr_db or 99) - snr_db))
    return worst <= WITHIN_DB


def cost() -> bool:
    four = Scenario(snr_db=0, users=[User(power=1, code=NrCode(k=256, n=2048))] * 4)
    start = time.process_time()
    found = required(four, fer=0.01, seed=SEED)
    seconds = time.process_time() - start
    print(f"Four 5G users, n = 2,048: {text(found)} in {seconds:.1f} CPU s", flush=True)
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
    sys.exit(not all([published(), cost(), extrapolations()]))
