"""The fold of the receiver, the pilots and the multipath."""

import pytest

from crosscheck.dashboard import text_of
from idma_core import InputError
from pages.widgets.receiver import show_receiver
from pages.workspace import decode_link, encode_link
from tests.pages.test_edits import after


def choose(key, text):
    return {"op": "set_receiver", "key": key, "text": text}


def summary(workspace):
    return text_of(show_receiver(workspace.to_json()["scenario"])[0])


def test_one_line_sums_up_what_is_not_ideal_and_a_link_keeps_it():
    assert summary(after()) == "Receiver: ideal"
    workspace = after(
        {"op": "set_multipath", "text": "tdl-c"},
        {"op": "set_pilots", "text": "24"},
        *map(choose, ("decoder", "offset", "iterations"), ("min-sum", "0,25", "1e1")),
    )
    assert summary(workspace) == (
        "Receiver: 24 pilots with iterative estimation, min-sum with scale 0.75 and offset 0.25, "
        "10 iterations, TDL-C at 300 ns"
    )
    assert decode_link(encode_link(workspace)) == workspace


def test_going_back_leaves_nothing_behind():
    there = [choose("decoder", "min-sum"), choose("scale", "0.9"), choose("iterations", "5")]
    there += [{"op": "set_multipath", "text": "taps"}, {"op": "set_pilots", "text": "8"}]
    back = [choose("decoder", "sum-product"), choose("iterations", "")]
    back.append({"op": "set_channel", "text": "one"})
    assert after(*there, *back).scenario == after().scenario.replace(name="")


@pytest.mark.parametrize("text", ["0 0; 500 -3.5", "[[0, 0], [500, -3.5]]", "0:0;5e2:−3.5;"])
def test_taps_are_typed_as_pairs(text):
    typed = {"op": "type_multipath", "key": "taps", "text": text}
    fading = after(
        {"op": "set_multipath", "text": "tdl-a"}, {"op": "set_multipath", "text": "taps"}, typed
    ).scenario.fading
    assert fading.taps == ((0, 0), (500, -3.5)) and fading.profile is None


@pytest.mark.parametrize(
    ("preset", "action", "words"),
    [
        ("5g", choose("kind", "map"), "8 QPSK streams send 16"),
        ("5g", {"op": "set_pilots", "text": "8"}, "add fading"),
        ("mimo", {"op": "set_multipath", "text": "tdl-a"}, "needs fading"),
        (
            "tdl-pilots",
            {"op": "type_multipath", "key": "taps", "text": "0 0 5"},
            "each needs a delay",
        ),
    ],
)
def test_what_cannot_work_is_refused(preset, action, words):
    with pytest.raises(InputError, match=words):
        after(action, preset=preset)
