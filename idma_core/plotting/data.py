"""A figure's data as CSV: the columns of each named trace, side by side.

`layout.meta.columns` names the coordinates. Traces without a name are decoration.
"""

import html
import re
from typing import Annotated, Any

from pydantic import BaseModel, Field, ValidationError

from ..errors import InputError
from ..formats import format_csv

Values = Annotated[list[float | None], Field(max_length=50_000)]


class _Bars(BaseModel):
    array: Values = []
    arrayminus: Values = []


class _Trace(BaseModel):
    name: str = ""
    x: Values = []
    y: Values = []
    z: (
        Values
        | Annotated[list[Annotated[list[float], Field(max_length=250)]], Field(max_length=250)]
    ) = []
    error_y: _Bars = _Bars()


class _Plot(BaseModel):
    traces: Annotated[list[_Trace], Field(max_length=300)]
    columns: list[str] = []


def figure_csv(data: Any) -> str:
    """`data` is what assets/export.js sends."""
    try:
        plot = _Plot.model_validate(data)
    except ValidationError:
        raise InputError("", "this plot has no data to save yet") from None
    x, y, z = [*plot.columns, *"xyz"[len(plot.columns) :]][:3]
    columns: dict[str, Any] = {}
    for trace in plot.traces:
        name = html.unescape(re.sub("<[^<>]*>", "", trace.name[:200]))
        while f"{name} {x}" in columns:
            name += " again"
        own = _cells(trace.z) if trace.z and not trace.x else {x: trace.x, y: trace.y, z: trace.z}
        bars = {"plus": trace.error_y.array, "minus": trace.error_y.arrayminus}
        columns |= {
            f"{name} {key}": values for key, values in (own | bars).items() if values and trace.name
        }
    if not columns:
        raise InputError("", "this plot has no data to save yet")
    if len(columns) * max(map(len, columns.values())) > 2_000_000:
        raise InputError("", "this plot has too much data for one table")
    return format_csv(columns)


def _cells(grid: Any) -> dict[str, Any]:
    rows = [row for row in grid if isinstance(row, list)]
    found = [(j, i, value) for i, row in enumerate(rows) for j, value in enumerate(row) if value]
    return {name: [cell[i] for cell in found] for i, name in enumerate(("column", "row", "count"))}
