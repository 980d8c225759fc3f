"""Simulate: does it decode at finite length, and does the decoder follow the path?"""

from dash import html

from . import curve, estimate, form, record, runs, trajectory


def layout(run: str | None = None, **_query: str) -> html.Div:
    """The page. `?run=ID` in its address opens that run, whoever queued it."""
    columns = [
        [form.layout(), runs.layout(run)],
        [*curve.layout(), estimate.layout(), trajectory.layout(), record.layout()],
    ]
    return html.Div(
        [html.Div(cards, className="column") for cards in columns], className="simulate"
    )
