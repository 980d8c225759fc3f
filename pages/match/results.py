"""The verdicts of the two models of very long codes, and their plots.

The EXIT estimate is drawn at once. Density evolution (DE) joins it when ready.
"""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, ctx, dcc, html, no_update

from idma_core import Scenario, Verdict
from idma_core.analysis import tunnel, wording
from idma_core.plotting.codes import degree_figure, density_figure
from idma_core.plotting.prediction import prediction_figure
from idma_core.plotting.theme import Figure, blank_figure
from idma_core.plotting.trajectories import Track, staircase_figure, tracks_figure

from ..widgets.axis_choice import axis_selects
from ..widgets.card import card, graph
from ..widgets.controls import choice
from ..widgets.outputs import update_only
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
    legend = [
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
    predicted.id = "prediction-card"
    predicted.hidden = True
    return [
        predicted,
        card("Tunnels", graph("tunnel-plot"), tools=legend, hint=hint, name="tunnels"),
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
    output={
        "text": Output("exit-verdict", "children"),
        "tunnels": Output("tunnel-plot", "figure"),
        "degrees": Output("degree-plot", "figure"),
        "track_tools": Output("track-tools", "children"),
        "density_tools": Output("density-tools", "children"),
        "next_tick": Output("estimate-clock", "max_intervals"),
        "asked": Output("estimate-asked", "data"),
    },
    inputs=[Input("workspace", "data"), Input("estimate-clock", "n_intervals")],
    state=[State("estimate-asked", "data")],
)
def show_estimate(data: object, tick: int, asked: object) -> dict[str, Any]:
    """Show the verdict of the EXIT estimate, the tunnels and the degrees."""
    workspace = read_workspace(data)
    scenario = workspace.scenario
    estimate, reason, pending = ask_estimate(scenario) if _has_codes(scenario) else _NO_CODES
    asked = withdraw_others(asked)
    if estimate is None:
        text = words("Working…" if pending else "No estimate", reason)
        tunnels = blank_figure("This needs a threshold." if scenario.fades_slowly else reason)
        degrees = tunnels
    else:
        text = verdict_words(estimate, wording.has_length(scenario))
        track = Track.of("EXIT estimate", estimate.trajectory)
        tunnels = staircase_figure(scenario, workspace.shown_rows, [track], shaded=True)
        degrees = degree_figure(scenario, workspace.shown_rows)
    return {
        "text": text,
        "tunnels": tunnels,
        "degrees": degrees,
        "track_tools": axis_selects(workspace),
        "density_tools": _interference_choice(workspace.view.interference),
        "next_tick": next_tick(tick, pending),
        "asked": asked,
    }


def _interference_choice(chosen: str) -> html.Div:
    models = {"gaussian": "Gaussian interference", "true": "True interference"}
    label = "What DE takes the interference to be"
    return choice(label, models, chosen, "set_view", key="interference")


_VERDICT_OUTPUTS = {
    "text": Output("de-verdict", "children"),
    "tracks": Output("track-plot", "figure"),
    "track_hint": Output("track-hint", "children"),
    "next_tick": Output("verdict-clock", "max_intervals"),
    "densities": Output("density-plot", "figure"),
    "last_step": Output("density-step", "max"),
    "iteration": Output("density-iteration", "children"),
    "prediction": Output("prediction-plot", "figure"),
    "prediction_hidden": Output("prediction-card", "hidden"),
    "asked": Output("verdict-asked", "data"),
}


@callback(
    output=_VERDICT_OUTPUTS,
    inputs=[
        Input("workspace", "data"),
        Input("verdict-clock", "n_intervals"),
        Input("density-step", "value"),
    ],
    state=[State("verdict-asked", "data")],
)
def show_verdict(data: object, tick: int, step: int, asked: object) -> dict[str, Any]:
    """Show the verdict of DE, the paths that both models take, the densities and the BER."""
    workspace = read_workspace(data)
    scenario = workspace.scenario
    estimate = evolution = _NO_CODES
    if _has_codes(scenario):
        estimate = ask_estimate(scenario)
        evolution = Answer(None, "A measured curve has no graph to evolve or simulate.")
    if scenario.has_decoders:
        evolution = ask_verdict(scenario, workspace.view.interference)
    status = {
        "asked": withdraw_others(asked),
        "text": _evolution_words(workspace, evolution),
        "next_tick": next_tick(tick, evolution.pending or estimate.pending),
    }
    is_poll = list(ctx.triggered_prop_ids.values()) == ["verdict-clock"]
    if evolution.pending and is_poll:
        return update_only(_VERDICT_OUTPUTS, **status)

    verdicts = {"EXIT estimate": estimate.result, "DE": evolution.result}
    tracks = [Track.of(name, verdict.trajectory) for name, verdict in verdicts.items() if verdict]
    best_verdict = evolution.result or estimate.result
    prediction = None
    if best_verdict and not best_verdict.sharp:
        prediction = prediction_figure(scenario, best_verdict)
    densities, last_step, iteration = _densities(workspace, evolution.result, step)
    return status | {
        "tracks": tracks_figure(scenario, workspace.field_axes, tracks),
        "track_hint": _track_hint(workspace, best_verdict) if best_verdict else "",
        "densities": densities,
        "last_step": last_step,
        "iteration": iteration,
        "prediction": prediction or blank_figure(),
        "prediction_hidden": not prediction,
    }


def _evolution_words(workspace: Workspace, evolution: Answer[Verdict]) -> html.Div:
    if evolution.result is None:
        return words("Working…" if evolution.pending else "No verdict", evolution.reason)
    remark = "With the true interference." if workspace.view.interference == "true" else ""
    return verdict_words(evolution.result, wording.has_length(workspace.scenario), remark)


def _densities(workspace: Workspace, verdict: Verdict | None, step: int) -> tuple[Figure, Any, str]:
    """The plot of the densities at a step of the slider, the slider's maximum, and its caption."""
    if verdict is None:
        return blank_figure("The densities come with the verdict of DE."), no_update, ""
    last_step = len(verdict.densities) - 1
    shown = verdict.densities[min(max(int(step or 0), 0), last_step)]
    users = workspace.shown_rows
    if users[-1].start >= len(shown.by_user):
        figure = blank_figure(f"Densities are kept for the first {len(shown.by_user)} users.")
    else:
        figure = density_figure(shown, users)
    return figure, max(last_step, 1), f"Iteration {shown.iteration:,}"


def _track_hint(workspace: Workspace, verdict: Verdict) -> str:
    scenario = workspace.scenario
    blocked = any(tunnel(scenario, k).width_db < 0 for k in workspace.shown_users)
    if verdict.sharp and verdict.decodes and blocked:
        return "The drawn path is blocked, but the codes converge along this other one."
    return f"The SNR is {scenario.snr_db:g} dB. A dot marks where decoding ends."


def _has_codes(scenario: Scenario) -> bool:
    return all(user.code for user in scenario.users)
