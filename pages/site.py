"""Puts the pages, the shell and the routes together."""

import importlib
import logging
from pathlib import Path

import dash

from idma_core import InputError, KernelError
from idma_core.codes import set_source_of_matrix_facts
from idma_core.environment import url_prefix

from . import api, explore, learn, manual, match, plan, shell, simulate
from .messages import explain, sentence
from .throttle import RequestThrottle
from .widgets.jobs import issue_cookie
from .widgets.shared_results import Pending, ask_matrix_facts

MAX_REQUEST_BYTES = 60_000_000

# Each page's path, its name, the question that it answers, and the module with its `layout`.
PAGES = [
    ("/", "Explore", "Which rates does this path give, and which path gives these rates?", explore),
    ("/match", "Match", "Do these codes decode, and what would do better?", match),
    (
        "/simulate",
        "Simulate",
        "What are the error rates?",
        simulate,
    ),
    ("/plan", "Plan", "How does the answer change with users, length, powers or antennas?", plan),
    ("/learn", "Learn", "What is IDMA, and why does it work?", learn),
]


def build_app(name: str, assets: Path) -> dash.Dash:
    """The Dash app with all pages and routes, which serves the folder `assets`."""
    # Imported now, or Plotly's encoder may find it half imported by another thread's first export.
    importlib.import_module("PIL.Image")
    app = dash.Dash(
        name,
        use_pages=True,
        pages_folder="",
        assets_folder=str(assets),
        suppress_callback_exceptions=True,
        update_title="",
        title="IDMA",
        url_base_pathname=url_prefix() + "/",
        on_error=_show_error,
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">')
    # Dash would fetch Plotly only after the layout and the page, half a second later.
    plotly = app.get_relative_path("/_dash-component-suites/plotly/package_data/plotly.min.js")
    plotly_script = f'<script defer src="{plotly}"></script>'
    app.index_string = app.index_string.replace("</head>", plotly_script + "</head>")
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
    dash.register_page(
        "layers", path="/layers", title="Plan · IDMA", layout=plan.layers_layout, unlisted=True
    )
    app.layout = shell.layout()
    app.server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    app.server.wsgi_app = RequestThrottle(app.server.wsgi_app, MAX_REQUEST_BYTES)
    set_source_of_matrix_facts(ask_matrix_facts)  # workers find a large matrix's rank, not requests
    app.server.after_request(issue_cookie)
    app.server.register_blueprint(
        api.routes, url_prefix=f"{app.config.routes_pathname_prefix}_idma"
    )
    app.server.register_blueprint(
        manual.routes, url_prefix=f"{app.config.routes_pathname_prefix}manual"
    )
    return app


def _show_error(error: Exception) -> None:
    """Show the error of a failed callback in the page's banner. The page stays as it was."""
    message = explain(error) if isinstance(error, InputError) else str(error)
    if isinstance(error, Pending):  # the workers are still computing what the callback needs
        message += " Reload the page in a moment"
    elif not isinstance(error, InputError | KernelError):
        logging.getLogger(__name__).error("A callback failed", exc_info=error)
        message = "the server failed on that; reload the page, and see its log if this lasts"
    dash.set_props("page-message", {"children": sentence(message), "className": "message error"})
