"""What would lower the SNR that some codes need, with a rough estimate of each gain."""

from typing import Any

from dash import dcc, get_relative_path, html

from idma_core import Requirement, Scenario, Verdict
from idma_core.code_design import LENGTH_LOSS_FACTOR, USUAL_GAP_DB
from idma_core.simulation import Target
from idma_core.theory import MAX_RECEIVE

from ..widgets.controls import button

_VERY_LONG = 1_000_000  # the frame length in bits that stands in while none is measured
_MAX_USERS_FOR_ANTENNA = 32  # with more users, no further antenna is suggested

# Rules of thumb, in dB. They only decide which advice is shown, and the gain that it quotes.
_WORTHWHILE_GAIN_DB = 0.3  # a design is suggested if it would gain more than this
# A design ends this far above the bound for its length, and this multiple of the bound's own
# distance from the Shannon limit more.
_DESIGN_GAP_DB = USUAL_GAP_DB["protograph"]
_DESIGN_LENGTH_FACTOR = LENGTH_LOSS_FACTOR - 1
_INTERFERENCE_GAP_DB = 2.5  # a threshold further from the Shannon limit is blamed on interference


def remedies(
    scenario: Scenario, target: Target, verdict: Verdict | None, requirement: Requirement | None
) -> list[Any]:
    """A titled list of the remedies that apply; empty if none does."""
    items: list[Any] = []
    if _is_interference_limited(scenario, verdict):
        link = dcc.Link("Allocate the powers", href=get_relative_path("/plan"))
        items.append([link, ": interference holds these codes back, more than noise does."])
    length = requirement.length if requirement else _VERY_LONG
    if advice := _further_antenna(scenario, target, length):
        items.append(advice)
    if requirement and requirement.snr_db is not None:
        gain_db = requirement.snr_db - _usual_design_db(scenario, target, length)
        if gain_db > _WORTHWHILE_GAIN_DB:
            items.append(f"Design codes for this length, below. We estimate {gain_db:.1f} dB less.")
    if not items:
        return []
    return [html.B("To need less SNR"), html.Ul(list(map(html.Li, items)))]


def _further_antenna(scenario: Scenario, target: Target, length: int) -> list[Any]:
    """On a fading channel, a button that adds a receive antenna, and its gain; otherwise empty."""
    fading = scenario.fading
    if fading is None or fading.receive_antennas >= MAX_RECEIVE:
        return []
    if len(scenario.users) > _MAX_USERS_FOR_ANTENNA:
        return []
    antennas = fading.receive_antennas + 1
    improved = scenario.replace(fading=fading.replace(receive_antennas=antennas))
    present_db = target.references(scenario, length).bound_db
    gain_db = present_db - target.references(improved, length).bound_db
    add = button(
        "Add a receive antenna",
        "Give the receiver one more",
        "set_fading",
        key="receive_antennas",
        text=str(antennas),
    )
    return [add, f" The best codes would need {gain_db:.1f} dB less."]


def _usual_design_db(scenario: Scenario, target: Target, length: int) -> float:
    """The SNR that codes designed for this length usually need.

    Their frames fail outright, so the target is taken as an FER, whatever it counts.
    """
    limit_db, bound_db = Target(rate=target.frame_error_rate).references(scenario, length)
    if scenario.fades_slowly:
        return bound_db + _DESIGN_GAP_DB
    return bound_db + _DESIGN_GAP_DB + _DESIGN_LENGTH_FACTOR * (bound_db - limit_db)


def _is_interference_limited(scenario: Scenario, verdict: Verdict | None) -> bool:
    if verdict is None or len(scenario.users) == 1 or (verdict.cleared and not verdict.sharp):
        return False
    if verdict.threshold_db is None:
        return True
    return verdict.threshold_db > verdict.limit_db + _INTERFERENCE_GAP_DB
