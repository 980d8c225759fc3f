"""Layers: how many does each user need, when one QPSK symbol cannot carry its rate?"""

from typing import Any

from dash import Input, Output, callback, html

from idma_core import InputError, Scenario
from idma_core.theory import equal_power_split, fewest_layers, layer_spread_db

from .figures.layers import layered_curves_figure, rate_by_layers_figure, sum_rate_figure
from .widgets.card import card, graph
from .widgets.controls import button, group, sentence, text_field
from .workspace import read_workspace

_SPLIT_HINT = (
    "Loss: how far the sum rate falls short of the Gaussian one. Spread: the strongest layer's "
    "power over the weakest's. Rates are in bits per channel use. New layers need new codes, "
    "since each layer carries a codeword: design them on the Match page."
)


def layout(**_query: str) -> html.Div:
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
            hint="Dots: the present layers. Layers do not change the Gaussian rate.",
        ),
        card(
            "ESE curves",
            graph("layer-curve-plot"),
            hint="Grey, from the right: with 1, 2, 4 and 8 layers. A user's own layers "
            "interfere, so its curve moves to a lower ρ, where a binary code loses less.",
        ),
        card(
            "Sum rate of K equal users",
            group("counts", html.Div(id="count-field", className="labelled")),
            graph("sum-rate-plot"),
            hint="One antenna, on the straight path. K users equal one user with K layers.",
        ),
    ]
    return html.Div(cards, className="layers")


@callback(
    Output("loss-field", "children"),
    Output("split-table", "children"),
    Output("layer-rate-plot", "figure"),
    Output("layer-curve-plot", "figure"),
    Output("count-field", "children"),
    Output("sum-rate-plot", "figure"),
    Input("workspace", "data"),
)
def show(data: object) -> list[Any]:
    workspace = read_workspace(data)
    scenario, view, users = workspace.scenario, workspace.view, workspace.shown_rows
    return [
        _field("loss", "Loss allowed", f"{view.loss:g}"),
        _splits(scenario, view.loss),
        rate_by_layers_figure(scenario, users),
        layered_curves_figure(scenario, users),
        _field("equal_users", "Numbers of users", ", ".join(map(str, view.equal_users))),
        sum_rate_figure(view.equal_users, scenario.modulation),
    ]


def _field(key: str, label: str, text: str) -> list[Any]:
    return [html.Label(label, htmlFor=key), text_field(key, text, label, "type_view", key=key)]


def _splits(scenario: Scenario, loss: float) -> list[Any]:
    channel, remark = scenario.channel(), None
    splits = {
        "Present": [user.layers for user in scenario.users],
        "Equal power": equal_power_split(channel),
    }
    try:
        splits["Fewest within the loss"] = fewest_layers(channel, scenario.vertices, loss)
    except InputError as error:
        remark = sentence(error.message)
    header = ["Split", "Layers", "In all", "Sum rate", "Loss", "Spread"]
    table = html.Table(
        [
            html.Thead(html.Tr([*map(html.Th, header), html.Td()])),
            html.Tbody([_row(scenario, name, split) for name, split in splits.items()]),
        ],
        className="numbers",
    )
    return [table, html.Div(remark, className="message error")]


def _row(scenario: Scenario, name: str, split: list[int]) -> html.Tr:
    changed = scenario.with_layers(split)
    rate = changed.constellation_rates().sum()
    cells: list[Any] = [
        html.Span(", ".join(map(str, split)), className="split"),
        sum(split),
        f"{rate:.4f}",
        f"{max(changed.sum_capacity() - rate, 0):.4f}",
        f"{layer_spread_db(changed.channel()):.1f} dB",
        button("Use", f"Use this split: {name}", "use_layers", layers=split)
        if changed != scenario
        else "",
    ]
    return html.Tr([html.Th(name, scope="row"), *map(html.Td, cells)])
