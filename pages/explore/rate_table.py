"""The table of rates, under a bar whose length no path can change."""

from typing import Any

import numpy as np
from dash import html

from idma_core.plotting.theme import PIN_NAMES, user_colour
from idma_core.theory import Floats

from ..glossary import explained
from ..widgets.symbols import user_mark
from ..workspace import Workspace


def rate_cells(workspace: Workspace) -> tuple[list[str], list[list[str]]]:
    """The columns' names, and rows for the users shown, the others if any, and the sum."""
    scenario, users = workspace.scenario, workspace.shown_users
    rates = scenario.gaussian_rates()
    columns = {"Path allows": rates, **_pins(workspace)}
    columns[f"With {scenario.modulation.upper()}"] = scenario.constellation_rates()
    if not workspace.pins and all(user.code for user in scenario.users):
        columns["Code carries"] = scenario.code_rates()
    values = np.column_stack(list(columns.values()))
    listed = [k for row in workspace.shown_rows for k in row]
    others = [np.delete(values, listed, axis=0).sum(axis=0)] if len(listed) < len(rates) else []
    style = ".4f" if rates.sum() >= 0.01 * len(rates) else ".2e"
    rows = [*values[users], *others, values.sum(axis=0)]
    return list(columns), [[format(number, style) for number in row] for row in rows]


def shares_gradient(rates: Floats) -> str:
    ends = 100 * np.cumsum(rates) / rates.sum()
    stops = ", ".join(f"{user_colour(k)} 0 {end:.2f}%" for k, end in enumerate(ends))
    return f"linear-gradient(to right, {stops})"


def rate_table(workspace: Workspace) -> list[Any]:
    names, (*body, total) = rate_cells(workspace)
    each = [[user_mark(row), ", each" * (len(row) > 1)] for row in workspace.shown_rows]
    marks = [*each, "Others"]

    def row(name: Any, cells: list[str]) -> html.Tr:
        return html.Tr([html.Th(name, scope="row"), *map(html.Td, cells)])

    table = html.Table(
        [
            html.Thead(html.Tr([html.Th("User"), *map(html.Th, map(explained, names))])),
            html.Tbody(list(map(row, marks, body))),
            html.Tfoot(row("Sum", total)),
        ],
        className="numbers",
    )
    bars = {"Shares": workspace.scenario.gaussian_rates(), **_pins(workspace)}
    return [*(_sum_bar(name, rates) for name, rates in bars.items()), table]


def _pins(workspace: Workspace) -> dict[str, Floats]:
    return {f"Pin {name}": pin for name, pin in zip(PIN_NAMES, workspace.pin_rates, strict=False)}


def _sum_bar(name: str, rates: Floats) -> html.Div:
    bar = html.Div(style={"background": shares_gradient(rates)})
    return html.Div([html.Span(name), bar, html.B(f"{rates.sum():.5g}")], className="sum-bar")
