"""Learn: what is IDMA, and why does it work? Lessons on live plots, and the paper recomputed."""

from typing import Any

from dash import dcc, get_relative_path, html

from ..glossary import GLOSSARY
from . import lesson_view, paper_view
from .lessons import LESSONS, NUMBERED


def layout(lesson: str = "", at: str = "", figure: str = "2", **_query: str) -> html.Div:
    """The page for an address with `?lesson=`.

    That is a lesson's name, with its slider `at` a value; `paper`, with a `figure`; or `glossary`.
    """
    titles = {name: f"{i}. {LESSONS[name].title}" for i, name in enumerate(LESSONS, 1)}
    titles |= {"paper": "The paper, recomputed", "glossary": "Glossary"}
    names = list(titles)
    chosen = NUMBERED.get(str(lesson), str(lesson))
    if chosen not in names:
        chosen = names[0]
    links = [
        dcc.Link(title, href=_address(name), className="current" if name == chosen else "")
        for name, title in titles.items()
    ]
    if chosen in LESSONS:
        following = names[names.index(chosen) + 1]
        unnumbered_title = titles[following].split(". ")[-1]
        onward = dcc.Link(f"Next: {unnumbered_title} →", href=_address(following))
        content: Any = lesson_view.layout(chosen, at, onward)
    elif chosen == "paper":
        content = paper_view.layout(figure)
    else:
        content = _glossary()
    aria: dict[str, Any] = {"aria-label": "Lessons"}
    return html.Div([html.Nav(links, **aria), content], className="learn")


def _address(name: str) -> str:
    return f"{get_relative_path('/learn')}?lesson={name}"


def _glossary() -> html.Section:
    entries = [html.Div([html.Dt(term), html.Dd(meaning)]) for term, meaning in GLOSSARY.items()]
    return html.Section([html.H2("Glossary"), html.Dl(entries)], className="card glossary")
