"""The way that one simulated frame took, over the planned path and density evolution's."""

from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import Input, Output, State, callback, dcc, html, no_update

from idma_core.crowds import crowds
from idma_core.plotting.theme import blank_figure
from idma_core.plotting.trajectories import Track, staircase_figure, tracks_figure

from ..widgets.card import card, graph
from ..widgets.shared_results import ask_verdict, clock, next_tick
from ..workspace import USERS_SHOWN
from .run_access import find_run, open_run

_HINT = (
    "The pink line is the MSE of this point's first frame, measured against the bits sent. The "
    "thin dark one is density evolution. The thick ones are the planned path and its ESE curves."
)


def layout() -> html.Section:
    def select(name: str, label: str) -> dmc.Select:
        named: dict[str, Any] = {"aria-label": label}
        return dmc.Select(id=name, size="xs", w=110, allowDeselect=False, **named)

    slider = dmc.Slider(
        id="trajectory-step", min=0, max=100, value=100, label=None, thumbLabel="Iteration"
    )
    return card(
        "Does the decoder follow the path?",
        html.Div(
            [
                graph("trajectory-field", title="The path"),
                graph("trajectory-exit", title="EXIT curves"),
            ],
            className="pair",
        ),
        html.Div([html.Span(id="trajectory-iteration"), slider], className="stepper"),
        clock("trajectory-clock"),
        dcc.Store(id="trajectory-points"),
        tools=[
            select("trajectory-users", "Users in the field"),
            select("trajectory-point", "SNR point"),
        ],
        hint=_HINT,
        name="trajectory",
    )


@callback(
    Output("trajectory-points", "data"),
    Output("trajectory-point", "data"),
    Output("trajectory-point", "value"),
    Output("trajectory-users", "data"),
    Output("trajectory-users", "value"),
    Input("run-version", "data"),
    State("run-id", "data"),
    State("trajectory-points", "data"),
)
def offer_points(_version: object, job_id: object, offered: object) -> list[Any]:
    """Start at the lowest SNR whose recorded frame decoded."""
    sweep = open_run(find_run(job_id))
    paths = {i: p for i, p in enumerate(sweep.points) if p.path} if sweep else {}
    if [job_id, list(paths)] == offered:
        return [no_update] * 5
    rising = sorted(paths, key=lambda i: paths[i].snr_db)
    decoded = [i for i in rising if (path := paths[i].path) and max(path.mse[-1]) < 0.05]
    start = next(iter(decoded or rising[::-1]), None)
    points = [{"value": str(i), "label": f"{paths[i].snr_db:g} dB"} for i in rising]
    users = len(sweep.scenario.users) if sweep else 0
    pairs = [
        {"value": str(k), "label": f"v{k + 1}, v{(k + 1) % users + 1}" if users > 1 else "v1"}
        for k in range(users - (users == 2))
    ]
    return [[job_id, list(paths)], points, None if start is None else str(start), pairs, "0"]


@callback(
    Output("trajectory-field", "figure"),
    Output("trajectory-exit", "figure"),
    Output("trajectory-iteration", "children"),
    Output("trajectory-clock", "max_intervals"),
    Input("trajectory-points", "data"),
    Input("trajectory-point", "value"),
    Input("trajectory-users", "value"),
    Input("trajectory-step", "value"),
    Input("trajectory-clock", "n_intervals"),
    State("run-id", "data"),
)
def show_trajectory(
    _points: object, point: object, user: object, percent: float, tick: int, job_id: object
) -> list[Any]:
    sweep = open_run(find_run(job_id))
    tally = {str(i): p for i, p in enumerate(sweep.points)}.get(str(point)) if sweep else None
    if sweep is None or tally is None or tally.path is None:
        return [blank_figure(), blank_figure("This appears with a run's first frame."), "", 0]
    scenario, users = sweep.scenario.replace(snr_db=tally.snr_db), len(sweep.scenario.users)
    measured = Track("Measured", np.array(tally.path.steps), np.array(tally.path.mse))
    last = int(measured.steps[-1])
    iteration = round(last * min(max(percent or 0, 0), 100) / 100)
    tracks, answer = [measured.until(iteration)], ask_verdict(scenario)
    if answer.result:
        predicted = Track.of("DE", answer.result.trajectory)
        # DE counts the first ESE pass, before any check has answered, as an iteration.
        tracks.insert(0, predicted if iteration == last else predicted.until(iteration + 1))
    k = {str(k): k for k in range(users)}.get(str(user), 0)
    rows = crowds(scenario)
    first = next(i for i, row in enumerate(rows) if k in row) // USERS_SHOWN * USERS_SHOWN
    return [
        tracks_figure(scenario, (k, (k + 1) % users), tracks),
        staircase_figure(scenario, rows[first : first + USERS_SHOWN], tracks),
        f"Iteration {iteration:,} of {last:,}",
        next_tick(tick, answer.pending),
    ]
