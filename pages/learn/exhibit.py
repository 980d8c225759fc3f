"""A figure or table of the paper as we compute it, and a table of the printed numbers and ours."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from dash import html

from idma_core.plotting.theme import Figure


class Quantity(NamedTuple):
    """A number in the paper and ours. `printed` is `None` where the paper only draws it."""

    name: str
    printed: float | None
    ours: float | str


class Exhibit(NamedTuple):
    """Plots and numbers, with a remark. Our numbers are shown to `digits` decimals.

    `pending` says that more results will come, and `progress` has a line for each run.
    """

    figures: Sequence[Figure]
    rows: Sequence[Quantity]
    remark: str
    digits: int = 4
    pending: bool = False
    progress: Sequence[str] = ()


def comparison(exhibit: Exhibit) -> list[Any]:
    """The exhibit's remark, its table of the paper's numbers and ours, and its runs' progress."""
    header = html.Tr([html.Th(name) for name in ("Quantity", "Paper", "Ours", "Difference")])
    rows = [
        html.Tr([html.Th(row.name, scope="row"), *map(html.Td, _cells(row, exhibit.digits))])
        for row in exhibit.rows
    ]
    table = html.Table([html.Thead(header), html.Tbody(rows)], className="numbers")
    return [
        html.P(exhibit.remark),
        table if rows else None,
        html.Ul(list(map(html.Li, exhibit.progress))),
    ]


def _cells(quantity: Quantity, digits: int) -> list[str]:
    """The paper's value, ours, and their difference."""
    _, printed, ours = quantity
    printed_text = "–" if printed is None else f"{printed:g}"
    if isinstance(ours, str):
        return [printed_text, ours, "–"]
    difference = "–"
    if printed is not None:
        rounded = round(ours - printed, digits) + 0  # adding 0 turns −0.0 into 0.0
        difference = f"{rounded:+.{digits}f}"
    return [printed_text, f"{ours:.{digits}f}", difference]
