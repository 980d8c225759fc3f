import numpy as np
import pytest

from idma_core import InputError, NrCode, Scenario, User, load_preset
from idma_core.sweeps import SweepSettings, parse_axis, scenario_at
from idma_core.sweeps.results import Reading, SweepPoint, SweepResults

EIGHT = load_preset("5g")  # eight users with (256, 2048) and repetition 2, at 4 dB


def test_each_variable_changes_what_it_names():
    at = scenario_at(EIGHT, {"users": 3, "imbalance_db": 6, "length": 1024, "iterations": 9})
    assert 10 * np.log10(at.powers / at.powers[0]) == pytest.approx([0, 3, 6], abs=1e-3)
    assert set(at.codes()) == {NrCode(k=64, n=512)}
    assert (at.frame_length(), at.receiver.iterations, at.snr_db) == (1024, 9, 4)
    assert scenario_at(EIGHT, {"repeat": 4}).frame_length() == 8192
    fading = scenario_at(load_preset("tdl-pilots"), {"antennas": 4, "pilots": 0})
    assert (fading.receive_antennas, fading.pilots) == (4, None)


def test_the_present_value_gives_the_present_scenario():
    assert scenario_at(EIGHT, {"users": 8}, "ebn0") == EIGHT.replace(name="")


@pytest.mark.parametrize("channel", [None, [1, 0]])
def test_the_frame_keeps_its_length_when_the_user_who_fixed_it_goes(channel):
    codes = ["(3,6)", "5g k=40 n=200"]
    mixed = Scenario(snr_db=0, users=[User(power=1, code=code, channel=channel) for code in codes])
    assert scenario_at(mixed, {"users": 1}).frame_length() == 200


def test_users_whose_codes_share_no_length_can_be_varied():
    users = [User(power=1, code=NrCode(k=40, n=bits)) for bits in (200, 300)]
    assert scenario_at(Scenario(snr_db=0, users=users), {"users": 3}).frame_length() == 200


def test_the_snr_is_held_or_given_in_its_unit():
    assert scenario_at(EIGHT, {"users": 80}, "user_snr").snr_db == pytest.approx(14)
    assert scenario_at(EIGHT, {"users": 10, "snr_db": -3}, "user_snr").snr_db == pytest.approx(7)


@pytest.mark.parametrize(
    ("find", "vary", "cause"),
    [
        ("threshold", {"speed": "1"}, "cannot vary 'speed'"),
        ("threshold", {"users": "1.5"}, "whole numbers"),
        ("threshold", {"users": "1:101"}, "the most is 100"),
        ("threshold", {"users": "1", "repeat": "1:7"}, "6 values at most"),
        ("threshold", {"length": "512"}, "very long frames"),
        ("threshold", {"antennas": "1,2"}, "need a fading channel"),
        ("required", {"snr_db": "1"}, "find the error rate"),
        ("users", {"users": "1"}, "another key"),
    ],
)
def test_a_sweep_that_makes_no_sense_is_refused_with_its_cause(find, vary, cause):
    with pytest.raises(InputError, match=cause):
        axes = [parse_axis(*axis) for axis in vary.items()]
        SweepSettings(find=find, vary=axes).check(EIGHT)


@pytest.mark.parametrize(("preset", "has_copies"), [("5g", True), ("mimo", False)])
def test_the_notes_say_who_the_users_are(preset, has_copies):
    settings = SweepSettings(find="threshold", vary=[parse_axis("users", "1,2")])
    points = [SweepPoint(values=at, readings={"idma": Reading()}) for at in settings.points()]
    results = SweepResults(scenario=load_preset(preset), settings=settings, points=points)
    notes = " ".join(results.notes)
    assert ("user 1's code and power" in notes) == has_copies
    assert ("own codes, powers and channel matrices" in notes) != has_copies
