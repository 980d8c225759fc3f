"""The tunnels, and the path that decoding takes, by the best model that has an answer.

A tunnel is the gap in an EXIT chart between the detector's (ESE) curve and the decoder's (DEC). The
path is the polyline that the users' MSEs follow from all ones to all zeros: the scenario has a
drawn one, and decoding takes its own. The models are density evolution (DE) and the quicker EXIT
estimate. `asked` holds the ids of the jobs that the previous poll asked for.
"""

from typing import Any

from dash import Input, Output, State, callback, ctx, dcc, html

from idma_core import Verdict
from idma_core.analysis import DecCurve, decoders_of, models_disagree
from idma_core.jobs import CurvesJob
from idma_core.plotting.theme import blank_figure
from idma_core.plotting.trajectories import Track, tracks_figure
from idma_core.plotting.tunnels import tunnel_figure

from ..glossary import explained
from ..widgets.axis_choice import axis_selects
from ..widgets.card import card, graph, line_keys
from ..widgets.controls import button, choice, group
from ..widgets.outputs import update_only
from ..widgets.shared_results import ask_result, clock, next_tick, withdraw_from_unasked_jobs
from ..workspace import Workspace, read_workspace
from .models import Models, ask_models


def tunnel_card() -> html.Section:
    return card(
        "Tunnels",
        graph("tunnel-plot"),
        clock("tunnel-clock"),
        dcc.Store(id="tunnel-asked"),
        dcc.Store(id="tunnel-drawn"),
        tools=line_keys(),
        hint=html.Span(id="tunnel-hint"),
        name="tunnels",
    )


def path_card() -> html.Section:
    return card(
        "Path taken",
        graph("track-plot"),
        group("path-choice", html.Div(id="path-choice", className="buttons")),
        tools=html.Div(id="track-tools"),
        hint="The decoders find their own path, whichever was drawn. A dot marks where they stop.",
        name="tracks",
    )


_OUTPUTS = {
    "tunnels": Output("tunnel-plot", "figure"),
    "hint": Output("tunnel-hint", "children"),
    "tracks": Output("track-plot", "figure"),
    "track_tools": Output("track-tools", "children"),
    "path_tools": Output("path-choice", "children"),
    "drawn": Output("tunnel-drawn", "data"),
    "next_tick": Output("tunnel-clock", "max_intervals"),
    "asked": Output("tunnel-asked", "data"),
}


@callback(
    output=_OUTPUTS,
    inputs=[Input("workspace", "data"), Input("tunnel-clock", "n_intervals")],
    state=[State("tunnel-asked", "data"), State("tunnel-drawn", "data")],
)
def show_tunnels(data: object, tick: int, asked: object, drawn: object) -> dict[str, Any]:
    """Draw both plots. A poll redraws them only if a result has come since they were `drawn`."""
    workspace = read_workspace(data)
    scenario = workspace.scenario
    models = ask_models(workspace)
    curves, curves_pending = _ask_curves(workspace, models)
    verdicts = {"EXIT estimate": models.estimate.result, "DE": models.evolution.result}
    tracks = [Track.of(name, verdict.trajectory) for name, verdict in verdicts.items() if verdict]
    pending = models.pending or curves_pending
    status = {
        "drawn": [data, len(tracks), len(curves), pending],
        "next_tick": next_tick(tick, pending),
        "asked": withdraw_from_unasked_jobs(asked),
    }
    if "workspace" not in ctx.triggered_prop_ids.values() and drawn == status["drawn"]:
        return update_only(_OUTPUTS, next_tick=status["next_tick"], asked=status["asked"])

    best = models.best
    if best is None:
        reason = models.estimate.reason
        if scenario.fades_slowly:
            reason = "Each frame has its own gains,<br>and so its own tunnels."
        tunnels, hint = blank_figure(reason), ""
    else:
        along_drawn = workspace.view.tunnel_path == "drawn"
        tunnels = tunnel_figure(scenario, workspace.shown_rows, best, curves, along_drawn)
        hint = _hint(workspace, best, pending)
    return status | {
        "tunnels": tunnels,
        "hint": explained(hint),
        "tracks": tracks_figure(scenario, workspace.field_axes, tracks),
        "track_tools": axis_selects(workspace),
        "path_tools": _path_tools(workspace) if best and len(scenario.users) > 1 else [],
    }


def _ask_curves(workspace: Workspace, models: Models) -> tuple[dict[int, DecCurve], bool]:
    """DE's own DEC curves, where the EXIT model's would mislead; and whether they are pending."""
    estimate, evolution = models.estimate.result, models.evolution.result
    if not (estimate and evolution and models_disagree(estimate, evolution)):
        return {}, False
    decoders = decoders_of(workspace.scenario, workspace.shown_users)
    if decoders is None:
        return {}, False
    curves, _, pending = ask_result(CurvesJob, decoders, settings={})
    return curves.by_user(workspace.scenario, workspace.shown_users) if curves else {}, pending


def _hint(workspace: Workspace, verdict: Verdict, pending: bool) -> str:
    model = "density evolution" if verdict.model == "de" else "the EXIT estimate"
    path = "the path that decoding takes"
    if workspace.view.tunnel_path == "drawn":
        path = "the drawn path, which decoding need not take"
    text = f"These lie along {path}. The steps are the iterations of {model}."
    if pending:
        text += " The DEC curves are estimates so far."
    if workspace.scenario.length or any(code.own_length for code in workspace.scenario.codes()):
        text += " They are for very long codes; short frames need wider tunnels."
    return text


def _path_tools(workspace: Workspace) -> list[Any]:
    paths = {"taken": "Path taken", "drawn": "Drawn path"}
    chosen = workspace.view.tunnel_path
    return [
        html.Span("Tunnels along"),
        choice("Path of the tunnels", paths, chosen, "set_view", key="tunnel_path"),
        button("Adopt the path taken", "Make it the scenario's path", "adopt_path"),
    ]
