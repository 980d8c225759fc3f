"""Learn: what is IDMA, and why does it work? Lessons on live plots, and the paper recomputed."""

from typing import Any

from dash import dcc, get_relative_path, html

from ..glossary import GLOSSARY
from . import lesson_view, paper_view
from .lessons import LESSONS, NUMBERED


def layout(lesson: str = "", at: str = "", figure: str = "2", **_query: str) -> html.Div:
    """`?lesson=` is a name with the slider `at` a value, `paper` with a `figure`, or `glossary`."""
    titles = {name: f"{i}. {own.title}" for i, (name, own) in enumerate(LESSONS.items(), 1)}
    titles |= {"paper": "The paper, recomputed", "glossary": "Glossary"}
    chosen = NUMBERED.get(str(lesson), str(lesson))
    chosen = chosen if chosen in titles else next(iter(titles))
    links = [
        dcc.Link(title, href=_address(name), className="current" * (name == chosen))
        for name, title in titles.items()
    ]
    if chosen in LESSONS:
        after = [*titles][[*titles].index(chosen) + 1]
        onward = dcc.Link(f"Next: {titles[after].split('. ')[-1]} →", href=_address(after))
        content: Any = lesson_view.layout(chosen, at, onward)
    else:
        content = paper_view.layout(figure) if chosen == "paper" else _glossary()
    named: dict[str, Any] = {"aria-label": "Lessons"}
    return html.Div([html.Nav(links, **named), content], className="learn")


def _address(name: str) -> str:
    return f"{get_relative_path('/learn')}?lesson={name}"


def _glossary() -> html.Section:
    entries = [html.Div([html.Dt(term), html.Dd(meaning)]) for term, meaning in GLOSSARY.items()]
    return html.Section([html.H2("Glossary"), html.Dl(entries)], className="card glossary")
