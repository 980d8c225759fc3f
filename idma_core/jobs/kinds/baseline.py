"""The choice of the best 5G baseline, as a job of one task.

The candidates are 5G codes at the scenario's rates, with different layers and repetition. Each gets
a fixed CPU time, so a slower machine may settle a close contest differently. The result is only the
winner's index: the caller measures it afresh.
"""

import math

from ...model import Model
from ...planning.standard_codes import standard_choices
from ...scenario import MAX_SNR_DB, Scenario
from ...simulation import Target, check_simulation, simulate, trial_settings
from ..work import Json, run_here
from .one_task import OneTask
from .required import RequiredJob

# All were chosen by trial.
_LOWEST_TARGET = {"fer": 1e-2, "bler": 1e-2, "ber": 1e-4}  # lower ones take too long to rank by
_SEARCH = {"within_db": 0.1, "frame_errors": 15, "seconds": 2.5}  # for the SNR that each needs
_ITERATIONS = 100  # the receiver's limit, unless the scenario sets one
# A choice is skipped if at least `_GLANCE_FAILURES` of `_GLANCE_FRAMES` fail at the best SNR so
# far, and its error rate is over `_CLEARLY_WORSE` times the target's.
_GLANCE_FRAMES = 8
_GLANCE_FAILURES = 3
_CLEARLY_WORSE = 10


class Choice(Model):
    """The index of the best scenario in `standard_choices(scenario)`."""

    index: int


def best_standard_choice(scenario: Scenario, target: Json) -> Choice:
    """The first choice, which has the fewest layers and no repetition, unless another is better.

    To be better, it must need less SNR than the low end of the best one's 95% interval.
    """
    wanted = Target.parse(target)
    wanted = wanted.replace(rate=max(wanted.rate, _LOWEST_TARGET[wanted.kind]))
    best = 0
    best_db = None
    to_beat_db = math.inf
    for index, choice in enumerate(standard_choices(scenario)):
        if best_db is not None and _is_clearly_worse(choice, wanted, best_db):
            continue
        frame_settings = trial_settings(choice, _ITERATIONS)
        settings = _SEARCH | {"target": wanted, "frame": frame_settings, "start_db": best_db}
        search = RequiredJob(choice, settings)
        run_here(search)
        measured = search.requirement
        if measured is None or measured.snr_db is None or measured.interval_db is None:
            continue
        if measured.snr_db < to_beat_db:
            best = index
            best_db = min(measured.snr_db, MAX_SNR_DB)
            to_beat_db = measured.interval_db[0]
    return Choice(index=best)


def _is_clearly_worse(choice: Scenario, target: Target, snr_db: float) -> bool:
    glance = check_simulation(choice, trial_settings(choice, _ITERATIONS, frames=_GLANCE_FRAMES))
    (tally,) = simulate(choice, glance.replace(snr_db=[snr_db]))
    each_user_alone = [[k] for k in range(len(choice.users))]
    count = target.count(tally, each_user_alone)
    return count.failures >= _GLANCE_FAILURES and count.rate > _CLEARLY_WORSE * target.rate


class BaselineJob(OneTask[Choice]):
    """The settings are `{"target": Target}`."""

    compute = best_standard_choice
    returns = Choice

    def estimated_seconds(self) -> float:
        return 6.0
