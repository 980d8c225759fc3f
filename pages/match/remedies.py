"""What would lower the SNR that some codes need, with a rough estimate of each gain."""

from typing import Any

from dash import dcc, get_relative_path, html

from idma_core import Requirement, Scenario, Verdict
from idma_core.simulation import Target
from idma_core.theory import MAX_RECEIVE, normal_approximation_db

from ..widgets.controls import button

_LONG, _WORTH_DB = 1_000_000, 0.3


def remedies(
    scenario: Scenario, target: Target, verdict: Verdict | None, found: Requirement | None
) -> list[Any]:
    def bound_db(changed: Scenario) -> float:
        length = found.length if found else _LONG
        return normal_approximation_db(
            changed.channel(), scenario.code_rates(), length, target.frame_error_rate
        )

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
        # Designs usually end this far above the normal approximation.
        loss_db = 0.5 + 1.1 * (found.bound_db - found.limit_db) * (not scenario.fades_slowly)
        if (gain_db := found.snr_db - found.bound_db - loss_db) > _WORTH_DB:
            items.append(f"Design codes for this length, below. We estimate {gain_db:.1f} dB less.")
    if not items:
        return []
    return [html.B("To need less SNR"), html.Ul(list(map(html.Li, items)))]


def _is_crowded(scenario: Scenario, verdict: Verdict | None) -> bool:
    if verdict is None or len(scenario.users) == 1 or (verdict.cleared and not verdict.sharp):
        return False
    return verdict.threshold_db is None or verdict.threshold_db > verdict.limit_db + 2.5
