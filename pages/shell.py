"""What surrounds every page: the header, the scenario sidebar, and the shared state."""

from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, clientside_callback, dcc, html

from . import gallery
from .widgets import downloads, sidebar
from .widgets.controls import message_area

THEME = {
    "primaryColor": "violet",
    "primaryShade": 8,
    "defaultRadius": "sm",
    "fontFamily": "var(--font)",
}


def layout() -> dmc.MantineProvider:
    """The frame of every page. Only assets/state.js writes `workspace` and its part `scenario`."""
    return dmc.MantineProvider(
        [
            dcc.Store(id="workspace"),
            dcc.Store(id="scenario"),
            dcc.Location(id="location", refresh=False),
            downloads.layout(),
            _header(),
            gallery.layout(),
            html.Button("Leave the projector view", id="leave-projector"),
            html.Div(
                [sidebar.layout(), html.Main([dash.page_container, _paper()], tabIndex=-1)],
                className="body",
                id="body",
            ),
        ],
        theme=THEME,
        defaultColorScheme="auto",
    )


def _paper() -> html.Footer:
    title = (
        "Achievable Rate Region for Iterative Multi-User Detection via Low-Cost Gaussian "
        "Approximation"
    )
    return html.Footer(
        [
            "The theory is from X. Wang, C. Liang, Li Ping and S. ten Brink, “",
            html.A(
                title, href="https://arxiv.org/abs/1907.11518", target="_blank", rel="noreferrer"
            ),
            "”, IEEE Trans. Wireless Commun., vol. 19, no. 5, pp. 3289–3303, 2020.",
        ],
        className="hint",
    )


def _header() -> html.Header:
    links = [
        dcc.Link(
            page["name"],
            href=page["relative_path"],
            title=page["description"],
            id={"nav": page["relative_path"]},
        )
        for page in dash.page_registry.values()
        if not page.get("unlisted")
    ]
    manual = html.A("Manual", href=dash.get_relative_path("/manual/"), target="_blank")
    closed: dict[str, Any] = {"aria-expanded": "false"}
    actions = [
        html.Button("Scenario", id="show-scenario", title="Show its settings", **closed),
        html.Button("Undo", id="undo", title="Take back the last change (Ctrl+Z)", disabled=True),
        html.Button("Redo", id="redo", title="Make it again (Ctrl+Shift+Z)", disabled=True),
        html.Button("Copy link", id="copy-link", title="A link that opens exactly this view"),
        html.Button("Projector", id="projector", title="Show one or two plots, large"),
        html.Button("Theme", id="theme", title="Switch between light and dark"),
    ]
    return html.Header(
        [
            html.Button("Skip the sidebar", id="skip"),
            html.H1(["IDMA", html.Span(" code design")]),
            html.Nav([*links, manual]),
            html.Div(actions, className="actions"),
            html.Div(message_area("page"), className="banner"),
        ]
    )


clientside_callback(
    dash.ClientsideFunction("idma", "navigation"),
    Output({"nav": ALL}, "href"),
    Output({"nav": ALL}, "className"),
    Input("location", "href"),
)
