"""Power allocation, with the powers in use and the order in which the users are decoded.

`_PROPOSALS` shows the allocation job's progress, and puts its result into the scenario. The order
comes from the verdict of density evolution. `asked` holds the ids of the jobs that the previous
poll asked for.
"""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, dcc, get_relative_path, html, no_update

from idma_core import InputError, Verdict
from idma_core.numbers import parse_number
from idma_core.plotting.planning import clearing_figure, power_figure
from idma_core.plotting.theme import blank_figure
from idma_core.simulation import Target

from ..messages import explain
from ..widgets.card import card, graph
from ..widgets.controls import more
from ..widgets.proposals import Proposals
from ..widgets.shared_results import (
    Answer,
    ask_verdict,
    clock,
    next_tick,
    withdraw_from_unasked_jobs,
)
from ..workspace import read_scenario, read_workspace

# By each limit's key: its label, and what an empty field means.
_LIMITS = {"spread_db": ("Max spread, dB", "any"), "levels": ("Max power levels", "24")}
_HINT = (
    "Allocate finds the powers at which your codes decode with the least total SNR, and sets that "
    "SNR. Density evolution confirms it, and with a frame length, simulation does."
)
_PROPOSALS = Proposals(name="allocation", kinds=("allocate",), hint=_HINT, noun="powers")


def layout() -> html.Section:
    limits = [
        dmc.TextInput(
            id=f"allocate-{key}", label=label, placeholder=empty, size="xs", persistence=True
        )
        for key, (label, empty) in _LIMITS.items()
    ]
    plots = [graph("power-plot", title="Powers"), graph("clearing-plot", title="Order of decoding")]
    return card(
        "Power allocation",
        *_PROPOSALS.layout(),
        more(
            "allocate",
            "Limits on spread and levels",
            html.Div(limits, className="design-options"),
        ),
        html.Div(plots, className="pair"),
        dcc.Link("Simulate this scenario →", href=get_relative_path("/simulate")),
        clock("clearing-clock"),
        dcc.Store(id="clearing-asked"),
        tools=[
            _PROPOSALS.cancel_button(),
            html.Button("Allocate", id="allocate", className="primary"),
        ],
        name="powers",
    )


@callback(
    Output(_PROPOSALS.awaited_id, "data"),
    Output("allocation-problem", "children"),
    Input("allocate", "n_clicks"),
    State("workspace", "data"),
    *(State(f"allocate-{key}", "value") for key in _LIMITS),
    prevent_initial_call=True,
)
def queue_allocation(_clicks: int, data: object, *texts: str | None) -> list[Any]:
    """Queue an allocation for the error rate that is set on the Match page.

    Very long frames have no FER, so there the default target is left to the job, which takes a BER.
    """
    workspace = read_workspace(data)
    try:
        pairs = zip(_LIMITS, texts, strict=True)
        settings: dict[str, Any] = {key: parse_number(text, key) for key, text in pairs if text}
        if workspace.view.target != Target() or workspace.scenario.frame_length():
            settings["target"] = workspace.view.target.model_dump()
        scenario = workspace.scenario
        awaited = _PROPOSALS.queue(
            workspace, title="Allocation", kind="allocate", scenario=scenario, settings=settings
        )
    except InputError as error:
        return [no_update, explain(error)]
    return [awaited, None]


@callback(
    Output("power-plot", "figure"),
    Output("clearing-plot", "figure"),
    Output("clearing-clock", "max_intervals"),
    Output("clearing-asked", "data"),
    Input("scenario", "data"),
    Input("clearing-clock", "n_intervals"),
    State("clearing-asked", "data"),
)
def show_powers(data: object, tick: int, asked: object) -> list[Any]:
    scenario = read_scenario(data)
    if scenario.fades_slowly:
        answer = Answer[Verdict](None, "Each frame has its own gains,<br>and so its own order.")
    elif scenario.has_decoders:
        answer = ask_verdict(scenario)
    else:
        answer = Answer(None, "Every user needs a code<br>that has a decoder.")
    verdict, reason, pending = answer
    order = clearing_figure(verdict) if verdict else blank_figure(reason)
    return [
        power_figure(scenario),
        order,
        next_tick(tick, pending),
        withdraw_from_unasked_jobs(asked),
    ]
