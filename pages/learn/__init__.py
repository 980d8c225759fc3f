"""Learn: what is IDMA, and why does it work? Lessons on live plots, and the paper recomputed."""

from typing import Any

from dash import get_relative_path, html

from . import exercise_view, lesson_view, paper_view, parts
from .lessons import LESSONS, NUMBERED, TITLES

_PAGES = TITLES | {
    "paper": "The paper, recomputed",
    "exercises": "Print and hand out",
    "glossary": "Glossary",
}


def layout(lesson: str = "", at: str = "", figure: str = "2", **_query: str) -> html.Div:
    """The page for an address with `?lesson=`.

    That is a lesson's name, with its slider `at` a value; `paper`, with a `figure`; `exercises`;
    or `glossary`.
    """
    chosen = NUMBERED.get(str(lesson), str(lesson))  # some links give a lesson's number
    if chosen not in _PAGES:
        chosen = next(iter(LESSONS))
    address = f"{get_relative_path('/learn')}?lesson="
    if chosen in LESSONS:
        content: Any = lesson_view.layout(chosen, at, parts.next_link(_PAGES, chosen, address))
    elif chosen == "paper":
        content = paper_view.layout(figure)
    elif chosen == "exercises":
        content = exercise_view.layout()
    else:
        content = parts.glossary()
    return html.Div([parts.menu(_PAGES, chosen, address), content], className="learn")
