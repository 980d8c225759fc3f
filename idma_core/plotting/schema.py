"""The part of Plotly's schema that can be redrawn for publication.

A figure that a browser sends for export is checked against it. The bounds only keep absurd input
out.
"""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, Field, StringConstraints

Text = Annotated[str, StringConstraints(max_length=400)]
Size = Annotated[float, Field(ge=-1000, le=1000)]  # a width, a shift or a share of the figure
Coordinate = Annotated[float, Field(ge=-1e12, le=1e12)]
MAX_GRID_SIDE = 250  # cells of a heatmap


def _as_list(values: Any) -> Any:
    return values.tolist() if hasattr(values, "tolist") else values


_listed = BeforeValidator(_as_list)  # a figure from Python may hold numpy's arrays
Values = Annotated[list[float | Text | None], Field(max_length=50_000), _listed]
Numbers = Annotated[list[float | None], Field(max_length=50_000), _listed]
GridRow = Annotated[list[float], Field(max_length=MAX_GRID_SIDE)]
Grid = Annotated[list[GridRow], Field(max_length=MAX_GRID_SIDE)]


class Line(BaseModel):
    color: Text = "#000000"
    width: Size = 1.0
    dash: Text = "solid"
    shape: Text = "linear"


class Marker(BaseModel):
    color: Text | Annotated[list[Text], Field(min_length=1, max_length=256)] = "#000000"
    size: Size = 6.0
    symbol: Text | Annotated[list[Text], Field(min_length=1, max_length=256)] = "circle"


class ErrorBars(BaseModel):
    array: Numbers = []
    arrayminus: Numbers = []


class Trace(BaseModel):
    """One of Plotly's traces. An export's legend lists its `legendgroup`, or else its `name`."""

    type: Text = "scatter"
    mode: Text = ""
    name: Text = ""
    legendgroup: Text = ""
    visible: bool | Text = True
    x: Values = []
    y: Numbers = []
    z: Grid = []
    dx: Coordinate = 1.0
    xaxis: Text = "x"
    yaxis: Text = "y"
    line: Line = Line()
    marker: Marker = Marker()
    error_y: ErrorBars = ErrorBars()
    fill: Text = ""
    fillcolor: Text = "#dddddd"
    fillpattern: dict[str, Any] | None = None
    width: Size = 0.8
    text: Text | Annotated[list[Text], Field(max_length=2000)] = []
    textposition: Text | Annotated[list[Text], Field(max_length=2000)] = "middle center"


class Title(BaseModel):
    text: Text = ""


class Axis(BaseModel):
    title: Title = Title()
    type: Text = "linear"
    visible: bool = True
    showgrid: bool = True
    range: Annotated[tuple[Coordinate, Coordinate] | None, _listed] = None
    rangemode: Text = ""
    domain: tuple[Size, Size] = (0, 1)
    dtick: Coordinate | Text | None = None
    tickvals: Annotated[list[Coordinate], Field(max_length=100)] = []
    ticktext: Annotated[list[Text | int], Field(max_length=100)] = []
    categoryarray: Annotated[list[Text], Field(max_length=1000)] = []
    scaleanchor: Text = ""


class Annotation(BaseModel):
    text: Text = ""
    x: Coordinate = 0.0
    y: Coordinate = 0.0
    xref: Text = "x"
    yref: Text = "y"
    xshift: Size = 0.0
    yshift: Size = 0.0


class Rule(BaseModel):
    """A vertical line through the plot."""

    x0: Coordinate
    line: Line = Line()


class Plot(BaseModel):
    """A figure's traces and layout. `axes` holds the layout's `xaxis`, `yaxis2` and so on."""

    data: Annotated[list[Trace], Field(max_length=400)]
    axes: Annotated[dict[str, Axis], Field(max_length=16)]
    annotations: Annotated[list[Annotation], Field(max_length=40)] = []
    shapes: Annotated[list[Rule], Field(max_length=10)] = []
    title: Title = Title()
