"""The scenario's controls, beside every page.

A name such as `type_snr` is the edit that a control sends: a function of `pages.edits`. A `group`
shows the errors of its controls below them, in the element `NAME-message`.
"""

import math
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html

from idma_core import InputError, Scenario
from idma_core.scenario_file import format_scenario
from idma_core.snr_units import SNR_NAMES

from ..glossary import explained
from ..phrases import scenario_name
from ..workspace import Workspace, read_scenario, read_workspace
from . import antennas, receiver
from .controls import button, choice, group, heading, more, select, text_field
from .downloads import download
from .slider import follow_slider
from .user_table import user_fields
from .vertex_table import vertex_table

SLIDER_DB = (-10, 30)
_SNR_DECIMALS = 3


def layout() -> html.Aside:
    files = [
        button(
            "Open a file…", "Open a scenario, or a LaTeX table of codes", "open_file", upload=True
        ),
        html.Button(
            "Save to a file", id="save-scenario", title="Download the scenario as a JSON file"
        ),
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
    examples = html.Button("Examples…", id="show-gallery", title="Open a ready-made scenario")
    settings = more(
        "scenario",
        "More settings",
        html.Div(id="other-fields"),
        html.Div(files, className="buttons"),
        html.Div("The table of users now shows their layers too.", className="hint"),
    )
    return html.Aside(
        [
            group("presets", heading("Scenario", examples), html.Div(id="scenario-name")),
            group("channel", html.Div(id="channel-fields"), slider),
            group("frame", html.Div(id="length-field")),
            group("users", html.Div(id="user-fields")),
            antennas.layout(),
            receiver.layout(),
            group("settings", settings),
            group(
                "vertices", more("vertices", "The path, as a table", html.Div(id="vertex-fields"))
            ),
        ],
        className="sidebar",
    )


def _snr_field(workspace: Workspace) -> list[html.Div]:
    """The SNR, under a menu of its units. In another unit, the sum SNR stands below it."""
    unit = workspace.view.snr_unit
    sum_db = workspace.scenario.snr_db
    text = f"{round(sum_db + workspace.snr_offset_db, _SNR_DECIMALS):g}"
    field = text_field("snr", text, f"{SNR_NAMES[unit]} in dB", "type_snr")
    tools = html.Div([field, html.Span("dB", className="unit")], className="tools")
    units = select("Unit of the SNR", SNR_NAMES, unit, "set_snr_unit")
    parts = [html.Div([units, tools], className="card-head")]
    if unit != "snr":
        parts.append(html.Div(explained(f"The sum SNR is {sum_db:.2f} dB."), className="hint"))
    return parts


def _other_fields(workspace: Workspace) -> list[html.Div]:
    scenario = workspace.scenario
    unit = workspace.view.power_unit
    modulations = {"qpsk": "QPSK", "bpsk": "BPSK"}
    units = {"linear": "Linear", "db": "dB"}
    label = "Modulation: QPSK carries two code bits in a channel use, and BPSK one"
    fields = {
        "Name": text_field(
            "name", scenario.name, "Name of the scenario", "rename", empty="automatic"
        ),
        "Modulation": choice(label, modulations, scenario.modulation, "set_modulation"),
        "Unit of power": choice("Unit of the powers", units, unit, "set_view", key="power_unit"),
    }
    return [
        html.Div([html.Span(name), control], className="labelled")
        for name, control in fields.items()
    ]


def _length_field(scenario: Scenario) -> html.Div:
    try:
        length = scenario.frame_length()
    except InputError:  # Match says which lengths disagree
        length = scenario.length
    label = "The bits that each user sends in a frame. Channel uses can be typed too, as 864 RE"
    if length:
        label += f". These are {math.ceil(length / scenario.bits_per_symbol):,} channel uses"
    field = text_field(
        "length", f"{length:,}" if length else "", label, "set_length", empty="very long"
    )
    return heading("Frame length", field, html.Span("bits", className="unit"))


@callback(
    Output("scenario-name", "children"),
    Output("other-fields", "children"),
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
        scenario_name(scenario),
        _other_fields(workspace),
        _snr_field(workspace),
        _length_field(scenario),
        user_fields(workspace),
        vertex_table(workspace),
    )


@callback(
    Input("save-scenario", "n_clicks"),
    State("scenario", "data"),
    prevent_initial_call=True,
)
def save_scenario(_clicks: int, data: object) -> None:
    download("scenario.json", format_scenario(read_scenario(data)))


follow_slider(
    "snr-slider", op="set_snr", read="scenario => scenario.snr_db", area="channel-message"
)
