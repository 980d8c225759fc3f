"""The error of the shown run's channel estimate, if it has one.

A run is a simulation job. The store `run-id` names the one on show, and `run-version` changes
whenever its results do.
"""

from dash import Input, Output, State, callback, html

from idma_core.plotting.estimation import estimation_figure
from idma_core.plotting.theme import Figure, blank_figure

from ..widgets.card import card, graph
from .run_access import find_run, open_run

_HINT = (
    "The NMSE is the estimate's mean squared error over the gains' power, in each point's first "
    "100 frames. Iteration 0 has the pilots alone. Match measures the loss against known gains."
)


def layout() -> html.Section:
    section = card("Channel estimate", graph("estimate-plot"), hint=_HINT, name="estimation")
    section.id = "estimate-card"
    section.hidden = True
    return section


@callback(
    Output("estimate-plot", "figure"),
    Output("estimate-card", "hidden"),
    Input("run-version", "data"),
    State("run-id", "data"),
)
def show_estimate_error(_version: object, job_id: object) -> tuple[Figure, bool]:
    simulation = open_run(find_run(job_id))
    if simulation is None or not any(point.estimation_nmse for point in simulation.points):
        return blank_figure(), True
    return estimation_figure(simulation.points), False
