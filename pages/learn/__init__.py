"""Learn: why does it work? Short lessons on live plots, and the paper's results recomputed."""

from typing import Any

from dash import dcc, get_relative_path, html

from . import lesson_view, paper_view
from .lessons import LESSONS


def layout(lesson: str = "1", at: str = "", figure: str = "2", **_query: str) -> html.Div:
    """`?lesson=` takes a number with the slider `at` a value, or `paper` with a `figure`."""
    titles = {str(i): f"{i}. {item.title}" for i, item in enumerate(LESSONS, 1)}
    titles["paper"] = "The paper, recomputed"
    chosen = lesson if isinstance(lesson, str) and lesson in titles else "1"
    links = [
        dcc.Link(
            title,
            href=f"{get_relative_path('/learn')}?lesson={key}",
            className="current" if key == chosen else "",
        )
        for key, title in titles.items()
    ]
    named: dict[str, Any] = {"aria-label": "Lessons"}
    content = (
        paper_view.layout(figure) if chosen == "paper" else lesson_view.layout(int(chosen) - 1, at)
    )
    return html.Div([html.Nav(links, **named), content], className="learn")
