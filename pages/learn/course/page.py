"""The static course's one page. It holds a template for each entry of its menu."""

from html import escape
from string import Template

from dash import html
from dash.development.base_component import Component

from idma_core import __version__

from .. import parts
from ..lesson import Slider
from ..lessons import LESSONS, TITLES
from .libraries import STATIC
from .markup import Markup, to_html

_PAGES = TITLES | {"exercises": "All exercises", "glossary": "Glossary"}
_ADDRESS = "#lesson="


def index_page(solutions: parts.Solutions) -> str:
    """The text of index.html."""
    contents: dict[str, Component] = {name: _lesson(name, solutions) for name in LESSONS}
    contents["exercises"] = parts.worksheet(solutions)
    contents["glossary"] = parts.glossary()
    templates = [
        f'<template data-page="{name}">{to_html(content)}</template>'
        for name, content in contents.items()
    ]
    return Template((STATIC / "index.html").read_text(encoding="utf-8")).substitute(
        menu=to_html(parts.menu(_PAGES, chosen="", address=_ADDRESS)),
        templates="\n".join(templates),
        version=__version__,
    )


def _lesson(name: str, solutions: parts.Solutions) -> html.Div:
    plot = html.Div(html.Div(), id="lesson-plot", className="plot")
    halves = [
        parts.words_card(name, [parts.next_link(_PAGES, name, _ADDRESS)], solutions),
        parts.stage_card(name, plot, _slider(LESSONS[name].slider), tools=None, starts=True),
    ]
    return html.Div(halves, className="lesson")


def _slider(control: Slider) -> html.Div:
    """The browser's own slider, over its labels."""
    field = Markup(
        f'<input type="range" id="lesson-slider" min="{control.low}" max="{control.high}" '
        f'step="{control.step}" value="{control.start}" aria-label="{escape(control.label)}">'
    )
    marks = [html.Span(html.Span(label)) for label in control.marks().values()]
    return html.Div([field, html.Div(marks, className="marks")])
