"""What a figure for print is made of. matplotlib and pgfplots both draw these."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

Colour = tuple[float, float, float]  # red, green and blue, from 0 to 1
Dash = tuple[float, ...]  # points on and off; empty for a solid line

COLUMN_INCHES = {1: 3.5, 2: 7.16}  # as in the IEEE's journals
TEXT_POINTS = 8.0


class Look(NamedTuple):
    """How a series is drawn. Sizes are in points.

    A `width` of 0 draws no line. `marker` is one of Plotly's symbols. `hatch` numbers the pattern
    of a fill, with 0 for none.
    """

    colour: Colour
    width: float = 0.0
    dash: Dash = ()
    marker: str = ""
    size: float = 0.0
    hollow: bool = False
    fill: Colour | None = None
    hatch: int = 0


@dataclass
class Series:
    """The points of a line, an area or some bars, and their `label` in the legend.

    NaN breaks a line. Every `step`th point has a marker. `errors` has two rows: the lengths of the
    error bars below, and above.
    """

    kind: Literal["line", "area", "bars"]
    x: np.ndarray
    y: np.ndarray
    look: Look
    label: str = ""
    step: int = 1
    bar_width: float = 0.8
    errors: np.ndarray | None = None


class Label(NamedTuple):
    """A text beside a point. `side` says where: −1, 0 or 1 to the right of it, and up."""

    text: str
    x: float
    y: float
    side: tuple[int, int] = (0, 0)


class Scale(NamedTuple):
    """An axis. `ticks` are (place, text), and are left to the renderer if empty."""

    title: str
    limits: tuple[float, float]
    logarithmic: bool = False
    ticks: tuple[tuple[float, str], ...] = ()
    visible: bool = True
    grid: bool = True


@dataclass
class Panel:
    """A pair of axes and what is drawn on them. If `equal`, both have the same unit length."""

    x: Scale
    y: Scale
    title: str = ""
    series: list[Series] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    equal: bool = False


class Sheet(NamedTuple):
    """A whole figure. Texts are in Plotly's markup. `legend` has one series for each entry."""

    panels: list[Panel]
    legend: list[Series]

    def across(self, columns: int) -> int:
        """Return how many panels stand side by side, in one or two `columns` of a paper."""
        count = len(self.panels)
        if columns == 2:
            return count if count <= 4 else 3
        is_crowded = any(len(panel.x.ticks) > 6 for panel in self.panels)
        return 2 if count in (2, 4, 5, 6) and self.shares_y and not is_crowded else 1

    @property
    def shares_y(self) -> bool:
        return len({panel.y for panel in self.panels}) == 1

    def panel_inches(self, columns: int) -> float:
        """Return the height of a panel's axes. The heights were chosen by trial."""
        if len(self.panels) == 1:
            return 2.1 if columns == 1 else 3.0
        if columns == 2:
            return 1.7
        return 1.35 if self.across(columns) == 2 else 1.0
