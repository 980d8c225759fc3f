"""One lesson on the screen: its words beside its plot.

A scene is what the lesson shows at one position of its slider. It gets slow results from the job
queue through `ask`. While one is pending, `next_tick` makes the `clock` tick once more, to poll.
"""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, clientside_callback, dcc, get_relative_path, html
from dash.exceptions import PreventUpdate

from idma_core import InputError
from idma_core.numbers import parse_number
from idma_core.plotting.theme import enlarged

from ..widgets.card import export_button, graph
from ..widgets.shared_results import ask, clock, next_tick
from ..workspace import Workspace, encode_link
from . import parts
from .lesson import Slider
from .lessons import LESSONS


def layout(name: str, at: object, onward: dcc.Link) -> html.Div:
    """The lesson with its slider `at` a value. `onward` is the link to what follows it."""
    lesson = LESSONS[name]
    control = lesson.slider
    marks: Any = [{"value": value, "label": label} for value, label in control.marks().items()]
    slider = dmc.Slider(
        id="lesson-slider",
        min=control.low,
        max=control.high,
        step=control.step,
        value=_position(control, at),
        precision=2,
        marks=marks,
        size="lg",
        label=None,
        updatemode="drag",
        thumbLabel=control.label,
    )
    links = [html.A("Open this in the full tool", id="lesson-link"), onward]
    halves = [
        parts.words_card(name, links, solutions={}),
        parts.stage_card(
            name, graph("lesson-plot"), slider, export_button(lesson.title), starts=not at
        ),
        dcc.Store(id="lesson-name", data=name),
        clock("lesson-clock"),
        clock("solutions-clock"),
    ]
    # Without a key of its own, it would keep the formulas and margins of the lesson before.
    return html.Div(halves, className="lesson", key=name)


@callback(
    Output("lesson-plot", "figure"),
    Output("lesson-reading", "children"),
    Output("lesson-system", "children"),
    Output("lesson-setting", "children"),
    Output("lesson-link", "href"),
    Output("lesson-clock", "max_intervals"),
    Input("lesson-slider", "value"),
    Input("lesson-clock", "n_intervals"),
    State("lesson-name", "data"),
)
def show_scene(value: object, tick: int, name: object) -> list[Any]:
    if not isinstance(name, str) or name not in LESSONS:
        raise PreventUpdate
    lesson = LESSONS[name]
    control = lesson.slider
    position = _position(control, value)
    scene = lesson.scene(position, ask)
    link = f"{get_relative_path(lesson.page)}#{encode_link(Workspace(scenario=scene.scenario))}"
    texts = [scene.reading, scene.system, control.setting(position)]
    return [enlarged(scene.figure), *texts, link, next_tick(tick, scene.pending)]


def _position(control: Slider, value: object) -> float:
    """The value as the nearest position of the slider, or the slider's start if it is no number."""
    try:
        return control.nearest(parse_number(str(value)))
    except InputError:
        return control.start


# The address holds the slider, so that a link opens the lesson as it stands.
clientside_callback(
    """at => {
        const address = new URL(location.href);
        address.searchParams.set("at", at);
        history.replaceState(null, "", address);
    }""",
    Input("lesson-slider", "value"),
    prevent_initial_call=True,
)
clientside_callback(
    "() => window.idma.lessonDrawn()",
    Input("lesson-reading", "children"),
    prevent_initial_call=True,
)
