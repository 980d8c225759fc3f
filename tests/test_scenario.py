import json

import pytest

from idma_core import Ensemble, InputError, Scenario, User, load_preset
from idma_core.presets import PRESETS
from idma_core.scenario_file import format_scenario, parse_scenario

BASE = {"snr_db": 0, "users": [{"power": 1}, {"power": 2}]}


def with_user(**user):
    return {"users": [{"power": 1}, {"power": 1} | user]}


def with_code(variable, check):
    return with_user(code={"variable": variable, "check": check})


def test_defaults():
    scenario = Scenario.parse(BASE)
    assert (scenario.modulation, scenario.users[0].layers) == ("qpsk", 1)
    assert scenario.vertices.tolist() == [[1, 1], [0, 0]]


@pytest.mark.parametrize("name", PRESETS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_round_trip(name, encoding):
    scenario = load_preset(name)
    again = parse_scenario(format_scenario(scenario).encode(encoding))
    assert again == scenario
    assert hash(again) == hash(scenario)


@pytest.mark.parametrize(
    ("change", "field", "words"),
    [
        (with_user(power=0), "users[1].power", "greater than 0, not 0"),
        (with_user(power=-2), "users[1].power", "not -2"),
        (with_user(power=float("nan")), "users[1].power", "finite"),
        (with_user(power=True), "users[1].power", "a number"),
        (with_user(power=1e-300), "users[1].power", "120 dB"),
        (with_user(layers=1.5), "users[1].layers", "whole number"),
        (with_user(layers=256), "users", "257"),
        (with_user(gain=1), "users[1]", "'gain'"),
        (with_code({"2": 0.5, "3": 0.4}, {"6": 1}), "users[1].code.variable", "sum to 0.9"),
        (with_code({"3": 1}, {"3": 1}), "users[1].code", "rate is 0"),
        (with_code({"0": 1}, {"3": 1}), "users[1].code.variable", "degree 0"),
        (with_code({"3": 1}, {"6": 1.5, "7": -0.5}), "users[1].code.check", "negative"),
        ({"path": [[1, 1], [0.2, 0.5], [0.3, 0.1], [0, 0]]}, "path[2][0]", "rises"),
        ({"path": [[1, 0.9], [0, 0]]}, "path[0]", "all ones"),
        ({"path": [[1, 1], [0, 0.1]]}, "path[1]", "all zeros"),
        ({"path": [[1, 1], [0]]}, "path[1]", "2 users"),
        ({"users": []}, "users", "empty"),
        ({"version": 99}, "version", "upgrade"),
        ({"modulation": "16qam"}, "modulation", "'qpsk' or 'bpsk'"),
        ({"snr": 3}, "", "'snr'"),
    ],
)
def test_bad_input_names_its_field(change, field, words):
    with pytest.raises(InputError) as caught:
        parse_scenario(json.dumps(BASE | change).encode())
    assert caught.value.field == field
    assert words in caught.value.message


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b'{"snr_db": 0,\n "users": }', "line 2"),
        (b'{"snr_db": 0, "snr_db": 1}', "twice"),
        (b"[" * 100_000, "too deeply"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "is not text; save it as JSON"),
        (b"[]", "JSON object"),
    ],
    ids=range(5),
)
def test_unreadable_files(content, words):
    with pytest.raises(InputError, match=words):
        parse_scenario(content)


def test_rounded_fractions_are_renormalised():
    code = Ensemble(variable={2: 0.33, 3: 0.33, 6: 0.33}, check={6: 1})
    assert code.rate == pytest.approx(0.5)
    assert code.node_fractions == pytest.approx([1 / 2, 1 / 3, 1 / 6])


def test_a_tail_counts_in_a_frame_whose_length_another_code_fixes():
    users = [User(power=1, code="5g k=16 n=64"), User(power=1, code="conv(133,171)")]
    rates = Scenario(snr_db=0, users=users).code_rates()
    assert rates == pytest.approx([2 * 16 / 64, 2 * (32 - 6) / 64])
