"""The shown run's BER curve and counts.

A run is a simulation job. The store `run-id` names the one on show, and `run-version` changes
whenever its results do. A scenario that `fades_slowly` has gains that hold for a whole frame, and
so no prediction. A name such as `set_plot` is the edit that a control sends: a function of
`pages.edits`.
"""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, html
from dash.exceptions import PreventUpdate

from idma_core import Scenario, Verdict
from idma_core.jobs import Job
from idma_core.plotting.error_rates import Run, error_figure
from idma_core.plotting.theme import Figure, blank_figure, shortened
from idma_core.receiver_notes import differences, model_caveat
from idma_core.run_names import distinct_names
from idma_core.simulation import SimulationSettings
from idma_core.snr_units import SNR_NAMES

from ..widgets.card import card, graph
from ..widgets.controls import button, choice, group, toggle
from ..widgets.shared_results import Answer, ask_estimate, ask_verdict, clock, next_tick
from ..workspace import Workspace, read_workspace
from . import notice
from .counts import counts_table
from .run_access import find_run, is_automatic_name, open_run

_PLOT_HINT = (
    "Thin bars are 95% intervals. A triangle on the axis marks an SNR at which no error was seen; "
    "point at it for its bound. The limit and the prediction belong to the run on show."
)
_COUNTS_HINT = (
    "An undetected error is a wrong codeword. Point at a rate for its 95% interval. Passes are the "
    "detector's in a frame, and iterations the decoder's for one codeword."
)
_RATES = {"ber": "BER", "bler": "BLER", "fer": "FER"}
_MAX_COMPARED = 4  # other runs that can be overlaid
_LEGEND_CHARACTERS = 60


def layout() -> list[html.Section]:
    aria: dict[str, Any] = {"aria-label": "Runs to overlay"}
    compared = dmc.MultiSelect(
        id="compared-runs",
        placeholder="Overlay other runs",
        size="xs",
        maxValues=_MAX_COMPARED,
        **aria,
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
    """The plot, the table of counts, the caption, and the clock's next tick."""
    if job_id is None:
        raise PreventUpdate
    job = find_run(job_id)
    workspace = read_workspace(data)
    simulation = open_run(job)
    if job is None or simulation is None:
        waiting = html.Div("The counts at each SNR appear here.", className="hint")
        figure, caption, pending = _before_any_run(workspace)
        if job_id:
            figure = blank_figure("This run was deleted, or cannot be read here. Queue another.")
        return [figure, waiting, caption, next_tick(tick, pending)]
    scenario = simulation.results().as_run  # with the run's receiver and length
    prediction = _prediction(simulation.scenario.replace(receiver=scenario.receiver))
    others = [other for other in (compared or [])[:_MAX_COMPARED] if other != job_id]
    runs = _named_runs([job, *filter(None, map(find_run, others))])
    figure = error_figure(runs, workspace.view.plot, prediction.result, workspace.overlays)
    if not (job.active or any(point.frames for point in simulation.points)):
        figure = blank_figure("This run ended before its first frame. The list of runs says why.")
    counts = counts_table(scenario, simulation.points, workspace.view.plot.axis)
    return [
        figure,
        counts,
        _caption(job.name, scenario, simulation.settings),
        next_tick(tick, prediction.pending),
    ]


def _named_runs(jobs: list[Job]) -> list[Run]:
    """The curves of those runs that can be read, named by what differs unless they were renamed."""
    opened = [(job, run.results(job.version)) for job in jobs if (run := open_run(job))]
    scenarios = [results.as_run for _, results in opened]
    if len(opened) == 1:
        return [Run("All users", scenarios[0], opened[0][1].tallies)]
    seeds = [results.settings.seed for _, results in opened]
    contrasts = distinct_names(scenarios, [job.name for job, _ in opened], seeds)
    runs = []
    for (job, results), scenario, contrast in zip(opened, scenarios, contrasts, strict=True):
        is_automatic = is_automatic_name(job.name, results.scenario)
        name = shortened(contrast if is_automatic else job.name, _LEGEND_CHARACTERS)
        if results.notices:
            name += " (may be wrong)"
        runs.append(Run(name, scenario, results.tallies))
    return runs


def _caption(name: str, scenario: Scenario, settings: SimulationSettings) -> str:
    stopping_rule = f"up to {settings.frames:,} frames"
    if settings.frame_errors:
        stopping_rule += f" or {settings.frame_errors:,} in error"
    if settings.seconds:
        stopping_rule += f" or {settings.seconds:g} s"
    sentences = [
        f"{name}. Each point has n = {settings.length:,} and {stopping_rule}, with seed "
        f"{settings.seed}. Receiver: {', '.join(differences(scenario)) or 'ideal'}."
    ]
    if not scenario.fades_slowly:
        sentences.append(model_caveat(scenario, "The prediction is", takes_budget=True))
    return " ".join(sentences)


def _prediction(scenario: Scenario) -> Answer[Verdict]:
    """The verdict of density evolution. The EXIT estimate stands in until that is done."""
    if scenario.fades_slowly:
        return Answer(None)
    answer = ask_verdict(scenario)
    return answer._replace(result=ask_estimate(scenario).result) if answer.pending else answer


def _before_any_run(workspace: Workspace) -> tuple[Figure, str, bool]:
    """The plot of the prediction alone, its caption, and whether the prediction is pending."""
    scenario = workspace.scenario
    if not scenario.has_decoders:
        return blank_figure("Give every user a code on the Match page, to simulate it."), "", False
    answer = _prediction(scenario)
    runs = [Run("", scenario, [])]
    figure = error_figure(runs, workspace.view.plot, answer.result, workspace.overlays)
    return figure, "Nothing is measured yet. Press Queue run to add points.", answer.pending


@callback(Output("plot-style", "children"), Input("workspace", "data"))
def show_style(data: object) -> list[Any]:
    style = read_workspace(data).view.plot

    def switch(text: str, title: str, key: str) -> html.Button:
        return toggle(text, title, getattr(style, key), "set_plot", key=key)

    return [
        choice("Error rate", _RATES, style.rate, "set_plot", key="rate"),
        choice("Horizontal axis", SNR_NAMES, style.axis, "set_plot", key="axis"),
        switch("Intervals", "Show the 95% intervals", "intervals"),
        switch("Each user", "Show a curve for each user; equal users share one", "users"),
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
