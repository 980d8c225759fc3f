"""Puts the pages, the shell and the routes together."""

from pathlib import Path

import dash

from . import api, explore, match, shell, simulate

MAX_REQUEST_BYTES = 32_000_000

# path, name, the question the page answers, layout
PAGES = [
    ("/", "Explore", "Which rates does a path give, and which path gives these rates?", explore),
    ("/match", "Match", "Do these codes fit this path, and what would fit better?", match),
    ("/simulate", "Simulate", "Does it decode at finite length?", simulate),
]


def build_app(name: str, assets: Path) -> dash.Dash:
    app = dash.Dash(
        name,
        use_pages=True,
        pages_folder="",
        assets_folder=str(assets),
        suppress_callback_exceptions=True,
        update_title="",
        title="IDMA",
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">')
    for order, (path, title, question, page) in enumerate(PAGES):
        dash.register_page(
            page.__name__,
            path=path,
            name=title,
            title=f"{title} · IDMA",
            description=question,
            order=order,
            layout=page.layout,
        )
    app.layout = shell.layout()
    app.server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    app.server.register_blueprint(
        api.routes, url_prefix=f"{app.config.routes_pathname_prefix}_idma"
    )
    return app
