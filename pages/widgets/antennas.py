"""The sidebar's choice of channel, with its fading or its users' matrices.

A name such as `set_channel` is the edit that a control sends: a function of `pages.edits`.
"""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, html

from idma_core import Fading, User
from idma_core.analysis import antenna_caveat
from idma_core.formats import format_complex_matrix
from idma_core.theory import to_matrix

from ..glossary import explained
from ..workspace import Workspace, read_workspace
from .controls import button, group, heading, select, text_field
from .slider import follow_slider
from .symbols import user_mark

_CHANNELS = {
    "one": "AWGN",
    "mimo": "Fixed MIMO",
    "rayleigh": "Rayleigh fading",
    "rice": "Rician fading",
    "phase": "Random phases",
}
_BLOCK = "100"  # the channel uses that a block starts with, and the menu's key for any block
_COHERENCES = {"1": "One channel use", _BLOCK: "One block", "frame": "One frame"}
_FAST_FADING_HINT = "Rates and thresholds are means over the gains. A rate may be off by 2%."
_SLOW_FADING_HINT = (
    "No threshold exists; see the outage on Match. Rates on Explore are means over many frames, "
    "and may be off by 2%."
)
# JavaScript for the angle in degrees between the first columns a and b of two users' matrices:
# arccos(|aᴴb| / (|a| |b|)). Each entry is a pair [real, imaginary].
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
    hint = html.Div("Angle between two single-antenna users", className="hint")
    return group(
        "antennas", html.Div(id="antenna-fields"), html.Div([hint, slider], id="angle", hidden=True)
    )


@callback(
    Output("antenna-fields", "children"), Output("angle", "hidden"), Input("workspace", "data")
)
def show_antennas(data: object) -> tuple[list[Any], bool]:
    """The channel's fields, and whether the slider of the angle is hidden."""
    workspace = read_workspace(data)
    scenario = workspace.scenario
    if matrix := scenario.users[0].channel:
        fields = _matrix_fields(workspace, receive_antennas=len(matrix))
        return [_channel_menu("mimo"), *fields], len(scenario.users) != 2
    if scenario.fading:
        fields = _fading_fields(scenario.fading, scenario.fades_slowly)
        return [_channel_menu(scenario.fading.model), *fields], True
    return [_channel_menu("one")], True


def _channel_menu(chosen: str) -> html.Div:
    return heading("Channel", select("Channel", _CHANNELS, chosen, "set_channel"))


def _matrix_fields(workspace: Workspace, receive_antennas: int) -> list[Any]:
    users = workspace.scenario.users
    header = html.Tr([html.Th(name) for name in ("User", "Antennas", "Channel matrix")])
    body = [_row(k, users[k]) for k in workspace.shown_users]
    tools = [
        html.Label("Receive antennas", htmlFor="receive"),
        text_field("receive", str(receive_antennas), "Receive antennas, up to 16", "set_receive"),
        button("Draw", "Draw random matrices with the next seed", "draw_rayleigh"),
        html.Label("Seed", htmlFor="rayleigh-seed"),
        text_field(
            "rayleigh-seed", str(workspace.view.seed), "Seed of the Rayleigh draw", "draw_rayleigh"
        ),
    ]
    return [
        html.Div(tools, className="buttons"),
        html.Table([html.Thead(header), html.Tbody(body)], className="entry"),
        html.Div(
            f"Semicolons separate the rows of a matrix. A power is that of each antenna. "
            f"{antenna_caveat(workspace.scenario)}",
            className="hint",
        ),
    ]


def _fading_fields(fading: Fading, is_slow: bool) -> list[Any]:
    def field(key: str, label: str, value: str) -> html.Div:
        box = text_field(key, value, label, "set_fading", key=key)
        return html.Div([html.Label(label, htmlFor=key), box], className="labelled")

    chosen = str(fading.coherence) if fading.coherence in (1, "frame") else _BLOCK
    menu = select("Coherence", _COHERENCES, chosen, "set_fading", key="coherence")
    block_length = None
    if chosen == _BLOCK:
        block_length = field("coherence", "Block length, channel uses", str(fading.coherence))
    rician_factor = None
    if fading.model == "rice":
        rician_factor = field("k_factor_db", "Rician factor K, dB", f"{fading.factor_db:g}")
    return [
        html.Div([html.Span(explained("Coherence")), menu], className="labelled"),
        block_length,
        rician_factor,
        field("receive_antennas", "Receive antennas", str(fading.receive_antennas)),
        html.Div(explained(_SLOW_FADING_HINT if is_slow else _FAST_FADING_HINT), className="hint"),
    ]


def _row(k: int, user: User) -> html.Tr:
    """The row of the user with index `k`: its transmit antennas and its channel matrix."""
    who = f"user {k + 1}"
    text = format_complex_matrix(to_matrix(user.channel or ()))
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


follow_slider("angle-slider", op="set_angle", read=_ANGLE, area="antennas-message")
