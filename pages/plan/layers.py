"""Layers: how many does each user need, when one QPSK symbol cannot carry its rate?

A split gives each user a number of layers. Its loss is the sum rate by which it falls short of the
sum capacity. A name such as `use_layers` is the edit that a control sends: a function of
`pages.edits`.
"""

from typing import Any

from dash import Input, Output, callback, ctx, html

from idma_core import Scenario
from idma_core.analysis import LayerReport, Split, layer_report
from idma_core.jobs import LayersJob
from idma_core.plotting.layers import layered_curves_figure, rate_by_layers_figure, sum_rate_figure
from idma_core.plotting.theme import blank_figure

from ..messages import sentence
from ..widgets.card import card, graph
from ..widgets.controls import button, group, text_field
from ..widgets.outputs import update_only
from ..widgets.shared_results import Answer, ask_result, clock, next_tick
from ..workspace import read_workspace

# The report needs no job up to this cost. Each user at each vertex of the decoding path costs 1 on
# AWGN, and more under fading or with channel matrices. The weights are rough.
_QUICK_COST = 600
_FADING_COST = 200
_MATRIX_COST = 20
_SPLIT_NAMES = {
    "present": "Present",
    "equal_power": "Equal power",
    "fewest": "Fewest within the loss",
}
_SPLIT_HINT = (
    "The loss is how far the sum rate falls short of the Gaussian rate. The spread is the "
    "strongest layer's power over the weakest's. Rates are in bits per channel use. New layers "
    "need new codes, since each layer carries a codeword: design them on the Match page."
)


def layout() -> html.Div:
    cards = [
        card(
            "Suggested layers",
            group(
                "splits",
                html.Div(id="loss-field", className="labelled"),
                html.Div(id="split-table"),
            ),
            hint=_SPLIT_HINT,
        ),
        card(
            "Rate against layers",
            graph("layer-rate-plot"),
            hint="A dot marks the present number of layers. Layers do not change the Gaussian "
            "rate.",
        ),
        card(
            "ESE curves",
            graph("layer-curve-plot"),
            hint="From the right, the grey curves have 1, 2, 4 and 8 layers. A user's own layers "
            "interfere, so its curve moves to a lower ρ, where a binary code loses less.",
        ),
        card(
            "Sum rate of K equal users",
            group("counts", html.Div(id="count-field", className="labelled")),
            graph("sum-rate-plot"),
            hint="This is for one antenna and the straight path. K users equal one user with K "
            "layers.",
        ),
    ]
    return html.Div([*cards, clock("layer-clock")], className="layers")


_OUTPUTS = {
    "loss_field": Output("loss-field", "children"),
    "splits": Output("split-table", "children"),
    "rate_by_layers": Output("layer-rate-plot", "figure"),
    "ese_curves": Output("layer-curve-plot", "figure"),
    "count_field": Output("count-field", "children"),
    "sum_rate": Output("sum-rate-plot", "figure"),
    "next_tick": Output("layer-clock", "max_intervals"),
}


@callback(output=_OUTPUTS, inputs=[Input("workspace", "data"), Input("layer-clock", "n_intervals")])
def show(data: object, tick: int) -> dict[str, Any]:
    workspace = read_workspace(data)
    scenario = workspace.scenario
    view = workspace.view
    users = workspace.shown_rows
    report, reason, pending = _ask_report(scenario, view.loss)
    if pending and ctx.triggered_id == "layer-clock":
        return update_only(_OUTPUTS, splits=reason, next_tick=next_tick(tick, pending))
    rates = rate_by_layers_figure(scenario, users, report) if report else blank_figure(reason)
    user_counts = ", ".join(map(str, view.equal_users))
    return {
        "loss_field": _field("loss", "Loss allowed", f"{view.loss:g}"),
        "splits": _splits(scenario, report) if report else reason,
        "rate_by_layers": rates,
        "ese_curves": layered_curves_figure(scenario, users),
        "count_field": _field("equal_users", "Numbers of users", user_counts),
        "sum_rate": sum_rate_figure(view.equal_users, scenario.modulation),
        "next_tick": next_tick(tick, pending),
    }


def _ask_report(scenario: Scenario, loss: float) -> Answer[LayerReport]:
    """The suggested layers: at once where that is quick, and else from the queue."""
    cost = scenario.vertices.size
    if scenario.fading:
        cost *= _FADING_COST
    elif scenario.users[0].channel:
        cost *= _MATRIX_COST
    if cost <= _QUICK_COST:
        return Answer(layer_report(scenario, loss))
    return ask_result(LayersJob, scenario, {"loss": loss})


def _field(key: str, label: str, text: str) -> list[Any]:
    return [
        html.Label(label, htmlFor=key),
        text_field(key, text, label, "set_view_from_text", key=key),
    ]


def _splits(scenario: Scenario, report: LayerReport) -> list[Any]:
    header = ["Split", "Layers", "Layers in all", "Sum rate", "Loss", "Spread"]
    table = html.Table(
        [
            html.Thead(html.Tr([*map(html.Th, header), html.Td()])),
            html.Tbody(
                [_row(scenario, _SPLIT_NAMES[key], split) for key, split in report.splits.items()]
            ),
        ],
        className="numbers",
    )
    return [table, html.Div(sentence(report.refusal), className="message error")]


def _row(scenario: Scenario, name: str, split: Split) -> html.Tr:
    layers = list(split.layers)
    differs = layers != [user.layers for user in scenario.users]
    cells: list[Any] = [
        html.Span(", ".join(map(str, layers)), className="split"),
        sum(layers),
        f"{split.sum_rate:.4f}",
        f"{max(scenario.sum_capacity() - split.sum_rate, 0):.4f}",
        f"{split.spread_db:.1f} dB",
        button("Use", f"Use this split: {name}", "use_layers", layers=layers) if differs else "",
    ]
    return html.Tr([html.Th(name, scope="row"), *map(html.Td, cells)])
