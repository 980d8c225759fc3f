"""The scenario's controls, beside every page."""

import math
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html

from idma_core import Scenario, User, load_preset
from idma_core.presets import PRESETS
from idma_core.scenario_file import format_scenario

from ..workspace import USERS_SHOWN, Workspace, read_scenario, read_workspace
from . import antennas
from .controls import button, choice, group, heading, pager, text_field
from .downloads import download
from .slider import follow_slider
from .symbols import user_mark
from .vertex_table import vertex_table

SLIDER_DB = (-10, 30)


def layout() -> html.Aside:
    refined = [name for name in PRESETS if name.endswith("-refined")]
    presets: list[Any] = [
        _preset(name, _short_name(name)) for name in PRESETS if name not in refined
    ]
    improved = [_preset(name, name.removeprefix("case-").split("-")[0].title()) for name in refined]
    files = [
        button("Open…", "Open a scenario, or a LaTeX table of codes", "open_file", upload=True),
        html.Button("Save", id="save-scenario", title="Download the scenario as a JSON file"),
    ]
    slider = dmc.Slider(
        id="snr-slider",
        min=SLIDER_DB[0],
        max=SLIDER_DB[1],
        step=0.1,
        precision=1,
        size="sm",
        thumbLabel="Sum SNR in dB",
        updatemode="drag",
        label=None,
    )
    return html.Aside(
        [
            group(
                "presets",
                heading("Scenario", *files),
                html.Div(id="name-field"),
                html.Div(presets, className="buttons"),
                html.Div(
                    [html.Span("Refined codes", className="hint"), *improved], className="buttons"
                ),
            ),
            group(
                "channel",
                html.Div(id="channel-fields"),
                slider,
                html.Div("All users' power together, over the noise.", className="hint"),
            ),
            group("users", html.Div(id="user-fields")),
            antennas.layout(),
            group("vertices", html.Div(id="vertex-fields")),
        ]
    )


def _preset(name: str, text: str) -> html.Button:
    return button(text, load_preset(name).name, "open_preset", name=name)


def _short_name(preset: str) -> str:
    special = {"gaussian-test": "Sec. III-E", "mimo": "MIMO"}
    return special.get(preset, preset.replace("-", " ").capitalize())


def _channel_fields(scenario: Scenario) -> html.Div:
    modulations = {"qpsk": "QPSK", "bpsk": "BPSK"}
    return heading(
        "SNR",
        text_field("snr", f"{scenario.snr_db:.6g}", "Sum SNR in dB", "set_snr"),
        html.Span("dB", className="unit"),
        choice(
            "Modulation: BPSK is one rail of QPSK, with half the rates",
            modulations,
            scenario.modulation,
            "set_modulation",
        ),
    )


def _user_row(k: int, user: User, unit: str) -> html.Tr:
    power = round(10 * math.log10(user.power), 9) if unit == "db" else user.power
    who = f"user {k + 1}"
    cells = [
        text_field(f"power-{k}", f"{power:.6g}", f"Power of {who}", "set_power", user=k),
        text_field(f"layers-{k}", str(user.layers), f"Layers of {who}", "set_layers", user=k),
        "none" if user.code is None else f"{user.code.rate:.3f}",
        button("×", f"Remove {who}", "remove_user", user=k),
    ]
    return html.Tr([html.Th(user_mark(k), scope="row"), *map(html.Td, cells)])


def _user_fields(workspace: Workspace) -> list[Any]:
    users, unit = workspace.scenario.users, workspace.view.power_unit
    header = ["User", "Power, dB" if unit == "db" else "Power", "Layers", "Code rate"]
    rows = [_user_row(k, users[k], unit) for k in workspace.shown_users]
    units = {"linear": "Linear", "db": "dB"}
    return [
        heading(
            "Users",
            text_field("user-count", str(len(users)), "Number of users", "set_user_count"),
            button("+", "Add a user like the last one", "add_user"),
            choice("Unit of the powers", units, unit, "set_view", key="power_unit"),
        ),
        html.Table(
            [html.Thead(html.Tr([*map(html.Th, header), html.Td()])), html.Tbody(rows)],
            className="entry",
        ),
        pager("users", "user_page", workspace.shown_users, len(users), USERS_SHOWN),
        html.Div("Only the ratios of powers count. Layers split a user evenly.", className="hint"),
    ]


@callback(
    Output("name-field", "children"),
    Output("channel-fields", "children"),
    Output("user-fields", "children"),
    Output("vertex-fields", "children"),
    Input("workspace", "data"),
)
def show_fields(data: object) -> tuple[Any, ...]:
    workspace = read_workspace(data)
    scenario = workspace.scenario
    return (
        text_field("name", scenario.name, "Name of the scenario", "rename"),
        _channel_fields(scenario),
        _user_fields(workspace),
        [heading("Path"), *vertex_table(workspace)],
    )


@callback(
    Input("save-scenario", "n_clicks"),
    State("scenario", "data"),
    prevent_initial_call=True,
)
def save_scenario(_clicks: int, data: object) -> None:
    download("scenario.json", format_scenario(read_scenario(data)))


follow_slider("snr-slider", "set_snr", "scenario => scenario.snr_db", "channel-message")
