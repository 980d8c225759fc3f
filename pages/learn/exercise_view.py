"""The sheet of all exercises, their solutions, and the static course as a download.

Solutions and the course need results from the job queue. While one is `Pending`, a callback polls
for it: `next_tick` makes its `clock` tick once more.
"""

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

# A slot is the element that shows a solution. Its id holds the lesson's name and the index.
_BY_SLOT = {
    (name, index): exercise
    for name, exercises in EXERCISES.items()
    for index, exercise in enumerate(exercises)
}


def layout() -> html.Section:
    """The sheet, whose solutions are still to be asked for."""
    about = "All lessons and exercises as static files, for a disk or any web space"
    no_solutions: parts.Solutions = {}
    return parts.worksheet(
        no_solutions,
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
    pending = any(is_to_come for _, is_to_come in found)
    return [solution for solution, _ in found], next_tick(tick, pending)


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
        return str(pending), next_tick(tick, pending=True)
    return "Unpack it, and open index.html.", next_tick(tick, pending=False)
