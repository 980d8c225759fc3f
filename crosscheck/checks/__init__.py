"""The table of checks. Each takes a `Case`, and raises `Fault` or `NotApplicable`."""

from collections.abc import Callable
from typing import NamedTuple

from ..case import Case
from . import advice, against_plain, equalities, models, orderings, planning, sweeps


class Check(NamedTuple):
    """A long run draws it with this relative `weight`."""

    run: Callable[[Case], None]
    weight: float


CHECKS = {
    "plain-link": Check(against_plain.error_rates_agree, 10),
    "plain-rates": Check(against_plain.rates_and_limits_agree, 3),
    "more-helps": Check(orderings.more_does_no_harm, 3),
    "required": Check(orderings.required_snr_holds, 3),
    "long-frames": Check(models.long_frames_approach_density_evolution, 2),
    "models": Check(models.verdicts_are_consistent, 1),
    "design": Check(planning.designs_decode, 0.25),
    "allocation": Check(planning.allocations_decode, 0.4),
    "advice": Check(advice.advice_delivers, 0.2),
    "sweeps": Check(sweeps.points_equal_single_runs, 1.5),
    "round-trips": Check(equalities.saved_things_come_back, 3),
    "user-order": Check(equalities.order_of_users_changes_nothing, 2),
    "everywhere": Check(equalities.page_command_and_python_agree, 1),
}
