"""The fields of the form for a new run: the SNR points to suggest, and how its texts are read."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from idma_core import InputError, Requirement, Scenario, Verdict
from idma_core.numbers import parse_count, parse_number, parse_numbers
from idma_core.scenario import MAX_SNR_DB, MIN_SNR_DB
from idma_core.simulation import SimulationSettings, check_simulation

# Rules of thumb for the suggested SNR points. They only fill in a field that the user can change.
_WATERFALL_STEP_DB = 0.25
_WATERFALL_SPAN_DB = 1.75
_BELOW_THRESHOLD_DB = 0.5
_SLOW_FADING_STEP_DB = 3
_SLOW_FADING_SPAN_DB = 24
_GRADUAL_FIRST_BER = 0.2  # a BER that falls gradually is followed from here...
_GRADUAL_LAST_BER = 3e-5  # ...to here,
_GRADUAL_MIN_SPAN_DB = 3  # over at least this span
_MIN_SEARCH_ERRORS = 25  # frame errors before a running search is trusted for the points
_PAST_TARGET_DB = 0.5  # the most that the points go past the measured SNR, before rounding
_MEASURED_SPAN_DB = 1.5  # their span if the search saw no point at which most frames fail
_MEASURED_MIN_SPAN_DB = 0.2
_MEASURED_STEPS = 5  # about so many steps cover the span
_ROUND_STEPS_DB = (0.05, 0.1, 0.25, 0.5, 1, 2, 4)

OPTIONAL = ("frame_errors", "seconds")  # fields that may be left empty


class FormField(NamedTuple):
    label: str
    default: str
    hint: str


FIELDS = {
    "snr_db": FormField("Sum SNR points, dB", "", "Type a list, or start:step:stop."),
    "length": FormField("Frame length", "10000", "The bits that a user sends."),
    "frames": FormField("Most frames", "100", "This is for each point."),
    "frame_errors": FormField("Most frames in error", "20", "They end a point early."),
    "seconds": FormField("Most CPU seconds", "", "This is for each point."),
    "seed": FormField("Seed", "1", "It fixes graphs and noise."),
}


def suggested_snr(scenario: Scenario, estimate: Verdict | None) -> str:
    """SNR points in dB as `start:step:stop`, from the EXIT estimate.

    They run from just under its threshold, or the Shannon limit, up through a typical waterfall.
    """
    if scenario.fades_slowly and scenario.has_decoders:
        start = math.ceil(scenario.shannon_limit_db())
        return f"{start}:{_SLOW_FADING_STEP_DB}:{min(start + _SLOW_FADING_SPAN_DB, MAX_SNR_DB):g}"
    if estimate and not estimate.sharp:
        return _gradual_snr(estimate)
    lowest = scenario.snr_db
    if estimate and estimate.threshold_db is not None:
        lowest = max(scenario.shannon_limit_db(), estimate.threshold_db - _BELOW_THRESHOLD_DB)
    lowest = min(max(lowest, MIN_SNR_DB), MAX_SNR_DB - _WATERFALL_SPAN_DB)
    first = math.ceil(lowest / _WATERFALL_STEP_DB) * _WATERFALL_STEP_DB
    return f"{first:g}:{_WATERFALL_STEP_DB:g}:{first + _WATERFALL_SPAN_DB:g}"


def _gradual_snr(estimate: Verdict) -> str:
    """SNR points for codes without a waterfall: about eight steps along the predicted BER."""
    curve = estimate.ber_curve
    curve_start_db = curve[0][0]
    starts_db = [snr_db - 1 for snr_db, ber, _ in curve if ber > _GRADUAL_FIRST_BER]
    start = math.floor(max([curve_start_db, *starts_db]))
    stops_db = [snr_db for snr_db, ber, _ in curve if ber > _GRADUAL_LAST_BER]
    stop = math.ceil(max([start + _GRADUAL_MIN_SPAN_DB, *stops_db]))
    step = max(round((stop - start) / 4), 1) / 2  # an eighth of the span, in halves of a dB
    return f"{start}:{step:g}:{stop}"


def measured_snr(requirement: Requirement) -> str:
    """SNR points in dB as `start:step:stop`, from a search for the SNR that the codes need.

    They run from where most frames fail to a little past the target. The text is empty until the
    search knows that.
    """
    if requirement.interval_db is None:
        return ""
    if requirement.outcome == "searching" and requirement.frame_errors < _MIN_SEARCH_ERRORS:
        return ""
    mostly_failing_db = [
        point.snr_db for point in requirement.tallies if 2 * point.frame_errors > point.frames
    ]
    last = min(requirement.interval_db[1], (requirement.snr_db or 0) + _PAST_TARGET_DB)
    first = max(mostly_failing_db, default=last - _MEASURED_SPAN_DB)
    first = min(first, last - _MEASURED_MIN_SPAN_DB)
    exact_step = (last - first) / _MEASURED_STEPS
    step = min(_ROUND_STEPS_DB, key=lambda round_step: abs(math.log(exact_step / round_step)))
    start = math.floor(first / step - 1) * step
    stop = math.ceil(last / step) * step
    return f"{start:g}:{step:g}:{stop:g}"


def read_form(
    scenario: Scenario, texts: Mapping[str, object]
) -> tuple[SimulationSettings | None, dict[str, str]]:
    """The settings, or `None` and a message for each wrong field (`""` for the scenario)."""
    try:
        settings = SimulationSettings(snr_db=(0.0,)).with_receiver_of(scenario)
    except InputError as error:
        return None, {"": f"the receiver {error.message}"}
    errors = {}
    for key in FIELDS:
        try:
            settings = settings.replace(**{key: _parse(key, str(texts[key] or ""))})
        except InputError as error:
            errors[key] = error.message
    if without_code := [k for k, user in enumerate(scenario.users) if user.code is None]:
        errors[""] = f"user {without_code[0] + 1} has no code; give it one on the Match page"
    elif "length" not in errors:
        try:
            settings = settings.replace(length=scenario.fixed_length() or settings.length)
            check_simulation(scenario, settings)
        except InputError as error:
            subject = "the pilots: " if error.field == "pilots" else ""
            errors[error.field if error.field in FIELDS else ""] = subject + error.message
    if errors:
        return None, errors
    return settings, errors


def _parse(key: str, text: str) -> object:
    if key == "snr_db":
        return parse_numbers(text)
    if key in OPTIONAL and not text.strip():
        return None
    return parse_number(text) if key == "seconds" else parse_count(text)
