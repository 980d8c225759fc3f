"""What the scenario needed before its last design, allocation or advised step.

A `Requirement` is the SNR at which simulated frames meet the target error rate. A `Verdict` says
whether very long codes decode, by density evolution or by the EXIT estimate. The first is compared
if both scenarios have a frame length, and else the second.
"""

from typing import Any, TypeGuard

import numpy as np
from dash import html

from idma_core import InputError, Requirement, Scenario, Verdict
from idma_core.snr_units import in_db

from ..widgets.controls import button
from ..widgets.shared_results import ask_requirement, ask_verdict
from ..workspace import Workspace

_SAME_RATE = 0.005  # a relative difference that is worth about 0.02 dB at a sum rate of 1


def before_and_after(
    workspace: Workspace, requirement: Requirement | None, verdict: Verdict | None
) -> tuple[list[Any], bool]:
    """A line that sets the answer beside the one before, if there is any; and whether more comes.

    `requirement` and `verdict` are the present scenario's, as far as they are known.
    """
    before, scenario = workspace.before, workspace.scenario
    if before is None or not (before.has_decoders and scenario.has_decoders):
        return [], False
    is_searching = False
    try:
        if scenario.frame_length() and before.frame_length():
            earlier, _, pending = ask_requirement(before, workspace.view.target)
            known = [own for own in (earlier, requirement) if _is_known(own)]
            needs = [(own.snr_db, own.amount()) for own in known]
            is_searching = any(own.outcome == "searching" for own in known)
        else:
            earlier_verdict, _, pending = ask_verdict(before, workspace.view.interference)
            needs = [_threshold(own) for own in (earlier_verdict, verdict) if own]
    except InputError:
        return [], False
    if len(needs) < 2:
        return [], pending
    (then_db, then), (now_db, now) = needs
    text = f"Before: {then}. After: {now}."
    if then_db is not None and now_db is not None:
        change = "less" if now_db <= then_db else "more"
        text += f" That is {abs(then_db - now_db):.1f} dB {change}{_rate_words(before, scenario)}."
    if is_searching:
        text += " These are estimates so far."
    back = button("Go back", "Restore the scenario as it was before", "go_back")
    return [html.Div([html.Span(text), " ", back], id="before-and-after")], pending


def _is_known(requirement: Requirement | None) -> TypeGuard[Requirement]:
    if requirement is None:
        return False
    return requirement.snr_db is not None or requirement.outcome == "unreachable"


def _threshold(verdict: Verdict) -> tuple[float | None, str]:
    if verdict.threshold_db is None:
        return None, "no threshold"
    if not verdict.sharp:  # some code's BER only falls gradually, so there is no true threshold
        return verdict.threshold_db, f"{in_db(verdict.threshold_db)} for BER 10⁻⁶"
    return verdict.threshold_db, f"a threshold of {in_db(verdict.threshold_db)}"


def _rate_words(before: Scenario, after: Scenario) -> str:
    then, now = before.code_rates(), after.code_rates()
    if len(then) == len(now) and np.allclose(now, then, rtol=_SAME_RATE, atol=0):
        return ", at the same rates"
    if np.isclose(now.sum(), then.sum(), rtol=_SAME_RATE, atol=0):
        return ", at the same sum rate, shared differently"
    return f", at a sum rate of {now.sum():.3g} in place of {then.sum():.3g}"
