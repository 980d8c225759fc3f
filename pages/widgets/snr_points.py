"""The SNR points to suggest for a curve of error rates, so that they span its waterfall.

The estimate is the EXIT model's `Verdict` on very long codes, which is `sharp` if they have a
waterfall. A `Requirement` is the result so far of a search, by simulation, for the SNR that meets
the target error rate. A scenario that `fades_slowly` has gains that hold for a whole frame.
"""

import math
from contextlib import suppress
from typing import NamedTuple

from idma_core import InputError, Requirement, Scenario, Verdict
from idma_core.scenario import MAX_SNR_DB, MIN_SNR_DB
from idma_core.simulation import Target, default_length

from ..workspace import Workspace
from .shared_results import Answer, ask_estimate, ask_requirement

# Rules of thumb. They only fill in a field that the user can change.
_WATERFALL_STEP_DB = 0.25
_WATERFALL_SPAN_DB = 1.75
_BELOW_THRESHOLD_DB = 0.5
_ABOVE_OUTAGE_DB = 8  # the most that real codes and receivers usually lose
_GRADUAL_FIRST_BER = 0.2  # a BER that falls gradually is followed from here...
_GRADUAL_LAST_BER = 3e-5  # ...to here,
_GRADUAL_MIN_SPAN_DB = 3  # over at least this span
_MIN_SEARCH_ERRORS = 25  # frame errors before a running search is trusted for the points
_PAST_TARGET_DB = 0.5  # the most that the points go past the measured SNR, before rounding
_MEASURED_SPAN_DB = 1.5  # their span if the search saw no point at which most blocks fail
_MEASURED_MIN_SPAN_DB = 0.2
_MEASURED_STEPS = 5  # about this many steps cover the span
_ROUND_STEPS_DB = (0.05, 0.1, 0.25, 0.5, 1, 2, 4)
_TOP_RATE, _LAST_RATE = 0.5, 0.01  # a curve of block errors reaches from one to the other


class Points(NamedTuple):
    """Sum SNRs in dB: whole multiples of the step that cover the span from `first` to `last`."""

    first: float
    step: float
    last: float

    def as_text(self, offset_db: float = 0.0) -> str:
        """`start:step:stop`, in round figures of a unit that is `offset_db` above the sum SNR."""
        first = math.floor(round((max(self.first, MIN_SNR_DB) + offset_db) / self.step, 6))
        last = math.ceil(round((self.last + offset_db) / self.step, 6))
        first = max(first, math.ceil((MIN_SNR_DB + offset_db) / self.step))
        last = min(last, math.floor((MAX_SNR_DB + offset_db) / self.step))
        return f"{min(first, last) * self.step:g}:{self.step:g}:{last * self.step:g}"


class Suggestion(NamedTuple):
    """The `points` so far. They are `hopeless` if the EXIT estimate finds that no SNR is enough."""

    points: Points | None
    pending: bool
    hopeless: bool


def suggest_points(workspace: Workspace, measures: bool = True) -> Suggestion:
    """Points from the estimate, and then, if it `measures`, from Match's search at the length."""
    scenario = workspace.scenario
    estimate, _, pending = ask_estimate(scenario) if scenario.has_decoders else Answer(None)
    points = None if pending else Points(first=scenario.snr_db, step=1, last=scenario.snr_db)
    with suppress(InputError):  # a scenario that cannot be simulated is reported elsewhere
        points = None if pending else _predicted_points(scenario, estimate)
        if measures and scenario.has_decoders and scenario.frame_length():
            requirement, _, is_measuring = ask_requirement(scenario, workspace.view.target)
            if requirement and (measured := measured_points(scenario, requirement)):
                points = measured
            elif is_measuring:
                pending = True
    return Suggestion(points, pending, estimate is not None and estimate.threshold_db is None)


def _predicted_points(scenario: Scenario, estimate: Verdict | None) -> Points:
    """From just under the EXIT estimate's threshold or the Shannon limit, through a waterfall."""
    if scenario.fades_slowly and scenario.has_decoders:
        length = scenario.fixed_length() or scenario.length or default_length(scenario)
        first = _outage_db(scenario, length, _TOP_RATE)
        return _spanning(first, _outage_db(scenario, length, _LAST_RATE) + _ABOVE_OUTAGE_DB)
    if estimate and not estimate.sharp:
        return _gradual_points(estimate)
    lowest = scenario.snr_db
    if estimate and estimate.threshold_db is not None:
        lowest = max(scenario.shannon_limit_db(), estimate.threshold_db - _BELOW_THRESHOLD_DB)
    lowest = min(max(lowest, MIN_SNR_DB), MAX_SNR_DB - _WATERFALL_SPAN_DB)
    first = math.ceil(lowest / _WATERFALL_STEP_DB) * _WATERFALL_STEP_DB
    return Points(first, _WATERFALL_STEP_DB, first + _WATERFALL_SPAN_DB)


def _gradual_points(estimate: Verdict) -> Points:
    """For codes without a waterfall: about eight steps along the predicted BER."""
    curve = estimate.ber_curve  # (SNR, BER, each user's BER)
    curve_start_db = curve[0][0]
    starts_db = [snr_db - 1 for snr_db, ber, _ in curve if ber > _GRADUAL_FIRST_BER]
    start = math.floor(max([curve_start_db, *starts_db]))
    stops_db = [snr_db for snr_db, ber, _ in curve if ber > _GRADUAL_LAST_BER]
    stop = math.ceil(max([start + _GRADUAL_MIN_SPAN_DB, *stops_db]))
    step = max(round((stop - start) / 4), 1) / 2  # an eighth of the span, in halves of a dB
    return Points(start, step, stop)


def measured_points(scenario: Scenario, requirement: Requirement) -> Points | None:
    """From where most blocks fail to a little past the target; `None` until a search knows that."""
    if requirement.snr_db is None or requirement.interval_db is None:
        return None
    if requirement.outcome == "searching" and requirement.frame_errors < _MIN_SEARCH_ERRORS:
        return None
    last = min(requirement.interval_db[1], requirement.snr_db + _PAST_TARGET_DB)
    target_rate = requirement.target.frame_error_rate
    last_rate = min(target_rate, _LAST_RATE)
    if scenario.fades_slowly:
        # The curve is about as steep as the outage probability.
        top_db, target_db, last_db = (
            _outage_db(scenario, requirement.length, rate)
            for rate in (_TOP_RATE, target_rate, last_rate)
        )
        first = requirement.snr_db - (target_db - top_db)
        last += last_db - target_db
    else:
        failing_db = [
            point.snr_db
            for point in requirement.tallies
            if point.block_errors > _TOP_RATE * point.blocks
        ]
        first = max(failing_db, default=last - _MEASURED_SPAN_DB)
        if target_rate > last_rate:
            last += max(last - first, 0)  # as far again, towards the lower rate
    has_waterfall = not scenario.fades_slowly and all(code.is_sharp for code in scenario.codes())
    first = min(first, last - (_MEASURED_MIN_SPAN_DB if has_waterfall else _GRADUAL_MIN_SPAN_DB))
    return _spanning(first, last)


def _outage_db(scenario: Scenario, length: int, bler: float) -> float:
    return Target(kind="bler", rate=bler).references(scenario, length).bound_db


def _spanning(first: float, last: float) -> Points:
    """A few round steps, from one before `first`."""
    exact_step = (last - first) / _MEASURED_STEPS
    step = min(_ROUND_STEPS_DB, key=lambda round_step: abs(math.log(exact_step / round_step)))
    return Points(first - step, step, last)
