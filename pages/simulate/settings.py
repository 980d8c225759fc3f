"""The fields of the form for a new run, and how its texts are read."""

from collections.abc import Mapping
from typing import NamedTuple

from idma_core import InputError, Scenario
from idma_core.numbers import parse_count, parse_length, parse_number, parse_numbers
from idma_core.simulation import SimulationSettings, as_sum_snr, check_simulation
from idma_core.snr_units import SnrUnit

OPTIONAL = ("frame_errors", "seconds")  # fields that may be left empty


class FormField(NamedTuple):
    label: str
    default: str
    hint: str = ""


FIELDS = {
    "snr_db": FormField(
        "Sum SNR, dB", "", "Type a list, or start:step:stop. The limits below hold for each point."
    ),
    "length": FormField("Frame length, bits", "10000"),
    "frames": FormField("Max frames", "100"),
    "frame_errors": FormField("Max frame errors", "20"),
    "seconds": FormField("Max CPU seconds", ""),
    "seed": FormField("Seed", "1"),
}


def read_form(
    scenario: Scenario, texts: Mapping[str, object], unit: SnrUnit = "snr"
) -> tuple[SimulationSettings | None, dict[str, str]]:
    """The settings, or `None` and a message for each wrong field (`""` for the scenario).

    The SNR points are typed in that `unit`.
    """
    try:  # the SNR is a placeholder until its field is read
        settings = SimulationSettings(snr_db=(0.0,)).with_receiver_of(scenario)
    except InputError as error:
        return None, {"": f"the receiver {error.message}"}
    errors = {}
    for key in FIELDS:
        try:
            settings = settings.replace(**{key: _parse(key, str(texts[key] or ""), scenario)})
        except InputError as error:
            errors[key] = error.message
    if without_code := [k for k, user in enumerate(scenario.users) if user.code is None]:
        errors[""] = f"user {without_code[0] + 1} has no code; give it one on the Match page"
    elif "length" not in errors:
        try:
            settings = settings.replace(length=scenario.fixed_length() or settings.length)
            check_simulation(scenario, settings)
            points = as_sum_snr(settings.snr_db, unit, scenario, settings.length)
            settings = settings.replace(snr_db=points)
        except InputError as error:
            subject = "the pilots: " if error.field == "pilots" else ""
            errors[error.field if error.field in FIELDS else ""] = subject + error.message
    if errors:
        return None, errors
    return settings, errors


def _parse(key: str, text: str, scenario: Scenario) -> object:
    if key == "length":
        return parse_length(text, scenario.bits_per_symbol)
    if key == "snr_db":
        return parse_numbers(text)
    if key in OPTIONAL and not text.strip():
        return None
    return parse_number(text) if key == "seconds" else parse_count(text)
