"""What would lower the SNR that the codes need: steps that a trial has borne out, as buttons.

A trial is a quick, rough version of a step. `_PROPOSALS` follows the job that takes a step in full,
and puts its result into the scenario. `asked` holds the ids of the jobs that the previous poll
asked for.
"""

from typing import Any

from dash import Input, Output, State, callback, clientside_callback, ctx, dcc, html, no_update

from idma_core import InputError, Scenario
from idma_core.jobs import AdviceJob, step_request
from idma_core.planning import Advice, Step
from idma_core.simulation import Target
from idma_core.snr_units import in_db

from ..glossary import explained
from ..messages import explain
from ..widgets.proposals import ADVISED, Proposals
from ..widgets.shared_results import (
    ask,
    ask_requirement,
    ask_verdict,
    clock,
    is_well_under_way,
    next_tick,
    withdraw_from_unasked_jobs,
)
from ..workspace import read_workspace

_BUTTONS: dict[Step, str] = {
    "design": "Design codes of these rates",
    "powers": "Allocate the powers",
    "antenna": "Add a receive antenna",
}
_JOB_NAMES: dict[Step, str] = {"design": "design", "powers": "allocation"}
_PROPOSALS = Proposals(
    name="advice", kinds=("design", "length design", "allocate"), hint="", noun="results"
)


def layout() -> html.Div:
    """The rows stay in place, so that a reply cannot take a button from under the pointer."""
    rows = [
        html.Li(
            [html.Button(text, id=f"advise-{step}"), " ", html.Span(id=f"advise-{step}-gain")],
            id=f"advise-{step}-row",
            hidden=True,
        )
        for step, text in _BUTTONS.items()
    ]
    return html.Div(
        [
            html.Div(id="advice-lead", role="status"),
            html.Ul(rows),
            *_PROPOSALS.layout(),
            _PROPOSALS.cancel_button(),
            clock("trial-clock"),
            dcc.Store(id="trial-asked"),
        ],
        id="advice",
    )


@callback(
    output={
        "lead": Output("advice-lead", "children"),
        "hidden": {step: Output(f"advise-{step}-row", "hidden") for step in _BUTTONS},
        "gains": {step: Output(f"advise-{step}-gain", "children") for step in _BUTTONS},
        "next_tick": Output("trial-clock", "max_intervals"),
        "asked": Output("trial-asked", "data"),
    },
    inputs=[Input("workspace", "data"), Input("trial-clock", "n_intervals")],
    state=[State("trial-asked", "data")],
)
def show_advice(data: object, tick: int, asked: object) -> dict[str, Any]:
    workspace = read_workspace(data)
    scenario, target = workspace.scenario, workspace.view.target
    trials, pending = None, False
    try:
        is_ready, pending = _has_an_answer(scenario, target)
        if is_ready:
            settings = {"target": (target if scenario.frame_length() else Target()).model_dump()}
            bare = scenario.replace(snr_db=0.0, path=None)
            trials, _, pending = ask(AdviceJob, bare, settings, partial=True)
    except InputError:  # the answer above says what is wrong
        is_ready = False
    advised = {advice.step: advice for advice in trials.advice} if trials else {}
    lead: list[Any] = [html.B("To need less SNR")] if advised else []
    if is_ready and pending:
        lead.append(html.Div("Quick trials are looking for ways to need less.", className="hint"))
    # The trials take a higher error rate if the one on show is slow to measure.
    other_target = trials.target if trials and trials.target != target else None
    if not (is_ready and scenario.frame_length()):
        other_target = None
    return {
        "lead": lead,
        "hidden": {step: step not in advised for step in _BUTTONS},
        "gains": {
            step: explained(_gain_words(advised[step], other_target)) if step in advised else ""
            for step in _BUTTONS
        },
        "next_tick": next_tick(tick, pending),
        "asked": withdraw_from_unasked_jobs(asked),
    }


def _has_an_answer(scenario: Scenario, target: Target) -> tuple[bool, bool]:
    """Whether the page's main answer stands, and whether that is still being computed.

    The trials wait for it, so as not to hold it up.
    """
    if not scenario.has_decoders:
        return False, False
    if not scenario.frame_length():
        verdict, _, pending = ask_verdict(scenario)
        return verdict is not None, pending
    requirement, _, pending = ask_requirement(scenario, target)
    return requirement is not None and is_well_under_way(requirement), pending


def _gain_words(advice: Advice, other_target: Target | None) -> str:
    where = f", for {other_target.describe()}" if other_target else ""
    if advice.gain_db is None:
        return f"In a quick trial, about {in_db(advice.snr_db, '.1f')} was enough{where}."
    return f"A quick trial needed about {advice.gain_db:.1f} dB less{where}."


@callback(
    Output(_PROPOSALS.awaited_id, "data"),
    Output("advice-problem", "children"),
    *(Input(f"advise-{step}", "n_clicks") for step in _JOB_NAMES),
    State("workspace", "data"),
    prevent_initial_call=True,
)
def take_step(_design: int, _powers: int, data: object) -> list[Any]:
    """Queue the full design or allocation, for the target on show."""
    workspace = read_workspace(data)
    step: Step = "design" if ctx.triggered_id == "advise-design" else "powers"
    try:
        request = step_request(workspace.scenario, step, workspace.view.target)
        return [_PROPOSALS.queue(workspace, f"{ADVISED} {_JOB_NAMES[step]}", *request), None]
    except InputError as error:
        return [no_update, explain(error)]


clientside_callback(
    """() => { window.idma.edit({ op: "add_antenna" }, { area: "advice-message" }); }""",
    Input("advise-antenna", "n_clicks"),
    prevent_initial_call=True,
)
