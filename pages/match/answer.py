"""The one answer: the SNR that the codes need at their length, beside the SNR that there is."""

from typing import Any

from dash import Input, Output, State, callback, dcc, get_relative_path, html

from idma_core import InputError, Requirement, Verdict
from idma_core.analysis import wording
from idma_core.plotting.losses import BOUND, LIMIT, OUTAGE, THRESHOLD, loss_figure
from idma_core.plotting.theme import Figure, blank_figure

from ..glossary import explained
from ..messages import explain
from ..widgets.card import card, graph
from ..widgets.controls import button, group, text_field
from ..widgets.shared_results import (
    Answer,
    ask_estimate,
    ask_requirement,
    ask_verdict,
    clock,
    next_tick,
    withdraw_others,
)
from ..workspace import Workspace, read_workspace
from .comparison import chooser
from .remedies import remedies
from .verdict_words import NEEDS_CODES, tone_of, words

_LENGTHS = (1024, 8192, 65_536)


def layout() -> html.Section:
    text = html.Div(
        [
            html.Div(words("Working…", ""), id="answer", role="status"),
            group("remedy", html.Div(id="answer-actions")),
        ]
    )
    marker: dict[str, Any] = {"data-messages": "remedy-message"}
    tools = [
        html.Div(id="target-setting", **marker),
        html.Div(chooser(), **marker),
        dcc.Link("Simulate these codes →", href=get_relative_path("/simulate")),
    ]
    return card(
        "Do these codes decode?",
        html.Div([text, graph("loss-plot")], className="halves"),
        clock("answer-clock"),
        dcc.Store(id="answer-asked"),
        tools=tools,
        name="verdict answer",
    )


@callback(Output("target-setting", "children"), Input("workspace", "data"))
def show_target(data: object) -> list[Any]:
    label = "The error rate to meet, such as FER 1e-3, BER 1e-5, or FER 1e-2 per user"
    text = read_workspace(data).view.target.as_text()
    return [
        html.Label("Error rate to meet", htmlFor="target"),
        text_field("target", text, label, "set_target"),
    ]


@callback(
    Output("answer", "children"),
    Output("answer-actions", "children"),
    Output("loss-plot", "figure"),
    Output("answer-clock", "max_intervals"),
    Output("answer-asked", "data"),
    Input("workspace", "data"),
    Input("answer-clock", "n_intervals"),
    State("answer-asked", "data"),
)
def show_answer(data: object, tick: int, asked: object) -> list[Any]:
    text, actions, figure, pending = _answer(read_workspace(data))
    return [text, actions, figure, next_tick(tick, pending), withdraw_others(asked)]


def _answer(workspace: Workspace) -> tuple[Any, list[Any], Figure, bool]:
    scenario, target = workspace.scenario, workspace.view.target
    if not all(user.code for user in scenario.users):
        return words("No codes yet", NEEDS_CODES), [], blank_figure(), False
    estimate = ask_estimate(scenario)
    long = ask_verdict(scenario, workspace.view.interference) if scenario.has_decoders else estimate
    known, measured = long.result or estimate.result, Answer[Requirement](None)
    try:
        length = scenario.frame_length() if scenario.has_decoders else None
        measured = ask_requirement(scenario, target) if length else measured
    except InputError as error:
        length, measured = None, Answer(None, explain(error))
    marks = {LIMIT: scenario.shannon_limit_db(), BOUND: None, OUTAGE: None, THRESHOLD: None}
    if long.result and long.result.model == "de" and long.result.sharp:
        marks[THRESHOLD] = long.result.threshold_db
    actions = remedies(scenario, target, known, measured.result)
    if found := measured.result:
        name = "so far" if found.outcome == "searching" else found.outcome
        marks |= {LIMIT: found.limit_db, f"These codes, {name}": found.snr_db}
        if not found.beats_bound:
            marks[OUTAGE if scenario.fades_slowly else BOUND] = found.bound_db
        text = _measured_words(found, scenario.snr_db)
    elif length or measured.reason:
        state = "is being measured" if measured.pending else "cannot be measured"
        text = words(f"The SNR needed for {target.describe()} {state}", measured.reason)
    else:
        text = _long_words(long)
        if scenario.fades_slowly:
            text = words("There is no threshold", f"{long.reason} {wording.outage(scenario)}")
        lengths = [
            button(f"{n:,}", f"Measure at a length of {n:,} bits", "set_length", text=str(n))
            for n in _LENGTHS
        ]
        measure = html.Div(
            ["To measure real frames, choose their length:", *lengths], className="buttons"
        )
        actions = [measure] * scenario.has_decoders + actions
    caveats = html.P(explained(" ".join(wording.caveats(scenario))), className="doubt")
    figure = loss_figure(marks, scenario.snr_db, found.interval_db if found else None)
    return [text, caveats], actions, figure, estimate.pending or long.pending or measured.pending


def _measured_words(found: Requirement, snr_db: float) -> html.Div:
    is_met = found.is_met_at(snr_db)
    verdict = {
        True: "That is enough. ",
        False: "That is not enough. ",
        None: "That is too close to call. ",
    }
    said = verdict[is_met] * (found.snr_db is not None)
    tone = "bad" if is_met is False else "good" if is_met and found.outcome == "measured" else ""
    return words(found.headline(snr_db), said + found.explanation(), tone)


def _long_words(answer: Answer[Verdict]) -> html.Div:
    if (verdict := answer.result) is None:
        return words("Working…" if answer.pending else "No verdict", answer.reason)
    model = "density evolution" if verdict.model == "de" else "the EXIT estimate"
    details = f"This is for very long codes, by {model}. {wording.explanation(verdict)}"
    return words(wording.headline(verdict), details, tone_of(verdict))
