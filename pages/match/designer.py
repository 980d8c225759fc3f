"""New codes: the design's methods and options.

`_PROPOSALS` shows the design job's progress, and puts its result into the scenario. The paper is
Wang, Liang, Li Ping and ten Brink, arXiv:1907.11518.
"""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, ctx, html, no_update

from idma_core import InputError
from idma_core.code_design import parse_options
from idma_core.jobs import Method, design_request

from ..messages import explain
from ..widgets.card import card
from ..widgets.controls import more
from ..widgets.proposals import Proposals
from ..workspace import read_scenario, read_workspace

# By each button's id: its text, its method, and what it does.
_METHODS: dict[str, tuple[str, Method, str]] = {
    "keep-rates": (
        "Less SNR at my rates",
        "keep_rates",
        "The present rates, at the lowest SNR found",
    ),
    "design": ("Design", "fit", "The highest rates that decode at your SNR and length"),
    "refine": (
        "Design for the path's rates",
        "refine",
        "The path's rates, at the lowest SNR found",
    ),
    "algorithm-1": (
        "The paper's Algorithm 1",
        "paper",
        "The paper's method, whose rates are too hopeful",
    ),
}
# By each option's key: its label, and an explanation.
_OPTIONS = {
    "degrees": ("Variable degrees", "The degrees allowed, such as 2:1:10, 20"),
    "max_degree": ("Max degree", "Lower degrees suit shorter codes"),
    "check": ("Check degrees", "One degree, or a mix such as 4: 0.5, 5: 0.5"),
    "margin_db": ("Margin, dB", "Design for this much less SNR"),
}
_HINT = "A design finds codes, repetitions and layers for your frame length and target."

_PROPOSALS = Proposals(name="design", kinds=("design", "length design"), hint=_HINT, noun="codes")


def layout() -> html.Section:
    fields = [
        html.Div(
            dmc.TextInput(
                id=f"design-{key}",
                label=label,
                placeholder="automatic",
                size="xs",
                persistence=True,
            ),
            title=explanation,
            className="textbox",
        )
        for key, (label, explanation) in _OPTIONS.items()
    ]
    switches = [
        dmc.Checkbox(id=f"design-{key}", label=label, size="xs", checked=False, persistence=True)
        for key, label in (("keep", "Keep my repetitions"), ("powers", "Choose the powers too"))
    ]
    keep_rates, fit, *of_the_paper = (
        html.Button(text, id=name, title=title) for name, (text, _, title) in _METHODS.items()
    )
    return card(
        "Design",
        html.Div([keep_rates, fit, _PROPOSALS.cancel_button()], className="buttons"),
        *_PROPOSALS.layout(),
        more(
            "design",
            "Design options",
            html.Div([*fields, *switches], className="design-options"),
            html.Div(of_the_paper, className="buttons"),
        ),
        name="designer",
    )


@callback(
    Output("keep-rates", "hidden"),
    Output("keep-rates", "className"),
    Output("design", "children"),
    Output("design", "className"),
    Input("scenario", "data"),
)
def show_goals(data: object) -> list[Any]:
    """Make keeping the rates the main button if all users have codes, and else hide it."""
    if all(user.code for user in read_scenario(data).users):
        return [False, "primary", "More rate at my SNR", ""]
    return [True, "", "Design", "primary"]


@callback(
    output={
        "awaited": Output("design-awaited", "data"),
        "problem": Output("design-problem", "children"),
        "is_wrong": {key: Output(f"design-{key}", "error") for key in _OPTIONS},
    },
    inputs={"_clicks": [Input(name, "n_clicks") for name in _METHODS]},
    state={
        "data": State("workspace", "data"),
        "keep": State("design-keep", "checked"),
        "powers": State("design-powers", "checked"),
        "texts": {key: State(f"design-{key}", "value") for key in _OPTIONS},
    },
    prevent_initial_call=True,
)
def queue_design(
    _clicks: object, data: object, keep: bool, powers: bool, texts: dict[str, str]
) -> dict[str, Any]:
    """Queue a design by the pressed button's method, or mark the option that is wrong."""
    _, method, _ = _METHODS[str(ctx.triggered_id)]
    workspace = read_workspace(data)
    is_paper = method == "paper"
    try:
        options = parse_options(texts | {"repeat": "keep" if keep or is_paper else "auto"})
        options = options.replace(powers="auto" if powers and not is_paper else "keep")
        length = None if is_paper else workspace.scenario.frame_length()
        target = workspace.view.target if length else None
        request = design_request(workspace.scenario, method, options, length, target)
        awaited = _PROPOSALS.queue(workspace, "Algorithm 1" if is_paper else "Design", *request)
    except InputError as error:
        is_wrong = {key: error.field.startswith(key) for key in _OPTIONS}
        return {"awaited": no_update, "problem": explain(error), "is_wrong": is_wrong}
    return {"awaited": awaited, "problem": None, "is_wrong": dict.fromkeys(_OPTIONS, False)}
