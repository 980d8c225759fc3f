"""The way that one simulated frame took, over the planned path and density evolution's.

The path is the polyline that the users' MSEs follow from all ones to all zeros. A point's `path` is
the measured one of its first frame: `mse[i]` holds every user's MSE after `steps[i]` iterations.
The store `run-id` names the simulation on show, and `run-version` changes whenever its results do.
"""

from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import Input, Output, State, callback, dcc, html

from idma_core import Scenario
from idma_core.crowds import crowds
from idma_core.plotting.theme import blank_figure
from idma_core.plotting.trajectories import Track, staircase_figure, tracks_figure

from ..widgets.card import card, graph
from ..widgets.outputs import update_only
from ..widgets.shared_results import ask_verdict, clock, next_tick
from ..workspace import USERS_SHOWN
from .run_access import find_run, open_run

_DECODED_MSE = 0.05  # a frame counts as decoded if every user's MSE ends under this
_HINT = (
    "The pink line is the MSE of this point's first frame, measured against the bits sent. The "
    "thin dark one is density evolution. The thick ones are the drawn path and its ESE curves. "
    "An arrow's components are the rates that the two users gain there."
)


def layout() -> html.Section:
    def select(name: str, label: str) -> dmc.Select:
        aria: dict[str, Any] = {"aria-label": label}
        return dmc.Select(id=name, size="xs", w=110, allowDeselect=False, **aria)

    slider = dmc.Slider(
        id="trajectory-step", min=0, max=100, value=100, label=None, thumbLabel="Iteration"
    )
    return card(
        "Decoding trajectory",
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


_MENU_OUTPUTS = {
    "offered": Output("trajectory-points", "data"),
    "points": Output("trajectory-point", "data"),
    "chosen_point": Output("trajectory-point", "value"),
    "user_pairs": Output("trajectory-users", "data"),
    "chosen_pair": Output("trajectory-users", "value"),
}


@callback(
    output=_MENU_OUTPUTS,
    inputs=[Input("run-version", "data")],
    state=[State("run-id", "data"), State("trajectory-points", "data")],
)
def offer_points(_version: object, job_id: object, offered: object) -> dict[str, Any]:
    """Fill the menus of the users, and of the SNR points that have a recorded frame.

    The point chosen is the lowest whose frame decoded, or else the highest. The menus stay as they
    are while the run and its points are those `offered` last time.
    """
    simulation = open_run(find_run(job_id))
    points = simulation.points if simulation else []
    paths = {i: point.path for i, point in enumerate(points) if point.path}
    offer = [job_id, list(paths)]
    if offer == offered:
        return update_only(_MENU_OUTPUTS)
    by_snr = sorted(paths, key=lambda i: points[i].snr_db)
    decoded = [i for i in by_snr if max(paths[i].mse[-1]) < _DECODED_MSE]
    chosen = None
    if decoded:
        chosen = str(decoded[0])
    elif by_snr:
        chosen = str(by_snr[-1])
    return {
        "offered": offer,
        "points": [
            {"value": str(i), "label": f"{round(points[i].snr_db, 3):g} dB"} for i in by_snr
        ],
        "chosen_point": chosen,
        "user_pairs": _user_pairs(len(simulation.scenario.users)) if simulation else [],
        "chosen_pair": "0",
    }


def _user_pairs(users: int) -> list[dict[str, str]]:
    """The menu's options: each user with the next one, by the index of the first."""
    if users == 1:
        return [{"value": "0", "label": "v1"}]
    pairs = 1 if users == 2 else users
    return [{"value": str(k), "label": f"v{k + 1}, v{(k + 1) % users + 1}"} for k in range(pairs)]


def _chosen_index(value: object, count: int) -> int | None:
    """The index that a menu's value names; `None` if it names none of the `count` options."""
    return next((i for i in range(count) if str(i) == str(value)), None)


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
    """Draw the recorded frame up to `percent` of its iterations, beside density evolution."""
    simulation = open_run(find_run(job_id))
    points = simulation.points if simulation else []
    index = _chosen_index(point, len(points))
    tally = None if index is None else points[index]
    if simulation is None or tally is None or tally.path is None:
        return [blank_figure(), blank_figure("This appears with a run's first frame."), "", 0]
    scenario = simulation.scenario.replace(
        snr_db=tally.snr_db, receiver=simulation.settings.receiver_settings
    )
    users = len(scenario.users)
    measured = Track("Measured", np.array(tally.path.steps), np.array(tally.path.mse))
    last = int(measured.steps[-1])
    iteration = round(last * min(max(percent or 0, 0), 100) / 100)
    tracks = [measured.until(iteration)]
    evolution = ask_verdict(scenario)
    if evolution.result:
        predicted = Track.of("DE", evolution.result.trajectory)
        # DE counts the first ESE pass, before any check has answered, as an iteration.
        tracks.insert(0, predicted if iteration == last else predicted.until(iteration + 1))
    k = _chosen_index(user, users) or 0
    return [
        tracks_figure(scenario, (k, (k + 1) % users), tracks),
        staircase_figure(scenario, _page_of_user(scenario, k), tracks),
        f"Iteration {iteration:,} of {last:,}",
        next_tick(tick, evolution.pending),
    ]


def _page_of_user(scenario: Scenario, user: int) -> list[range]:
    """The groups of equal users on the page of panels that holds this user."""
    rows = crowds(scenario)
    position = next(i for i, row in enumerate(rows) if user in row)
    first = position - position % USERS_SHOWN
    return rows[first : first + USERS_SHOWN]
