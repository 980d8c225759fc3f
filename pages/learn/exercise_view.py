"""The sheet of all exercises, their solutions, and the static course as a download."""

from typing import Any

from dash import ALL, Input, Output, callback, ctx, html
from dash.exceptions import PreventUpdate

from idma_core import InputError, Scenario
from idma_core.jobs import Json

from ..widgets.downloads import download
from ..widgets.shared_results import Answer, Pending, ask, clock, next_tick
from . import parts
from .course import course_zip
from .exercises import EXERCISES

_BY_SLOT = {
    (name, index): exercise
    for name, exercises in EXERCISES.items()
    for index, exercise in enumerate(exercises)
}


def layout() -> html.Section:
    """The sheet, whose solutions are still to be asked for."""
    about = "All lessons and exercises as static files, for a disk or any web space"
    return parts.worksheet(
        {},
        html.Button("Download the course", id="download-course", title=about),
        html.Span(id="course-progress", role="status"),
        clock("solutions-clock"),
        clock("course-clock"),
    )


def _ask_or_fail(kind: type, scenario: Scenario, settings: Json, partial: bool = False) -> Answer:
    """The queue's answer. A job that has failed raises `InputError`, which ends the polling."""
    answer: Answer = ask(kind, scenario, settings, partial)
    if answer.result is None and not answer.pending:
        raise InputError("", f"a lesson's result is missing. {answer.reason.rstrip('.')}")
    return answer


@callback(
    Output({"solution": ALL, "index": ALL}, "children"),
    Output("solutions-clock", "max_intervals"),
    Input("show-solutions", "n_clicks"),
    Input("solutions-clock", "n_intervals"),
    prevent_initial_call=True,
)
def show_solutions(clicks: object, tick: int) -> tuple[list[Any], int]:
    slots = [(slot["id"]["solution"], slot["id"]["index"]) for slot in ctx.outputs_list[0]]
    if not clicks or not all(slot in _BY_SLOT for slot in slots):
        raise PreventUpdate
    found = [parts.solution_so_far(_BY_SLOT[slot], _ask_or_fail) for slot in slots]
    return [solution for solution, _ in found], next_tick(tick, any(more for _, more in found))


@callback(
    Output("course-progress", "children"),
    Output("course-clock", "max_intervals"),
    Input("download-course", "n_clicks"),
    Input("course-clock", "n_intervals"),
    prevent_initial_call=True,
)
def download_course(clicks: object, tick: int) -> tuple[str, int]:
    if not clicks:
        raise PreventUpdate
    try:
        download("idma-course.zip", course_zip(_ask_or_fail))
    except Pending as pending:
        return str(pending), next_tick(tick, True)
    return "Unpack it, and open index.html.", next_tick(tick, False)
