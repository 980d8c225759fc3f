"""A figure's data as CSV: the columns of each named trace, side by side.

`layout.meta.columns` names the coordinates. Traces without a name are decoration.
"""

import html
import re
from typing import Annotated, Any

from pydantic import BaseModel, Field, ValidationError

from ..errors import InputError
from ..formats import format_csv
from .schema import ErrorBars, Grid, Numbers

# The `meta` of a trace whose y values only put its marks on the axis, and so are no data.
ON_THE_AXIS = "on the axis"
_MOST_CELLS = 2_000_000
_LONGEST_NAME = 200


class _Trace(BaseModel):
    name: str = ""
    meta: Any = None
    x: Numbers = []
    y: Numbers = []
    z: Numbers | Grid = []
    error_y: ErrorBars = ErrorBars()


class _Plot(BaseModel):
    traces: Annotated[list[_Trace], Field(max_length=300)]
    columns: list[str] = []


def figure_csv(data: Any) -> str:
    """Return the CSV of a plot's `traces` and `columns`, as assets/export.js sends them."""
    try:
        plot = _Plot.model_validate(data)
    except ValidationError:
        raise InputError("", "this plot has no data to save yet") from None
    x_name, y_name, z_name = plot.columns[:3] + ["x", "y", "z"][len(plot.columns) :]
    columns: dict[str, Any] = {}
    for trace in plot.traces:
        if not trace.name:
            continue
        name = html.unescape(re.sub("<[^<>]*>", "", trace.name[:_LONGEST_NAME]))
        while f"{name} {x_name}" in columns:
            name += " again"
        if trace.z and not trace.x:
            series = _heatmap_columns(trace.z)
        elif trace.meta == ON_THE_AXIS:
            series = {x_name: trace.x}
        else:
            series = {x_name: trace.x, y_name: trace.y, z_name: trace.z}
        series |= {"plus": trace.error_y.array, "minus": trace.error_y.arrayminus}
        columns |= {f"{name} {key}": values for key, values in series.items() if values}
    if not columns:
        raise InputError("", "this plot has no data to save yet")
    if len(columns) * max(map(len, columns.values())) > _MOST_CELLS:
        raise InputError("", "this plot has too much data for one table")
    return format_csv(columns)


def _heatmap_columns(grid: Any) -> dict[str, Any]:
    """Return the column, the row and the count of each cell that is not 0."""
    columns: dict[str, list[float]] = {"column": [], "row": [], "count": []}
    rows = [row for row in grid if isinstance(row, list)]
    for i, row in enumerate(rows):
        for j, count in enumerate(row):
            if count:
                columns["column"].append(j)
                columns["row"].append(i)
                columns["count"].append(count)
    return columns
