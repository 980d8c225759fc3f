"""The scenario's controls, beside every page."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html

from idma_core import InputError, Scenario, load_preset
from idma_core.presets import GROUPS
from idma_core.scenario_file import format_scenario

from ..workspace import read_scenario, read_workspace
from . import antennas
from .controls import button, choice, group, heading, menu, text_field
from .downloads import download
from .slider import follow_slider
from .user_table import user_fields
from .vertex_table import vertex_table

SLIDER_DB = (-10, 30)


def layout() -> html.Aside:
    groups = {
        title: {name: load_preset(name).name for name in names} for title, names in GROUPS.items()
    }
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
                menu("Open a preset…", "Open a preset", groups, "open_preset"),
            ),
            group(
                "channel",
                html.Div(id="channel-fields"),
                slider,
                html.Div("All users' power together, over the noise.", className="hint"),
            ),
            group("frame", html.Div(id="length-field")),
            group("users", html.Div(id="user-fields")),
            antennas.layout(),
            group("vertices", html.Div(id="vertex-fields")),
        ]
    )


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


def _length_field(scenario: Scenario) -> html.Div:
    try:
        length = scenario.frame_length()
    except InputError:
        length = None
    label = "The bits that each user sends in a frame, after repetition"
    field = text_field(
        "length", f"{length:,}" if length else "", label, "set_length", empty="very long"
    )
    return heading("Frame length", field, html.Span("bits", className="unit"))


@callback(
    Output("name-field", "children"),
    Output("channel-fields", "children"),
    Output("length-field", "children"),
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
        _length_field(scenario),
        user_fields(workspace),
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
