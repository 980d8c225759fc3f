"""One trial: a check on the case that a seed draws."""

import traceback
from typing import NamedTuple

import numpy as np

from idma_core import InputError

from .case import Case, Fault, NotApplicable
from .checks import CHECKS
from .generator import draw_case

# A code can prove too dense for its length only when its graph is drawn.
_LATE_REFUSALS = ("length",)


class Outcome(NamedTuple):
    """`problem` is empty if the check passed."""

    case: Case
    problem: str


def problem_of(check: str, case: Case) -> str:
    """What is wrong, or nothing. Raises `NotApplicable`. An error of any other kind is a fault."""
    try:
        CHECKS[check].run(case)
    except Fault as fault:
        return str(fault)
    except NotApplicable:
        raise
    except Exception as error:
        if isinstance(error, InputError) and error.field in _LATE_REFUSALS:
            raise NotApplicable from None
        return traceback.format_exc(limit=-4)
    return ""


def trial(check: str, seed: int) -> Outcome:
    """On the first case of that seed to which the check applies."""
    rng = np.random.default_rng([seed, *check.encode()])
    while True:
        case = draw_case(rng)
        try:
            return Outcome(case, problem_of(check, case))
        except NotApplicable:
            continue
