"""`plot`: the dashboard's Plotly figures, redrawn for a paper or on the caller's axes."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np

from .errors import InputError
from .plotting.catalogue import Subject, named_figure
from .plotting.error_rates import Style
from .plotting.export import check_columns, figure_file
from .plotting.for_print import sheet_of
from .saving import write_file

_SCREEN_DPI = 150


def plot(
    *subjects: Subject,
    figure: str | None = None,
    file: str | Path | None = None,
    ax: Any = None,
    columns: Literal[1, 2] = 1,
    rate: Literal["ber", "bler", "fer"] = "ber",
    axis: Literal["snr", "user_snr", "ebn0"] = "snr",
    intervals: bool = True,
    users: bool = False,
    labels: Sequence[str] = (),
) -> Any:
    """Draw any results, a `Scenario`'s EXIT curves, or `load`'s rows.

    `figure` chooses another of those in docs/figures.md, such as "tunnels" or "region". With a
    `file` (.pdf, .svg, .png, or .tex for pgfplots) it is saved, one or two `columns` wide. With
    `ax`, matplotlib axes or one for each panel, it is drawn there in the caller's style, and those
    are returned. With neither, it returns a new pyplot figure, which a notebook shows.

    Error rates are those of bits, blocks or frames (`rate`), against the `axis`, with 95%
    `intervals`, and perhaps with a curve for each of the `users`. `labels` name the runs.

    >>> from matplotlib.figure import Figure
    >>> from idma_core import load_preset
    >>> axes = plot(load_preset("two-users"), figure="region", ax=Figure().add_subplot())
    >>> [text.get_text() for text in axes.get_legend().texts]
    ['Capacity region', 'Dominant face', 'Rates of the path']
    """
    style = Style(rate=rate, axis=axis, intervals=intervals, users=users)
    plotly_figure = named_figure(subjects, figure, style, labels)
    if file is not None:
        file_format = Path(file).suffix.lower().lstrip(".")
        write_file(file, figure_file(plotly_figure, file_format, columns))
        if ax is None:
            return None
    from .plotting.on_axes import STYLE, fill_axes, fill_figure  # loads matplotlib

    sheet = sheet_of(plotly_figure)  # its panels and legend
    if ax is None:
        from matplotlib import pyplot

        with pyplot.rc_context(STYLE):
            pyplot_figure = pyplot.figure(dpi=_SCREEN_DPI)
            fill_figure(pyplot_figure, sheet, check_columns(columns))
        return pyplot_figure
    axes = np.ravel(ax).tolist()
    if len(axes) != len(sheet.panels):
        raise InputError("ax", f"must be {len(sheet.panels)} axes, one for each panel")
    fill_axes(axes, sheet)
    return ax
