"""Writes the Dash components of the Learn page as plain HTML, for lessons that need no server."""

import re
from html import escape
from typing import Any

import dash_mantine_components as dmc
from dash import dcc
from markdown_it import MarkdownIt

_FORMULA = re.compile(r"\$\$([^$]+)\$\$|\$([^$]+)\$")
_PLACEHOLDER = "\ufffc"  # stands for a formula while the Markdown around it is read
_SAME_IN_HTML = ("id", "href", "role", "title", "autoComplete")


class Markup(str):
    """HTML that is written as it is."""


def to_html(part: Any) -> str:
    """A tree of Dash's components, texts and `Markup` as HTML."""
    if part is None or isinstance(part, Markup):
        return part or ""
    if isinstance(part, str):
        return escape(part)
    if isinstance(part, list):
        return "".join(map(to_html, part))
    if isinstance(part, dcc.Markdown):
        return f'<div class="maths">{_markdown(part.to_plotly_json()["props"]["children"])}</div>'
    properties = dict(part.to_plotly_json()["props"])
    if isinstance(part, dmc.TextInput):
        return f'<div class="{properties.pop("className")}"><input{_attributes(properties)}></div>'
    tag = "a" if isinstance(part, dcc.Link) else type(part).__name__.lower()
    return f"<{tag}{_attributes(properties)}>{to_html(properties.get('children'))}</{tag}>"


def _attributes(properties: dict[str, Any]) -> str:
    """The HTML attributes for a component's properties. Dict ids, for callbacks, are dropped."""
    attributes = {
        name.lower(): value
        for name, value in properties.items()
        if (name in _SAME_IN_HTML or "-" in name) and not isinstance(value, dict)
    }
    if properties.get("className"):
        attributes["class"] = properties["className"]
    if "style" in properties:
        rules = ";".join(f"{name}:{value}" for name, value in properties["style"].items())
        attributes["style"] = re.sub("[A-Z]", lambda capital: f"-{capital[0].lower()}", rules)
    return "".join(f' {name}="{escape(str(value))}"' for name, value in attributes.items())


def _markdown(text: str) -> str:
    """Markdown with TeX between dollar signs, as HTML with the TeX in MathJax's brackets."""
    formulas = (
        rf"\[{escape(displayed)}\]" if displayed else rf"\({escape(inline)}\)"
        for displayed, inline in _FORMULA.findall(text)
    )
    page = MarkdownIt("commonmark").render(_FORMULA.sub(_PLACEHOLDER, text))
    return re.sub(_PLACEHOLDER, lambda _: next(formulas), page)
