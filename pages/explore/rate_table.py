"""The table of rates, under a bar whose length no path can change."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dash import html

from idma_core.scenario import Scenario
from idma_core.theory.arrays import Floats

from ..figures.theme import PIN_NAMES, user_colour
from ..widgets.symbols import user_mark


def rate_table(scenario: Scenario, users: range, pin_rates: Sequence[Floats]) -> list[Any]:
    rates = scenario.gaussian_rates()
    pins = {f"Pin {name}": pin for name, pin in zip(PIN_NAMES, pin_rates, strict=False)}
    columns = {
        "Gaussian": rates,
        **pins,
        scenario.modulation.upper(): scenario.constellation_rates(),
    }
    if not pins and all(user.code for user in scenario.users):
        columns["Code"] = scenario.code_rates()
    values = np.column_stack(list(columns.values()))
    style = ".4f" if rates.sum() >= 0.01 * len(rates) else ".2e"

    def row(name: Any, numbers: Floats, **options: Any) -> html.Tr:
        cells = [html.Td(format(number, style)) for number in numbers]
        return html.Tr([html.Th(name, scope="row"), *cells], **options)

    rows = [row(user_mark(k), values[k]) for k in users]
    if len(users) < len(rates):
        rows.append(row("Others", np.delete(values, users, axis=0).sum(axis=0)))
    table = html.Table(
        [
            html.Thead(html.Tr([html.Th("User"), *map(html.Th, columns)])),
            html.Tbody(rows),
            html.Tfoot(row("Sum", values.sum(axis=0))),
        ],
        className="numbers",
    )
    return [*(_sum_bar(name, shares) for name, shares in {"Path": rates, **pins}.items()), table]


def _sum_bar(name: str, rates: Floats) -> html.Div:
    ends = 100 * np.cumsum(rates) / rates.sum()
    stops = ", ".join(f"{user_colour(k)} 0 {end:.2f}%" for k, end in enumerate(ends))
    bar = html.Div(style={"background": f"linear-gradient(to right, {stops})"})
    return html.Div([html.Span(name), bar, html.B(f"{rates.sum():.5g}")], className="sum-bar")
