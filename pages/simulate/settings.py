"""From the form's text to simulation settings."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from idma_core import InputError, Requirement, Scenario, Verdict, simulation
from idma_core.numbers import parse_count, parse_number, parse_numbers
from idma_core.scenario import MAX_SNR_DB, MIN_SNR_DB
from idma_core.simulation import SimulationSettings, check_simulation

STEP_DB, SPAN_DB = 0.25, 1.75
OPTIONAL = ("frame_errors", "seconds")
RECEIVERS = {name: kind.title for name, kind in simulation.RECEIVERS.items()}
CHOICES = {"schedule": {"flooding": "Flooding", "layered": "Layered"}, "receiver": RECEIVERS}


class FormField(NamedTuple):
    label: str
    default: str
    hint: str


FIELDS = {
    "snr_db": FormField("Sum SNR points, dB", "", "Type a list, or start:step:stop."),
    "length": FormField("Frame length", "10000", "The bits that a user sends."),
    "iterations": FormField("Most iterations", "1000", "This is for each frame."),
    "frames": FormField("Most frames", "100", "This is for each point."),
    "frame_errors": FormField("Most frames in error", "20", "They end a point early."),
    "seconds": FormField("Most CPU seconds", "", "This is for each point."),
    "schedule": FormField("Schedule", "flooding", "The order of the updates."),
    "receiver": FormField("Receiver", "iterative", "IDMA, or a baseline."),
    "seed": FormField("Seed", "1", "It fixes graphs and noise."),
}


def suggested_snr(scenario: Scenario, estimate: Verdict | None) -> str:
    """From just under the estimated threshold, or the limit, up through a typical waterfall."""
    lowest = scenario.snr_db
    if scenario.fades_slowly and scenario.has_decoders:
        start = math.ceil(scenario.shannon_limit_db())
        return f"{start}:3:{min(start + 24, MAX_SNR_DB):g}"
    if estimate and not estimate.sharp:
        curve = estimate.ber_curve
        start = math.floor(max([curve[0][0], *(x - 1 for x, ber, _ in curve if ber > 0.2)]))
        stop = math.ceil(max([start + 3, *(x for x, ber, _ in curve if ber > 3e-5)]))
        return f"{start}:{max(round((stop - start) / 4), 1) / 2:g}:{stop}"
    if estimate and (threshold := estimate.threshold_db) is not None:
        lowest = max(scenario.shannon_limit_db(), threshold - 0.5)
    first = math.ceil(min(max(lowest, MIN_SNR_DB), MAX_SNR_DB - SPAN_DB) / STEP_DB) * STEP_DB
    return f"{first:g}:{STEP_DB:g}:{first + SPAN_DB:g}"


def measured_snr(found: Requirement) -> str:
    """From where most frames fail to a little past the target; empty until that is known."""
    if found.interval_db is None or (found.outcome == "searching" and found.frame_errors < 25):
        return ""
    failing = [p.snr_db for p in found.tallies if 2 * p.frame_errors > p.frames]
    last = min(found.interval_db[1], (found.snr_db or 0) + 0.5)
    first = min(max(failing, default=last - 1.5), last - 0.2)
    step = min((0.05, 0.1, 0.25, 0.5, 1, 2, 4), key=lambda x: abs(math.log((last - first) / 5 / x)))
    return f"{math.floor(first / step - 1) * step:g}:{step:g}:{math.ceil(last / step) * step:g}"


def read_form(
    scenario: Scenario, texts: Mapping[str, object]
) -> tuple[SimulationSettings | None, dict[str, str]]:
    """The settings, or `None` and a message for each wrong field (`""` for the scenario)."""
    settings, errors = SimulationSettings(snr_db=(0.0,)), {}
    for key in FIELDS:
        try:
            settings = settings.replace(**{key: _parse(key, str(texts[key] or ""))})
        except InputError as error:
            errors[key] = error.message
    if uncoded := [k for k, user in enumerate(scenario.users) if user.code is None]:
        errors[""] = f"user {uncoded[0] + 1} has no code; give it one on the Match page"
    elif "length" not in errors:
        try:
            settings = settings.replace(length=scenario.fixed_length() or settings.length)
            check_simulation(scenario, settings)
        except InputError as error:
            errors[error.field if error.field in FIELDS else ""] = error.message
    return None if errors else settings, errors


def _parse(key: str, text: str) -> object:
    if key == "snr_db":
        return parse_numbers(text)
    if key in OPTIONAL and not text.strip():
        return None
    if key in CHOICES:
        return text
    return parse_number(text) if key == "seconds" else parse_count(text)
