"""Symbols and user marks in page text."""

from dash import html

from idma_core.crowds import as_rows, user_numbers
from idma_core.plotting.theme import user_colour


def subscript(symbol: str, index: object) -> html.Span:
    return html.Span([html.I(symbol), html.Sub(str(index))])


def user_mark(user: int | range) -> html.Span:
    """A dot in the user's colour, and its number, such as `3` or `1–32`.

    `user` counts from 0, and a range is a group of equal users.
    """
    (row,) = as_rows([user])
    dot = html.Span(className="dot", style={"background": user_colour(row.start)})
    return html.Span([dot, user_numbers(row)], className="user-mark")
