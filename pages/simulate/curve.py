"""The shown run's BER curve and counts."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, html
from dash.exceptions import PreventUpdate

from idma_core import Scenario, Verdict
from idma_core.jobs import Job, Sweep
from idma_core.plotting.error_rates import Run, error_figure
from idma_core.plotting.theme import Figure, blank_figure, shortened

from ..widgets.card import card, graph
from ..widgets.controls import button, choice, group, toggle
from ..widgets.shared_results import Answer, ask_estimate, ask_verdict, clock, next_tick
from ..workspace import Workspace, read_workspace
from . import notice
from .counts import counts_table
from .run_access import find_run, open_run
from .settings import RECEIVERS

_PLOT_HINT = (
    "Thin bars are 95% intervals. A triangle on the axis marks an SNR at which no error was seen; "
    "point at it for its bound. The limit and the prediction belong to the run on show."
)
_COUNTS_HINT = "An undetected error is a wrong codeword. Point at a rate for its 95% interval."
_MOST_COMPARED = 4


def layout() -> list[html.Section]:
    named: dict[str, Any] = {"aria-label": "Runs to overlay"}
    compared = dmc.MultiSelect(
        id="compared-runs",
        placeholder="Overlay other runs",
        size="xs",
        maxValues=_MOST_COMPARED,
        **named,
    )
    return [
        card(
            "Error rates",
            html.Div(id="run-caption", className="hint caption"),
            notice.layout(),
            html.Div(id="plot-style", className="buttons"),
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
            hint=_COUNTS_HINT,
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
        waiting = html.Div("The counts at each SNR appear here.", className="hint")
        figure, caption, pending = _before_any_run(workspace)
        if job_id:
            figure = blank_figure("This run was deleted, or cannot be read here. Queue another.")
        return [figure, waiting, caption, next_tick(tick, pending)]
    scenario, answer = sweep.results().as_run, _prediction(sweep.scenario)
    chosen = [find_run(other) for other in (compared or [])[:_MOST_COMPARED] if other != job_id]
    others = [
        Run(_legend_name(run, work), work.results().as_run, work.points)
        for run in chosen
        if run and (work := open_run(run))
    ]
    runs = [
        Run(_legend_name(job, sweep) if others else "All users", scenario, sweep.points),
        *others,
    ]
    figure = error_figure(runs, workspace.view.plot, answer.result, workspace.overlays)
    if not (job.active or any(point.frames for point in sweep.points)):
        figure = blank_figure("This run ended before its first frame. The list of runs says why.")
    settings = sweep.settings
    rule = f" or {settings.frame_errors:,} in error" if settings.frame_errors else ""
    rule += f" or {settings.seconds:g} s" if settings.seconds else ""
    caption = (
        f"{job.name}. Each point has n = {settings.length:,} and up to {settings.frames:,} frames"
        f"{rule}. {RECEIVERS[settings.receiver]}, {settings.schedule} schedule, seed "
        f"{settings.seed}."
    )
    return [figure, counts_table(scenario, sweep.points), caption, next_tick(tick, answer.pending)]


def _legend_name(job: Job, sweep: Sweep) -> str:
    name = shortened(job.name, 44)
    return f"{name} (may be wrong)" if sweep.results(job.version).notices else name


def _prediction(scenario: Scenario) -> Answer[Verdict]:
    """The EXIT estimate stands in until density evolution is done."""
    if scenario.fades_slowly:
        return Answer(None)
    answer = ask_verdict(scenario)
    return answer._replace(result=ask_estimate(scenario).result) if answer.pending else answer


def _before_any_run(workspace: Workspace) -> tuple[Figure, str, bool]:
    scenario = workspace.scenario
    if not scenario.has_decoders:
        return blank_figure("Give every user a code on the Match page, to simulate it."), "", False
    answer, runs = _prediction(scenario), [Run("", scenario, [])]
    figure = error_figure(runs, workspace.view.plot, answer.result, workspace.overlays)
    return figure, "Nothing is measured yet. Press Queue run to add points.", answer.pending


@callback(Output("plot-style", "children"), Input("workspace", "data"))
def show_style(data: object) -> list[Any]:
    style = read_workspace(data).view.plot

    def switch(text: str, title: str, key: str) -> html.Button:
        return toggle(text, title, getattr(style, key), "set_plot", key=key)

    return [
        choice(
            "Bit or frame errors", {"ber": "BER", "fer": "FER"}, style.rate, "set_plot", key="rate"
        ),
        choice(
            "The horizontal axis",
            {"snr": "SNR", "ebn0": "Eb/N0"},
            style.axis,
            "set_plot",
            key="axis",
        ),
        switch("Intervals", "Show the 95% intervals", "intervals"),
        switch("Each user", "Show a curve for each user", "users"),
    ]


@callback(Output("overlay-list", "children"), Input("workspace", "data"))
def show_overlays(data: object) -> list[Any]:
    title = "Draw error rates from CSV, a workbook or a simulator's log"
    return [
        button("Overlay a file…", title, "open_overlay", upload=True),
        *(
            button(
                f"Remove {shortened(curve.name)} ({curve.rate.upper()})",
                "Take this curve away",
                "remove_overlay",
                index=i,
            )
            for i, curve in enumerate(read_workspace(data).overlays)
        ),
    ]
