"""Edits to the receiver, the pilots and the multipath.

The browser calls an `@edit` by its name, with the workspace (its tab's state). It returns a new
workspace, a new scenario for it, or `Edited`: a workspace with a note for the user. A `law` is the
scenario's fading model. Its `coherence` is the number of channel uses for which the gains hold, or
"frame".
"""

import re
from typing import Any, Literal

from idma_core import Fading, InputError, Scenario
from idma_core.errors import quote
from idma_core.numbers import parse_count, parse_number
from idma_core.receiver_settings import ReceiverSettings
from idma_core.simulation import check_receiver

from ..workspace import Workspace
from .registry import Edited, edit

_FLAT = {"taps": None, "profile": None, "delay_spread_ns": None}
# What a profile or typed taps start with, when they are first chosen.
_FIRST_SPREAD_NS = 300.0  # the "long" delay spread of TR 38.901
_FIRST_TAPS = ((0, 0), (500, -3), (1000, -6))  # delay in ns, power in dB


@edit
def set_receiver(
    workspace: Workspace,
    key: Literal[
        "kind", "estimation", "decoder", "scale", "offset", "iterations", "inner", "schedule"
    ],
    text: str,
) -> Scenario:
    """Change one of the receiver's choices. An empty number is its default."""
    value: Any = text
    if not text.strip():
        value = ReceiverSettings.model_fields[key].default
    elif key in ("scale", "offset"):
        value = parse_number(text, key)
    elif key in ("iterations", "inner"):
        value = parse_count(text, key)
    changed = workspace.scenario.replace(
        receiver=workspace.scenario.receiver.overruled({key: value})
    )
    if key == "kind":
        check_receiver(changed)
    return changed


@edit
def set_pilots(workspace: Workspace, text: str) -> Edited:
    """Set the pilots in each block. Gains that change with every use are then held for a frame."""
    scenario, note = workspace.scenario, ""
    pilots = parse_count(text, "pilots") if text.strip() else None
    if pilots and scenario.fading and scenario.fading.coherence == 1:
        scenario = scenario.replace(fading=scenario.fading.replace(coherence="frame"))
        note = "pilots need gains that hold, so they now hold for a frame"
    return Edited(workspace.replace(scenario=scenario.replace(pilots=pilots)), note)


@edit
def set_multipath(workspace: Workspace, text: Literal["flat", "tdl-a", "tdl-c", "taps"]) -> Edited:
    """Choose a profile, typed taps, or flat fading. Multipath makes the channel fade if need be."""
    scenario = workspace.scenario
    law = scenario.fading
    if text == "flat":
        return Edited(workspace.replace(scenario=scenario.replace(fading=law and flattened(law))))
    if scenario.users[0].channel:
        raise InputError("", "multipath needs fading; choose that as the channel first")
    note = ""
    if law is None or law.model == "phase":
        antennas = scenario.receive_antennas
        law = Fading(model="rayleigh", coherence="frame", receive_antennas=antennas)
        note = "the channel now has Rayleigh fading, drawn for each frame"
    elif law.coherence == 1:
        law = law.replace(coherence="frame")
        note = "taps need gains that hold, so they now hold for a frame"
    changes: dict[str, Any] = {"taps": law.taps or _FIRST_TAPS}
    if text != "taps":
        changes = {"profile": text, "delay_spread_ns": law.delay_spread_ns or _FIRST_SPREAD_NS}
    changed = scenario.replace(fading=law.replace(**_FLAT | changes))
    return Edited(workspace.replace(scenario=changed), note)


@edit
def type_multipath(
    workspace: Workspace,
    key: Literal["taps", "delay_spread_ns", "subcarriers", "spacing_khz"],
    text: str,
) -> Scenario:
    if (law := workspace.scenario.fading) is None:
        raise InputError("", "the channel no longer fades; try again")
    parsers: dict[str, Any] = {"taps": _parse_taps, "subcarriers": parse_count}
    value = parsers.get(key, parse_number)(text, key)
    return workspace.scenario.replace(fading=law.replace(**{key: value}))


def flattened(law: Fading) -> Fading:
    """The law without its multipath."""
    return Fading.parse(law.model_dump(exclude={*_FLAT, "subcarriers", "spacing_khz"}))


def _parse_taps(text: str, field: str) -> list[list[float]]:
    """Read pairs such as `0 0; 500 -3`, or the JSON of a scenario file."""
    pairs = [
        re.split(r"[\s,:]+", own.strip(" ,[]"))
        for own in re.split(r"[;\]]", text)
        if own.strip(" ,[]")
    ]
    for pair in pairs:
        if len(pair) != 2:
            rule = "each needs a delay in ns and a power in dB, as in 0 0; 500 -3.5"
            raise InputError(field, f"{rule}, and one is {quote(' '.join(pair))}")
    return [[parse_number(number, field) for number in pair] for pair in pairs]
