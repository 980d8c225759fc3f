"""Derives the fitted constants of design for a length, and prints them beside those in use.

Two equal users carry one bit in all. Codes of each family are built at several lengths, and the SNR
that they need for FER 0.01 is simulated. The gap is from the Shannon limit to that SNR, and the
length loss from that limit to the normal approximation. Two models are fitted by least squares:
    gap = the family's usual gap + factor × length loss,
    gap = a long code's loss + short-code loss / √k, for messages of k bits.
Their slopes come from the designed families alone. Cost: about two CPU minutes.
"""

import time
from typing import NamedTuple

import numpy as np

from idma_core import Scenario, User, required
from idma_core.code_design import DesignOptions
from idma_core.code_design.for_length import constants
from idma_core.code_design.for_length.candidates import (
    Recipe,
    build_candidate,
    message_bits,
    promising_recipes,
)
from idma_core.theory.finite_length import normal_approximation_db

FER = 0.01
RATES = np.array([0.5, 0.5])
LENGTHS = {
    "protograph": (256, 1024, 4096),
    "ensemble": (12_000, 24_000),
    "5G NR": (256, 1024, 4096),
    "convolutional": (96,),
}
DESIGNED = ("protograph", "ensemble")
SECONDS = 12  # at the most, for each measurement


class Point(NamedTuple):
    family: str
    message_bits: float
    length_loss_db: float
    gap_db: float


def measure(family: str, length: int) -> Point:
    scenario = Scenario(snr_db=0, length=length, users=[User(power=1)] * len(RATES))
    recipes = promising_recipes(scenario, RATES, DesignOptions())
    recipe = next((r for r in recipes if r.family == family), Recipe(family=family))
    built = build_candidate(scenario, RATES, recipe, DesignOptions())
    assert isinstance(built, Scenario), built
    rates = built.code_rates()
    limit_db = built.shannon_limit_db()
    loss_db = normal_approximation_db(built.channel(), rates, length, FER) - limit_db
    measured = required(built, fer=FER, seconds=SECONDS, iterations=constants.QUICK_ITERATIONS)
    point = Point(family, message_bits(built, rates).mean(), loss_db, measured.snr_db - limit_db)
    low_db, high_db = np.subtract(measured.interval_db, limit_db)
    predicted_db = constants.USUAL_GAP_DB[family] + constants.LENGTH_LOSS_FACTOR * loss_db
    print(
        f"| {family} | {length:,} | {point.message_bits:,.0f} | {loss_db:.2f} "
        f"| {point.gap_db:.2f} ({low_db:.2f} to {high_db:.2f}) | {predicted_db:.2f} |",
        flush=True,
    )
    return point


def fitted_factor(points: list[Point]) -> float:
    """The slope of the gap by the length loss, where each designed family has its own offset."""
    rows = [
        [point.length_loss_db, *(float(point.family == family) for family in DESIGNED)]
        for point in points
    ]
    solution, *_ = np.linalg.lstsq(rows, [point.gap_db for point in points])
    return solution[0]


def usual_gap_db(points: list[Point], family: str, factor: float) -> float:
    return np.mean([p.gap_db - factor * p.length_loss_db for p in points if p.family == family])


if __name__ == "__main__":
    print("| family | n | k | length loss, dB | gap, dB (95%) | gap by the constants in use |")
    print("| --- | --- | --- | --- | --- | --- |")
    points = [measure(family, length) for family in LENGTHS for length in LENGTHS[family]]
    designed = [point for point in points if point.family in DESIGNED]
    factor = fitted_factor(designed)
    short_loss_db, _ = np.polyfit(
        [point.message_bits**-0.5 for point in designed], [point.gap_db for point in designed], 1
    )
    print("\n| constant | in use | derived |\n| --- | --- | --- |")
    print(f"| LENGTH_LOSS_FACTOR | {constants.LENGTH_LOSS_FACTOR} | {factor:.2f} |")
    for family, in_use_db in constants.USUAL_GAP_DB.items():
        derived_db = usual_gap_db(points, family, factor)
        kept_db = usual_gap_db(points, family, constants.LENGTH_LOSS_FACTOR)
        print(
            f"| USUAL_GAP_DB, {family} | {in_use_db} "
            f"| {derived_db:.2f}; {kept_db:.2f} with the factor in use |"
        )
    print(f"| SHORT_CODE_LOSS_DB | {constants.SHORT_CODE_LOSS_DB} | {short_loss_db:.1f} |")
    print(f"\n{time.process_time():.0f} CPU seconds")
