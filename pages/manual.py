"""Serves the manual: the Markdown files of docs/ as pages, with their pictures."""

import re
from functools import cache
from itertools import pairwise
from pathlib import Path

import flask
from markdown_it import MarkdownIt
from markupsafe import escape

DOCS = Path(__file__).resolve().parents[1] / "docs"
_FIRST_PAGES = ("guide.md", "pages.md", "commands.md", "python.md")  # the rest follow by name
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} · IDMA</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="manual.css">
</head>
<body>
<nav><a href="../"><b>Dashboard</b></a>{contents}</nav>
<main>{body}</main>
</body>
</html>
"""

routes = flask.Blueprint("manual", __name__)


@routes.get("/")
@routes.get("/<path:name>")
def manual_file(name: str = _FIRST_PAGES[0]) -> flask.Response:
    """A page keeps the name of its file, so that the links between the files hold."""
    if name in _titles():
        return flask.Response(_rendered(name), mimetype="text/html")
    if not name.endswith((".css", ".png", ".gif")):
        flask.abort(404)
    return flask.send_from_directory(DOCS, name)


@cache
def _titles() -> dict[str, str]:
    """The first heading of each page, by its file's name."""
    names = dict.fromkeys([*_FIRST_PAGES, *sorted(file.name for file in DOCS.glob("*.md"))])
    texts = {name: (DOCS / name).read_text(encoding="utf-8") for name in names}
    return {name: text.splitlines()[0].removeprefix("# ") for name, text in texts.items()}


@cache
def _rendered(name: str) -> str:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse((DOCS / name).read_text(encoding="utf-8"))
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            token.attrSet("id", anchor_of(following.content))
    body = markdown.renderer.render(tokens, markdown.options, {})
    for tag in ("table", "pre"):  # these may scroll, which a keyboard must be able to do
        body = body.replace(f"<{tag}>", f'<{tag} tabindex="0">')
    links = [f'<a href="{file}">{escape(title)}</a>' for file, title in _titles().items()]
    return _PAGE.format(title=escape(_titles()[name]), contents="".join(links), body=body)


def anchor_of(heading: str) -> str:
    """The anchor that GitHub gives a heading."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
