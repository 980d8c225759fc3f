"""The sidebar's choice of channel, with its fading or its users' matrices."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, html

from idma_core import Fading, User
from idma_core.analysis import antenna_caveat
from idma_core.formats import format_complex_matrix
from idma_core.theory import to_matrix

from ..glossary import explained
from ..workspace import read_workspace
from .controls import button, group, heading, select, text_field
from .slider import follow_slider
from .symbols import user_mark

_CHANNELS = {
    "one": "Fixed, one antenna",
    "mimo": "Fixed, several antennas",
    "rayleigh": "Rayleigh fading",
    "rice": "Rician fading",
    "phase": "Random phases",
}
_FAST = "The receiver knows the gains. Rates and thresholds are means over them."
_SLOW = "No threshold exists. Rates on Explore are means over many frames; see the outage on Match."
# The angle between the two users' first columns.
_ANGLE = """({users}) => {
    if (users.length !== 2 || !users[0].channel) return 0;
    const [a, b] = users.map(user => user.channel.map(row => row[0]));
    const sum = term => a.reduce((total, x, i) => total + term(x, b[i]), 0);
    const overlap = Math.hypot(sum((x, y) => x[0] * y[0] + x[1] * y[1]),
                               sum((x, y) => x[0] * y[1] - x[1] * y[0]));
    const norms = Math.hypot(...a.flat()) * Math.hypot(...b.flat());
    return Math.round(Math.acos(Math.min(overlap / norms, 1)) * 180 / Math.PI);
}"""


def layout() -> html.Div:
    marks: Any = [{"value": degrees, "label": f"{degrees}°"} for degrees in (0, 45, 90)]
    slider = dmc.Slider(
        id="angle-slider",
        min=0,
        max=90,
        size="sm",
        marks=marks,
        thumbLabel="Angle between the two users",
        updatemode="drag",
    )
    hint = html.Div("Or set the angle between two users with one antenna each:", className="hint")
    return group(
        "antennas", html.Div(id="antenna-fields"), html.Div([hint, slider], id="angle", hidden=True)
    )


@callback(
    Output("antenna-fields", "children"), Output("angle", "hidden"), Input("workspace", "data")
)
def show_antennas(data: object) -> tuple[list[Any], bool]:
    workspace = read_workspace(data)
    users, law = workspace.scenario.users, workspace.scenario.fading
    rows = len(users[0].channel or ())
    kind = select(
        "Channel", _CHANNELS, law.model if law else "mimo" if rows else "one", "set_channel"
    )
    if not rows:
        return [
            heading("Channel", kind),
            *(_fading_fields(law, workspace.scenario.fades_slowly) if law else []),
        ], True
    header = html.Tr([html.Th(name) for name in ("User", "Antennas", "Channel matrix")])
    body = [_row(k, users[k]) for k in workspace.shown_users]
    tools = [
        html.Label("Receive antennas", htmlFor="receive"),
        text_field("receive", str(rows), "Receive antennas, up to 16", "set_receive"),
        button("Draw", "Draw random matrices with the next seed", "draw_rayleigh"),
        html.Label("Seed", htmlFor="rayleigh-seed"),
        text_field(
            "rayleigh-seed", str(workspace.view.seed), "Seed of the Rayleigh draw", "draw_rayleigh"
        ),
    ]
    parts = [
        heading("Channel", kind),
        html.Div(tools, className="buttons"),
        html.Table([html.Thead(header), html.Tbody(body)], className="entry"),
        html.Div(
            f"Semicolons separate the rows of a matrix. A power is that of each antenna. "
            f"{antenna_caveat(workspace.scenario)}",
            className="hint",
        ),
    ]
    return parts, len(users) != 2


def _fading_fields(law: Fading, is_slow: bool) -> list[Any]:
    def field(key: str, label: str, value: str) -> html.Div:
        box = text_field(key, value, label, "set_fading", key=key)
        return html.Div([html.Label(label, htmlFor=key), box], className="labelled")

    times = {"1": "Each channel use", "100": "Each block", "frame": "Each frame"}
    chosen = str(law.coherence) if law.coherence in (1, "frame") else "100"
    label = "When new gains are drawn"
    drawn = select(label, times, chosen, "set_fading", key="coherence")
    return [
        html.Div([html.Span("New gains for"), drawn], className="labelled"),
        field("coherence", "Channel uses in a block", str(law.coherence))
        if chosen == "100"
        else None,
        field("k_factor_db", "Rician factor K, dB", f"{law.factor_db:g}")
        if law.model == "rice"
        else None,
        field("receive_antennas", "Receive antennas", str(law.receive_antennas)),
        html.Div(explained(_SLOW if is_slow else _FAST), className="hint"),
    ]


def _row(k: int, user: User) -> html.Tr:
    who, text = f"user {k + 1}", format_complex_matrix(to_matrix(user.channel or ()))
    cells = [
        text_field(
            f"transmit-{k}",
            str(user.antennas),
            f"Antennas of {who}, up to 4",
            "set_transmit",
            user=k,
        ),
        text_field(f"channel-{k}", text, f"Channel matrix of {who}", "type_channel", user=k),
    ]
    return html.Tr([html.Th(user_mark(k), scope="row"), *map(html.Td, cells)])


follow_slider("angle-slider", "set_angle", _ANGLE, "antennas-message")
