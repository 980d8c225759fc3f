"""What would lower the SNR that some codes need, with a rough estimate of each gain."""

from typing import Any

from dash import dcc, get_relative_path, html

from idma_core import Requirement, Scenario, Verdict
from idma_core.simulation import Target
from idma_core.theory import MAX_RECEIVE

from ..widgets.controls import button

_LONG, _WORTH_DB = 1_000_000, 0.3


def remedies(
    scenario: Scenario, target: Target, verdict: Verdict | None, found: Requirement | None
) -> list[Any]:
    def bound_db(changed: Scenario) -> float:
        return target.references(changed, found.length if found else _LONG).bound_db

    items: list[Any] = []
    if _is_crowded(scenario, verdict):
        link = dcc.Link("Allocate the powers", href=get_relative_path("/plan"))
        items.append([link, ": interference holds these codes back, more than noise does."])
    if (
        (law := scenario.fading)
        and law.receive_antennas < MAX_RECEIVE
        and len(scenario.users) <= 32
    ):
        more = law.replace(receive_antennas=law.receive_antennas + 1)
        gain_db = bound_db(scenario) - bound_db(scenario.replace(fading=more))
        text = str(more.receive_antennas)
        add = button(
            "Add a receive antenna",
            "Give the receiver one more",
            "set_fading",
            key="receive_antennas",
            text=text,
        )
        items.append([add, f" The best codes would need {gain_db:.1f} dB less."])
    if found and found.snr_db is not None:
        gain_db = found.snr_db - _usual_design_db(scenario, target, found.length)
        if gain_db > _WORTH_DB:
            items.append(f"Design codes for this length, below. We estimate {gain_db:.1f} dB less.")
    if not items:
        return []
    return [html.B("To need less SNR"), html.Ul(list(map(html.Li, items)))]


def _usual_design_db(scenario: Scenario, target: Target, length: int) -> float:
    """Where designs usually end. Their frames fail outright, whatever the target counts."""
    limit_db, bound_db = Target(rate=target.frame_error_rate).references(scenario, length)
    if scenario.fades_slowly:
        return bound_db + 0.5
    return bound_db + 0.5 + 1.1 * (bound_db - limit_db)


def _is_crowded(scenario: Scenario, verdict: Verdict | None) -> bool:
    if verdict is None or len(scenario.users) == 1 or (verdict.cleared and not verdict.sharp):
        return False
    return verdict.threshold_db is None or verdict.threshold_db > verdict.limit_db + 2.5
