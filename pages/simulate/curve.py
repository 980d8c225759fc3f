"""The shown run's BER curve and counts."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, html
from dash.exceptions import PreventUpdate

from ..figures.ber import ber_figure
from ..figures.theme import blank_figure, shortened
from ..widgets.card import card, graph
from ..widgets.controls import button, group
from ..widgets.shared_results import ask_verdict, clock, next_tick
from ..workspace import read_workspace
from .counts import counts_table
from .run_access import find_run, open_run

_PLOT_HINT = (
    "Bars: 95% intervals over frames. ▽ No error was seen: the 95% bound, which allows for a rare "
    "frame that fails outright, and falls with more frames. DE: density evolution, at infinite "
    "length. The limit is this run's, not an overlay's."
)
_COUNTS_HINT = "Undetected: a wrong codeword. Point at a rate for its 95% interval."
_MOST_COMPARED = 4


def layout() -> list[html.Section]:
    named: dict[str, Any] = {"aria-label": "Runs to overlay"}
    compared = dmc.MultiSelect(
        id="compared-runs", placeholder="Overlay runs", size="xs", maxValues=_MOST_COMPARED, **named
    )
    return [
        card(
            "Bit error rate",
            html.Div(id="run-caption", className="hint caption"),
            graph("ber-plot"),
            group("overlays", html.Div(id="overlay-list", className="buttons")),
            clock("curve-clock"),
            tools=compared,
            hint=_PLOT_HINT,
            name="ber",
        ),
        card(
            "Counts",
            html.Div(id="run-counts", className="scroll", tabIndex=0),
            tools=html.Span(_COUNTS_HINT, className="hint"),
            name="counts",
        ),
    ]


@callback(
    Output("ber-plot", "figure"),
    Output("run-counts", "children"),
    Output("run-caption", "children"),
    Output("curve-clock", "max_intervals"),
    Input("run-id", "data"),
    Input("run-version", "data"),
    Input("compared-runs", "value"),
    Input("curve-clock", "n_intervals"),
    Input("workspace", "data"),
)
def show_curve(
    job_id: object, _version: object, compared: list[str] | None, tick: int, data: object
) -> list[Any]:
    if job_id is None:
        raise PreventUpdate
    job, workspace = find_run(job_id), read_workspace(data)
    sweep = open_run(job)
    if job is None or sweep is None:
        message = "Press <b>Queue run</b> to measure this scenario's BER."
        if job_id:
            message = "This run was deleted, or cannot be read here. Queue another."
        waiting = html.Div("The counts at each SNR appear here.", className="hint")
        figure = blank_figure(message)
        if workspace.overlays and workspace.scenario.has_decoders:
            figure = ber_figure(workspace.scenario, [], overlays=workspace.overlays)
        return [figure, waiting, "", next_tick(tick, False)]
    answer = ask_verdict(sweep.scenario)
    chosen = [find_run(other) for other in (compared or [])[:_MOST_COMPARED] if other != job_id]
    others = [(run.name, work.points) for run in chosen if run and (work := open_run(run))]
    scenario = sweep.results().as_run
    figure = ber_figure(scenario, sweep.points, answer.result, others, workspace.overlays)
    if not any(point.frames for point in sweep.points):
        figure = blank_figure(
            "The curve starts with the first frames. You may leave this page meanwhile."
            if job.active
            else "This run ended before its first frame; Your runs says why. Queue another."
        )
    settings = sweep.settings
    rule = f" or {settings.frame_errors:,} in error" if settings.frame_errors else ""
    rule += f" or {settings.seconds:g} s" if settings.seconds else ""
    caption = (
        f"{job.name} · n = {settings.length:,} · {settings.frames:,} frames{rule} · "
        f"{settings.schedule} · seed {settings.seed}"
    )
    return [figure, counts_table(scenario, sweep.points), caption, next_tick(tick, answer.pending)]


@callback(Output("overlay-list", "children"), Input("workspace", "data"))
def show_overlays(data: object) -> list[Any]:
    title = "Draw a BER curve from CSV or from AFF3CT's output"
    return [
        button("Overlay a file…", title, "open_overlay", upload=True),
        *(
            button(
                f"Remove {shortened(curve.name)}", "Take this curve away", "remove_overlay", index=i
            )
            for i, curve in enumerate(read_workspace(data).overlays)
        ),
    ]
