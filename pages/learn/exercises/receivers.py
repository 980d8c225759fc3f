"""The exercises of the lessons on real receivers.

A solver gets slow results, such as simulations, through `ask`. While one is still being computed,
`finished` raises `Pending`.
"""

import numpy as np

from .. import receiver_scenes as scenes
from ..results import Ask, finished
from .exercise import Exercise, Solution

# The numbers that the questions give.
_FEW_PILOTS = 4
_FLOOR_LOAD = "3"  # users, as a key of `scenes.LOADS`
_COMPARED_BLER = 0.2


def _gain_of_iterating(ask: Ask) -> Solution:
    alone_db, iterative_db = (
        scenes.final_nmse_db(finished(scenes.pilot_point(_FEW_PILOTS, estimation, ask)))
        for estimation in scenes.ESTIMATIONS
    )
    gain_db = alone_db - iterative_db
    factor = 10 ** (gain_db / 10)
    return Solution(
        _FEW_PILOTS * factor,
        f"Iterating lowers the NMSE by {gain_db:.1f} dB, a factor of {factor:.1f}. So it is worth "
        f"about {_FEW_PILOTS * factor:.0f} pilots, which cost no energy.",
    )


def _cost_of_pilots_alone(ask: Ask) -> Solution:
    alone, iterative = (
        min(scenes.bler(finished(scenes.pilot_point(n, estimation, ask))) for n in scenes.PILOTS)
        for estimation in scenes.ESTIMATIONS
    )
    return Solution(
        alone / iterative,
        f"The least BLERs are {alone:.3f} and {iterative:.3f}, a factor of "
        f"{alone / iterative:.2f}. Both are estimates from the simulated frames.",
    )


def _error_floor(ask: Ask) -> Solution:
    ese_run = finished(scenes.detector_run(_FLOOR_LOAD, detector="iterative", ask=ask))
    last = ese_run.points[-1]
    return Solution(
        scenes.bler(last), f"At {last.snr_db:g} dB, the BLER is still {scenes.bler(last):.2f}."
    )


def _snr_db_for_the_bler(detector: str, ask: Ask) -> float:
    """The SNR at which the detector's line in the plot first crosses `_COMPARED_BLER`."""
    points = finished(scenes.detector_run(_FLOOR_LOAD, detector, ask)).points
    under = next(i for i, point in enumerate(points) if scenes.bler(point) < _COMPARED_BLER)
    ends = points[under], points[under - 1]
    logs = np.log([scenes.bler(point) for point in ends])
    return float(np.interp(np.log(_COMPARED_BLER), logs, [point.snr_db for point in ends]))


def _gain_of_map(ask: Ask) -> Solution:
    ese_db, map_db = (_snr_db_for_the_bler(detector, ask) for detector in scenes.DETECTORS)
    return Solution(
        ese_db - map_db,
        f"The ESE needs about {ese_db:.1f} dB and MAP {map_db:.1f} dB, which is "
        f"{ese_db - map_db:.1f} dB less.",
    )


EXERCISES = {
    "pilots": (
        Exercise(
            f"Iterate from {_FEW_PILOTS} pilots. How many pilots alone would give the same NMSE, "
            "at the same sum SNR?",
            "By the formula, a small NMSE falls as 1/P. Turn the fall in dB into a factor.",
            unit="pilots",
            tolerance=5,
            solve=_gain_of_iterating,
        ),
        Exercise(
            "Give each receiver its best number of pilots. How many times higher is the BLER with "
            "pilots alone?",
            "Find the lowest point of each curve on the right, and read its BLER over the plot.",
            unit="times",
            tolerance=0.06,
            solve=_cost_of_pilots_alone,
        ),
    ),
    "map": (
        Exercise(
            f"With {_FLOOR_LOAD} users, at which BLER does the ESE's error floor lie?",
            "Read the ESE's curve at the highest SNR. The axis is logarithmic.",
            unit="",
            tolerance=0.03,
            solve=_error_floor,
        ),
        Exercise(
            f"With {_FLOOR_LOAD} users, how much SNR does MAP save at a BLER of "
            f"{_COMPARED_BLER:g}?",
            "Find where each curve crosses that BLER, and take the distance across.",
            unit="dB",
            tolerance=1.5,
            solve=_gain_of_map,
        ),
    ),
}
