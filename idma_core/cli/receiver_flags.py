"""The flags that choose the receiver, for every command that simulates."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

from ..errors import InputError
from ..numbers import parse_count, parse_number
from ..scenario import Scenario
from .extra_flags import with_flags

# Each flag's placeholder and help.
_ITERATION_FLAGS = {
    "iterations": ("N", "The most detector passes after the first; 1,000 in a simulation."),
    "inner": ("N", "Decoder iterations for each detector pass; 1 by default."),
}
_FLAGS = {
    "receiver": (
        "NAME",
        "iterative, which is IDMA's with the ESE; map, with the exact detector; sic, which cancels "
        "hard decisions; or noise, which takes interference as noise.",
    ),
    "estimation": (
        "iterative|pilots|known",
        "With pilots: the gains are refined in every pass, taken from the pilots alone, or known.",
    ),
    "decoder": ("sum-product|min-sum", "The check rule of LDPC codes."),
    "scale": ("FACTOR", "The factor on min-sum's messages; 0.75 by default."),
    "offset": ("LLR", "What min-sum subtracts from each magnitude; 0 by default."),
    **_ITERATION_FLAGS,
    "schedule": ("flooding|layered", "The order of the updates."),
}
RECEIVER_FLAGS = tuple(_FLAGS)
_PANEL = "The receiver, if not the scenario's"

_given: ContextVar[dict[str, Any]] = ContextVar("receiver")


def chooses_receiver(command: Callable[..., None]) -> Callable[..., None]:
    """Return the command with all these flags. It gets their values from `receiver_choices`."""
    return with_flags(command, _FLAGS, _PANEL, _read)


def takes_budget(command: Callable[..., None]) -> Callable[..., None]:
    """Return the command with only the limits on iterations, which DE and EXIT can model."""
    return with_flags(command, _ITERATION_FLAGS, _PANEL, _read)


def receiver_choices() -> dict[str, Any]:
    """The flags that were given, as keys of a simulation's settings."""
    return _given.get({})


def with_chosen_receiver(scenario: Scenario) -> Scenario:
    """The scenario with the flags' choices in its receiver."""
    from ..simulation.receiver.table import kind_named  # loads numba

    choices = receiver_choices()
    if choices.get("estimation") == "pilots" and not scenario.pilots:
        raise InputError("--estimation", 'needs pilots; give the scenario "fading" and "pilots"')
    name = choices.get("receiver", scenario.receiver.kind)
    field = "--receiver" if "receiver" in choices else "receiver.kind"
    kind_named(name, field)  # raises if there is no such receiver
    try:
        return scenario.replace(receiver=scenario.receiver.overruled(choices))
    except InputError as error:
        raise InputError(f"--{error.field}", error.message) from None


def _read(texts: dict[str, str | None]) -> None:
    choices: dict[str, Any] = {key: text for key, text in texts.items() if text is not None}
    for key in choices.keys() & _ITERATION_FLAGS:
        choices[key] = parse_count(choices[key], key)
    for key in choices.keys() & {"scale", "offset"}:
        choices[key] = parse_number(choices[key], key)
    _given.set(choices)
