"""A figure as a file for a paper."""

from typing import Any

from ..errors import InputError, quote
from .for_print import sheet_of
from .marks import COLUMN_INCHES
from .pgfplots import pgfplots_source

FORMS = ("pdf", "svg", "png", "tex")


def check_columns(columns: object) -> int:
    if not isinstance(columns, int) or columns not in COLUMN_INCHES:
        raise InputError("columns", f"must be 1 or 2, not {quote(columns)}")
    return columns


def figure_file(figure: Any, form: object, columns: object = 1) -> bytes:
    """Return a figure as a file of that `form`, one or two `columns` of a paper wide.

    All three may come from a browser, so each is checked.
    """
    from .on_axes import legend_columns, render  # matplotlib takes half a second to import

    if not isinstance(form, str) or form not in FORMS:
        raise InputError("file", f"must end in .pdf, .svg, .png or .tex, not {quote(form)}")
    sheet = sheet_of(figure)  # its panels and legend, restyled for print
    paper_columns = check_columns(columns)
    if form == "tex":
        return pgfplots_source(sheet, paper_columns, legend_columns(sheet, paper_columns)).encode()
    return render(sheet, form, paper_columns)
