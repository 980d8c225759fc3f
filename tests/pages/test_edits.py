"""Edits to the workspace, its link, and the plots that are drawn from it."""

import json

import numpy as np
import orjson
import pytest
from plotly.io.json import to_json_plotly

from idma_core import InputError, Scenario, User, load_preset
from idma_core.plotting.exit_chart import area_figure
from pages.edits import apply_edit
from pages.explore.view import figures, live_view
from pages.match.code_table import show_codes
from pages.workspace import Workspace, decode_link, encode_link


def after(*actions, preset="case-2"):
    """The workspace that these edits make of a preset."""
    workspace = Workspace(scenario=load_preset(preset))
    for action in actions:
        workspace = apply_edit(workspace, action).workspace
    return workspace


def test_a_link_holds_the_scenario_the_pins_and_the_view():
    workspace = after(
        {"op": "pin"},
        {"op": "go_straight"},
        {"op": "rename", "text": "<b>ünï</b>"},
        {"op": "set_view", "key": "region", "value": "bars"},
    )
    link = encode_link(workspace)
    assert decode_link(link) == workspace
    for cut in range(1, len(link) - 1, 7):
        with pytest.raises(InputError, match="damaged"):
            decode_link(link[:cut])


def test_pins_follow_users_that_come_and_go():
    workspace = after({"op": "pin"}, {"op": "remove_user", "user": 1}, {"op": "add_user"})
    assert workspace.pins[0] == ((1, 1, 1), (0.2145, 0, 0), (0, 0, 0))
    assert [user.power for user in workspace.scenario.users] == [1, 4, 4]


def test_powers_in_decibels():
    in_db = {"op": "set_view", "key": "power_unit", "value": "db"}
    typed = after(in_db, {"op": "set_power", "user": 0, "text": "-10"})
    marked = after({"op": "set_power", "user": 0, "text": "−10 dB"})
    assert typed.scenario.users[0].power == marked.scenario.users[0].power == pytest.approx(0.1)


@pytest.mark.parametrize(
    "action",
    [
        None,
        {"op": "nothing"},
        {"op": "remove_user"},
        {"op": "remove_user", "user": 3},
        {"op": "remove_vertex", "index": 0},
        {"op": "drag_vertex", "index": 1, "to": {"7": 0.5}},
        {"op": "drag_vertex", "index": 1, "to": {"0": float("nan")}},
        {"op": "drag_rates", "rates": [0.1, 0.1]},
        {"op": "cancel_in_order", "text": "1 1 2"},
        {"op": "set_user_count", "text": "1e9"},
        {"op": "set_view", "key": "tool", "value": "hammer"},
        {"op": "open_file", "content": "data:,%%%"},
    ],
    ids=str,
)
def test_unusable_edits_get_a_message(action):
    with pytest.raises(InputError):
        after(action)


@pytest.mark.parametrize("snr_db", [-60, -30, 0, 60, 80])
@pytest.mark.parametrize("users", [1, 2, 3, 7, 256])
def test_every_plot_has_content_at_the_extremes(users, snr_db):
    code = load_preset("case-1").users[0].code
    scenario = Scenario(snr_db=snr_db, users=[User(power=k + 1, code=code) for k in range(users)])
    assert orjson.dumps(live_view(Workspace(scenario=scenario)))
    for figure in json.loads(to_json_plotly(figures(Workspace(scenario=scenario)))):
        assert figure["data"] or figure["layout"]["annotations"][0]["text"]
        assert None not in figure["layout"].get("xaxis", {}).get("range", [])


@pytest.mark.parametrize("snr_db", [4, 30])
@pytest.mark.parametrize("action", [{"op": "pin"}, {"op": "cancel_in_order", "text": "3 2 1"}])
def test_the_shaded_area_is_the_rate_on_either_axis(snr_db, action):
    scenario = after(action, preset="high-rate").scenario.replace(snr_db=snr_db)
    figure = area_figure(scenario, range(3))
    logarithmic = figure["layout"]["xaxis"]["type"] == "log"
    assert logarithmic == (snr_db == 30)
    areas = [
        np.trapezoid(trace["y"], np.log(trace["x"]) if logarithmic else trace["x"])
        for trace in figure["data"]
        if trace["name"].startswith("area")
    ]
    bits = np.array(areas) * [1, 2, 4] / np.log(2)
    assert bits == pytest.approx(scenario.gaussian_rates(), rel=0.03)


def test_a_code_of_any_length_keeps_the_frame_of_the_code_before_it():
    codes = [
        {"op": "type_code", "user": 0, "count": 3, "text": text}
        for text in ("wifi n=648 rate=1/2", "conv(7,5)")
    ]
    assert after({"op": "set_length", "text": "512"}, *codes).scenario.length == 648


def test_a_control_for_all_users_reaches_one_who_was_added_after_it_was_drawn():
    drawn, *_ = show_codes(after().to_json())
    row_of_all = drawn.children[1].children[0]
    action = json.loads(getattr(row_of_all.children[1].children, "data-edit"))
    changed = after({"op": "add_user"}, action | {"text": "uncoded"})
    assert [code.short_name for code in changed.scenario.codes()] == ["uncoded"] * 4


def test_a_length_in_channel_uses_rate_matches_5g_codes():
    workspace = Workspace(scenario=load_preset("5g"))
    changed, note = apply_edit(workspace, {"op": "set_length", "text": "1,500 RE"})
    code = changed.scenario.codes()[0]
    assert (code.k, code.n, changed.scenario.length) == (256, 1500, 3000)  # with repetition 2
    assert "keep their payload" in note


def test_the_snr_stays_as_typed_when_users_are_added_and_unequal_powers_get_a_word():
    typed = [{"op": "set_snr_unit", "text": "user_snr"}, {"op": "type_snr", "text": "-3"}]
    workspace = after(*typed, preset="two-users")
    assert workspace.scenario.snr_db == pytest.approx(0.0103, abs=1e-4)
    changed, note = apply_edit(workspace, {"op": "set_user_count", "text": "10"})
    assert changed.scenario.snr_db == pytest.approx(7)
    assert "user 1 is 3.0 dB weaker" in note
    assert not apply_edit(after(preset="5g"), {"op": "add_user"}).note
