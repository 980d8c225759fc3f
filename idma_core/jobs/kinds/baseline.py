"""The choice of the best 5G baseline, as a job of one task."""

import math

from ...model import Model
from ...planning.standard_codes import standard_choices
from ...scenario import MAX_SNR_DB, Scenario
from ...simulation import SimulationSettings, Target, check_simulation, simulate
from ..work import Json, run_here
from .one_task import OneTask
from .required import RequiredJob

# All were chosen by trial.
_CHEAPEST = {"fer": 1e-2, "ber": 1e-4}  # lower targets would take too long to rank by
_SEARCH = {"within_db": 0.1, "frame_errors": 15, "seconds": 2.5}
_ITERATIONS = 100
# A choice is passed over if so few frames, at the best SNR so far, miss the target by this factor.
_GLANCE_FRAMES = 8
_GLANCE_FAILURES = 3
_CLEARLY_WORSE = 10


class Choice(Model):
    """The place of the best among `standard_choices`."""

    index: int


def best_standard_choice(scenario: Scenario, target: Json) -> Choice:
    """The plainest choice, unless another needs measurably less SNR to meet the target."""
    wanted = Target.parse(target)
    wanted = wanted.replace(rate=max(wanted.rate, _CHEAPEST[wanted.kind]))
    best = 0
    best_db = None
    clearly_less_db = math.inf
    for index, choice in enumerate(standard_choices(scenario)):
        if best_db is not None and _is_clearly_worse(choice, wanted, best_db):
            continue
        frame = {"snr_db": [0.0], "iterations": _ITERATIONS}
        settings = _SEARCH | {"target": wanted, "frame": frame, "start_db": best_db}
        search = RequiredJob(choice, settings)
        run_here(search)
        measured = search.requirement
        if measured is None or measured.snr_db is None or measured.interval_db is None:
            continue
        if measured.snr_db < clearly_less_db:
            best = index
            best_db = min(measured.snr_db, MAX_SNR_DB)
            clearly_less_db = measured.interval_db[0]
    return Choice(index=best)


def _is_clearly_worse(choice: Scenario, target: Target, snr_db: float) -> bool:
    glance = SimulationSettings(snr_db=(snr_db,), frames=_GLANCE_FRAMES, iterations=_ITERATIONS)
    (tally,) = simulate(choice, check_simulation(choice, glance))
    count = target.count(tally, [[k] for k in range(len(choice.users))])
    return count.failures >= _GLANCE_FAILURES and count.rate > _CLEARLY_WORSE * target.rate


class BaselineJob(OneTask[Choice]):
    """The settings are `{"target": Target}`."""

    compute = best_standard_choice
    returns = Choice

    def estimated_seconds(self) -> float:
        return 6.0
