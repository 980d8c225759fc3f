"""The table of rates, under a bar whose length no path can change.

The path is the polyline that the users' MSEs follow from all ones to all zeros. It sets each user's
share of the sum rate, but not the sum. Pins are paths that are kept for comparison. Each of the
workspace's `shown_rows` is a `range`: one user, or several equal ones.
"""

from typing import Any

import numpy as np
from dash import html

from idma_core.plotting.theme import PIN_NAMES, user_colour
from idma_core.theory import Floats

from ..glossary import explained
from ..widgets.symbols import user_mark
from ..workspace import Workspace

_SMALL_RATE = 0.01  # under this mean rate, four decimals would show too few digits


def rate_cells(workspace: Workspace) -> tuple[list[str], list[list[str]]]:
    """The columns' names, and rows for the users shown, the others if any, and the sum."""
    scenario = workspace.scenario
    rates = scenario.gaussian_rates()
    columns = {"Achievable rate": rates, **_pins(workspace)}
    columns[f"With {scenario.modulation.upper()}"] = scenario.constellation_rates()
    if not workspace.pins and all(user.code for user in scenario.users):
        columns["Spectral efficiency"] = scenario.code_rates()
    values = np.column_stack(list(columns.values()))
    listed = [k for row in workspace.shown_rows for k in row]
    rows = list(values[workspace.shown_users])
    if len(listed) < len(rates):
        rows.append(np.delete(values, listed, axis=0).sum(axis=0))
    rows.append(values.sum(axis=0))
    style = ".4f" if rates.sum() >= _SMALL_RATE * len(rates) else ".2e"
    return list(columns), [[format(number, style) for number in row] for row in rows]


def shares_gradient(rates: Floats) -> str:
    """A CSS gradient in which each user's colour takes its share of the sum rate."""
    ends = 100 * np.cumsum(rates) / rates.sum()
    stops = ", ".join(f"{user_colour(k)} 0 {end:.2f}%" for k, end in enumerate(ends))
    return f"linear-gradient(to right, {stops})"


def rate_table(workspace: Workspace) -> list[Any]:
    names, (*body, total) = rate_cells(workspace)
    marks: list[Any] = [
        [user_mark(users), ", each" if len(users) > 1 else ""] for users in workspace.shown_rows
    ]
    marks.append("Others")  # used only if the body has a row for the users that are not shown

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
    """The users' rates along each pinned path, by the pin's name."""
    return {f"Pin {name}": pin for name, pin in zip(PIN_NAMES, workspace.pin_rates, strict=False)}


def _sum_bar(name: str, rates: Floats) -> html.Div:
    bar = html.Div(style={"background": shares_gradient(rates)})
    return html.Div([html.Span(name), bar, html.B(f"{rates.sum():.5g}")], className="sum-bar")
