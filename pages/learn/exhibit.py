"""A figure or table of the paper as we compute it, and the table that sets it beside the print."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from dash import html

from idma_core.plotting.theme import Figure


class Figures(NamedTuple):
    """One quantity. `printed` is `None` where the paper draws it and gives no number."""

    name: str
    printed: float | None
    ours: float | str


class Exhibit(NamedTuple):
    figures: Sequence[Figure]
    rows: Sequence[Figures]
    remark: str
    digits: int = 4
    pending: bool = False
    progress: Sequence[str] = ()


def comparison(exhibit: Exhibit) -> list[Any]:
    def cells(printed: float | None, ours: float | str) -> list[str]:
        shown = ours if isinstance(ours, str) else f"{ours:.{exhibit.digits}f}"
        if printed is None or isinstance(ours, str):
            return ["–" if printed is None else f"{printed:g}", shown, "–"]
        return [
            f"{printed:g}",
            shown,
            f"{round(ours - printed, exhibit.digits) + 0:+.{exhibit.digits}f}",
        ]

    header = html.Tr([html.Th(name) for name in ("Quantity", "Paper", "Ours", "Difference")])
    rows = [
        html.Tr([html.Th(row.name, scope="row"), *map(html.Td, cells(row.printed, row.ours))])
        for row in exhibit.rows
    ]
    table = html.Table([html.Thead(header), html.Tbody(rows)], className="numbers")
    return [
        html.P(exhibit.remark),
        table if rows else None,
        html.Ul(list(map(html.Li, exhibit.progress))),
    ]
