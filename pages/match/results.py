"""The two models of very long codes, and their plots. The estimate is drawn at once; DE joins it
when ready.
"""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, ctx, dcc, html, no_update

from idma_core import Scenario, Verdict
from idma_core.analysis import tunnel, wording
from idma_core.plotting.codes import degree_figure, density_figure
from idma_core.plotting.prediction import prediction_figure
from idma_core.plotting.theme import blank_figure
from idma_core.plotting.trajectories import Track, staircase_figure, tracks_figure

from ..widgets.axis_choice import axis_selects
from ..widgets.card import card, graph
from ..widgets.controls import choice
from ..widgets.shared_results import (
    Answer,
    ask_estimate,
    ask_verdict,
    clock,
    next_tick,
    withdraw_others,
)
from ..workspace import Workspace, read_workspace
from .verdict_words import NEEDS_CODES, verdict_words, words

_NO_CODES: Answer[Verdict] = Answer(None, NEEDS_CODES)
_FIRST_TIME = "Just after installing, this takes a while, as the kernels compile."


def verdict_cards() -> list[Any]:
    return [
        card(
            "EXIT estimate",
            html.Div(words("Working…", _FIRST_TIME), id="exit-verdict", role="status"),
            tools=html.Span("Quick, but often too hopeful", className="hint"),
            name="verdict",
        ),
        card(
            "Density evolution (DE)",
            html.Div(words("Working…", _FIRST_TIME), id="de-verdict", role="status"),
            clock("verdict-clock"),
            clock("estimate-clock"),
            dcc.Store(id="verdict-asked"),
            dcc.Store(id="estimate-asked"),
            tools=html.Span("Accurate for very long codes", className="hint"),
            name="verdict",
        ),
    ]


def path_cards() -> list[Any]:
    key = [
        html.Span("ESE curve", className="key solid"),
        html.Span("DEC curve", className="key dashed"),
    ]
    hint = (
        "The tunnel between the ESE curve of the drawn path and the DEC curve is shaded, and "
        "hatched where it is blocked. A ring marks its narrowest point. The grey steps are the "
        "iterations of the EXIT estimate, which find their own path."
    )
    predicted = card(
        "Predicted bit error rate",
        graph("prediction-plot"),
        hint="This is predicted by density evolution, for long frames. The single-user curve has "
        "no interference.",
        name="prediction",
    )
    predicted.id, predicted.hidden = "prediction-card", True
    return [
        predicted,
        card("Tunnels", graph("tunnel-plot"), tools=key, hint=hint, name="tunnels"),
        card(
            "The path taken",
            graph("track-plot"),
            tools=html.Div(id="track-tools"),
            hint=html.Span(id="track-hint"),
            name="tracks",
        ),
    ]


def detail_cards() -> list[Any]:
    slider = dmc.Slider(
        id="density-step", min=0, max=1, value=0, label=None, thumbLabel="Iteration"
    )
    return [
        card("Degrees", graph("degree-plot"), name="detail"),
        card(
            "LLR densities",
            graph("density-plot"),
            html.Div([html.Span(id="density-iteration"), slider], className="stepper"),
            tools=html.Div(id="density-tools"),
            hint="These are the LLRs that leave the variable nodes, or the ESE if a code has no "
            "checks. Each dotted curve is a Gaussian of the same mean and variance.",
            name="detail",
        ),
    ]


@callback(
    Output("exit-verdict", "children"),
    Output("tunnel-plot", "figure"),
    Output("degree-plot", "figure"),
    Output("track-tools", "children"),
    Output("density-tools", "children"),
    Output("estimate-clock", "max_intervals"),
    Output("estimate-asked", "data"),
    Input("workspace", "data"),
    Input("estimate-clock", "n_intervals"),
    State("estimate-asked", "data"),
)
def show_estimate(data: object, tick: int, asked: object) -> list[Any]:
    workspace = read_workspace(data)
    scenario, users = workspace.scenario, workspace.shown_rows
    models = {"gaussian": "Gaussian interference", "true": "True interference"}
    chosen = workspace.view.interference
    tools = [
        axis_selects(workspace),
        choice(
            "What DE takes the interference to be", models, chosen, "set_view", key="interference"
        ),
    ]
    estimate, reason, pending = ask_estimate(scenario) if _has_codes(scenario) else _NO_CODES
    polling = next_tick(tick, pending), withdraw_others(asked)
    if estimate is None:
        waiting = words("Working…" if pending else "No estimate", reason)
        return [
            waiting,
            *[blank_figure("This needs a threshold." if scenario.fades_slowly else reason)] * 2,
            *tools,
            *polling,
        ]
    track = Track.of("EXIT estimate", estimate.trajectory)
    staircases = staircase_figure(scenario, users, [track], shaded=True)
    return [
        verdict_words(estimate, wording.has_length(scenario)),
        staircases,
        degree_figure(scenario, users),
        *tools,
        *polling,
    ]


@callback(
    Output("de-verdict", "children"),
    Output("track-plot", "figure"),
    Output("track-hint", "children"),
    Output("verdict-clock", "max_intervals"),
    Output("density-plot", "figure"),
    Output("density-step", "max"),
    Output("density-iteration", "children"),
    Output("prediction-plot", "figure"),
    Output("prediction-card", "hidden"),
    Output("verdict-asked", "data"),
    Input("workspace", "data"),
    Input("verdict-clock", "n_intervals"),
    Input("density-step", "value"),
    State("verdict-asked", "data"),
)
def show_verdict(data: object, tick: int, step: int, asked: object) -> list[Any]:
    workspace = read_workspace(data)
    scenario = workspace.scenario
    estimate = answer = _NO_CODES
    if _has_codes(scenario):
        estimate = ask_estimate(scenario)
        answer = Answer(None, "A measured curve has no graph to evolve or simulate.")
    if scenario.has_decoders:
        answer = ask_verdict(scenario, workspace.view.interference)
    verdict, asked = answer.result, withdraw_others(asked)
    again = next_tick(tick, answer.pending or estimate.pending)
    if verdict is None:
        text = words("Working…" if answer.pending else "No verdict", answer.reason)
    else:
        remark = "With the true interference." * (workspace.view.interference == "true")
        text = verdict_words(verdict, wording.has_length(scenario), remark)
    if answer.pending and list(ctx.triggered_prop_ids.values()) == ["verdict-clock"]:
        return [text, no_update, no_update, again, *[no_update] * 5, asked]
    found = {"EXIT estimate": estimate.result, "DE": verdict}
    tracks = [Track.of(name, own.trajectory) for name, own in found.items() if own]
    field, shown = tracks_figure(scenario, workspace.field_axes, tracks), verdict or estimate.result
    hint = _track_hint(workspace, shown) if shown else ""
    gradual = shown and not shown.sharp and prediction_figure(scenario, shown)
    densities = _densities(workspace, answer, step)
    return [text, field, hint, again, *densities, gradual or blank_figure(), not gradual, asked]


def _densities(workspace: Workspace, answer: Answer[Verdict], step: int) -> list[Any]:
    if answer.result is None:
        return [blank_figure("The densities come with the verdict of DE."), no_update, ""]
    known, users = answer.result.densities, workspace.shown_rows
    shown = known[min(max(int(step or 0), 0), len(known) - 1)]
    if users[-1].start >= len(shown.by_user):
        figure = blank_figure(f"Densities are kept for the first {len(shown.by_user)} users.")
    else:
        figure = density_figure(shown, users)
    return [figure, max(len(known) - 1, 1), f"Iteration {shown.iteration:,}"]


def _track_hint(workspace: Workspace, verdict: Verdict) -> str:
    scenario = workspace.scenario
    blocked = any(tunnel(scenario, k).width_db < 0 for k in workspace.shown_users)
    if verdict.sharp and verdict.decodes and blocked:
        return "The drawn path is blocked, but the codes converge along this other one."
    return f"The SNR is {scenario.snr_db:g} dB. A dot marks where decoding ends."


def _has_codes(scenario: Scenario) -> bool:
    return all(user.code for user in scenario.users)
