"""Simulate: does it decode at finite length?"""

from dash import html

from . import form, runs


def layout(**_query: str) -> html.Div:
    columns = [[form.layout(), runs.list_layout()], runs.result_layout()]
    return html.Div(
        [html.Div(cards, className="column") for cards in columns], className="simulate"
    )
