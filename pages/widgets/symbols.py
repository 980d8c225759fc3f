"""Symbols and user marks in page text."""

from dash import html

from ..figures.theme import user_colour

CARRIED = "Code: its code rate × bits a symbol × layers × antennas."


def subscript(symbol: str, index: object) -> html.Span:
    return html.Span([html.I(symbol), html.Sub(str(index))])


def user_mark(user: int) -> html.Span:
    """The user's number beside a dot of its colour."""
    dot = html.Span(className="dot", style={"background": user_colour(user)})
    return html.Span([dot, str(user + 1)], className="user-mark")
