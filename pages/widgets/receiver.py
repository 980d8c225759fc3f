"""The sidebar's fold of all that is not ideal: the receiver, the pilots and the multipath.

A name such as `set_receiver` is the edit that a control sends: a function of `pages.edits`. Its
`key` is the setting that the control changes.
"""

from typing import Any

from dash import Input, Output, callback, html

from idma_core import Fading, Scenario
from idma_core.receiver_notes import differences, notes
from idma_core.simulation import RECEIVERS

from ..glossary import explained
from ..workspace import read_scenario
from .controls import group, more, select, text_field

_MULTIPATH = {"flat": "None", "tdl-a": "TDL-A", "tdl-c": "TDL-C", "taps": "Typed taps"}
_ESTIMATIONS = {"iterative": "Iterative", "pilots": "Pilots alone", "known": "Known gains"}
_DECODERS = {"sum-product": "Sum-product", "min-sum": "Min-sum"}
_SCHEDULES = {"flooding": "Flooding", "layered": "Layered"}


def layout() -> html.Div:
    summary = html.Span("Receiver", id="receiver-summary")
    return group("receiver", more("receiver", summary, html.Div(id="receiver-fields")))


@callback(
    Output("receiver-summary", "children"),
    Output("receiver-fields", "children"),
    Input("scenario", "data"),
)
def show_receiver(data: object) -> tuple[str, list[Any]]:
    """The one line that sums up what is not ideal, and the fields."""
    scenario = read_scenario(data)
    phrases = differences(scenario)
    if scenario.fading and scenario.fading.multipath_name:
        phrases.append(scenario.fading.multipath_name)
    hints = [html.Div(explained(note), className="hint") for note in notes(scenario)]
    fields = [*_receiver_fields(scenario), *_pilot_fields(scenario), *_multipath_fields(scenario)]
    return f"Receiver: {', '.join(phrases) or 'ideal'}", [*fields, *hints]


def _receiver_fields(scenario: Scenario) -> list[html.Div]:
    receiver = scenario.receiver

    def number(key: str, label: str, title: str, empty: str = "") -> html.Div:
        value = getattr(receiver, key)
        text = "" if value is None else f"{value:g}"
        return _row(label, text_field(key, text, title, "set_receiver", empty=empty, key=key))

    def menu(key: str, label: str, options: dict[str, str]) -> html.Div:
        return _row(label, select(label, options, getattr(receiver, key), "set_receiver", key=key))

    fields = [
        menu("kind", "Detector", {name: kind.title for name, kind in RECEIVERS.items()}),
        menu("decoder", "LDPC decoder", _DECODERS),
    ]
    if receiver.decoder == "min-sum":
        fields.append(number("scale", "Scale", "Scale of min-sum, above 0 and up to 1"))
        fields.append(number("offset", "Offset", "Offset of min-sum, as an LLR"))
    return [
        *fields,
        menu("schedule", "Schedule", _SCHEDULES),
        number(
            "iterations", "Max iterations", "Max detector passes after the first", empty="1,000"
        ),
        number("inner", "Inner iterations", "Decoder iterations for each detector pass"),
    ]


def _pilot_fields(scenario: Scenario) -> list[html.Div]:
    title = "Pilots in each coherence block. Without any, the receiver knows the gains"
    pilots = text_field("pilots", str(scenario.pilots or ""), title, "set_pilots", empty="none")
    if not scenario.pilots:
        return [_row("Pilots", pilots)]
    chosen = scenario.receiver.estimation
    menu = select("Channel estimation", _ESTIMATIONS, chosen, "set_receiver", key="estimation")
    return [_row("Pilots", pilots), _row("Estimation", menu)]


def _multipath_fields(scenario: Scenario) -> list[html.Div]:
    law = scenario.fading
    if law is None or not law.multipath_name:
        return [_row("Multipath", select("Multipath", _MULTIPATH, "flat", "set_multipath"))]

    def field(key: str, label: str, value: str, title: str = "") -> html.Div:
        return _row(label, text_field(key, value, title or label, "type_multipath", key=key))

    if law.profile:
        delays = field("delay_spread_ns", "Delay spread, ns", f"{law.delay_spread_ns:.12g}")
    else:
        title = "Each tap's delay in ns and power in dB, with semicolons between the taps"
        taps = text_field("taps", _format_taps(law), title, "type_multipath", key="taps")
        delays = html.Div([html.Span("Taps, ns dB"), taps], className="labelled wide")
    return [
        _row("Multipath", select("Multipath", _MULTIPATH, law.profile or "taps", "set_multipath")),
        delays,
        field("subcarriers", "Subcarriers", str(law.subcarriers)),
        field("spacing_khz", "Spacing, kHz", f"{law.spacing_khz:.12g}", "Subcarrier spacing, kHz"),
    ]


def _format_taps(law: Fading) -> str:
    return "; ".join(f"{delay_ns:.12g} {power_db:.12g}" for delay_ns, power_db in law.taps or ())


def _row(label: str, control: Any) -> html.Div:
    return html.Div([html.Span(label), control], className="labelled")
