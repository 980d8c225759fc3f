"""What is drawn of a sweep before it has ended."""

import math

import pytest

from idma_core import Scenario, User, load_preset
from idma_core.plotting.export import figure_file
from idma_core.plotting.for_print import sheet_of
from idma_core.plotting.sweeps import limit_figure, sweep_figure
from idma_core.sweeps import Reading, SweepPoint, SweepResults, SweepSettings

ONE = Scenario(snr_db=0, users=[User(power=1, code="(3,6)")])


def of_users(*values, **settings):
    vary = [{"key": "users", "values": values}]
    return SweepSettings.parse({"vary": vary, "find": "threshold"} | settings)


@pytest.mark.parametrize("unit", ["snr", "user_snr"])
def test_the_limit_of_users_with_a_bit_each_is_that_of_their_sum_rate(unit):
    (limit,) = limit_figure(ONE, of_users(1, 2, 4, snr_unit=unit))["data"]
    sharing = {"snr": lambda users: 1, "user_snr": lambda users: users}[unit]
    expected = [10 * math.log10((2**users - 1) / sharing(users)) for users in (1, 2, 4)]
    assert (limit["name"], limit["x"]) == ("Shannon limit", [1, 2, 4])
    assert limit["y"] == pytest.approx(expected, abs=1e-3)


def test_points_that_cannot_be_built_have_no_limit():
    mimo = load_preset("mimo")
    assert limit_figure(mimo, of_users(1, 2, 3))["data"][0]["x"] == [1, 2]
    assert limit_figure(mimo, of_users(3, 4)) is None


def test_limits_that_take_time_are_left_to_the_run():
    assert limit_figure(ONE.replace(users=ONE.users * 101), of_users(1, 2)) is None
    assert limit_figure(load_preset("tdl-pilots"), of_users(1, 2, find="required")) is None


def test_an_unfinished_sweep_is_exported_with_its_rough_points_hollow():
    points = [
        SweepPoint(
            values={"users": users},
            readings={"idma": Reading(outcome=outcome).at_snr(ONE, snr_db=users)},
        )
        for users, outcome in {1: "searching", 2: "measured", 3: "searching"}.items()
    ]
    settings = of_users(1, 2, 3, find="required")
    figure = sweep_figure(SweepResults(scenario=ONE, settings=settings, points=points))
    sheet = sheet_of(figure)
    # A later marker covers an earlier one.
    is_hollow = {x: series.look.hollow for series in sheet.panels[0].series for x in series.x}
    assert is_hollow == {1: True, 2: False, 3: True}
    (entry,) = sheet.legend
    assert (entry.label, entry.look.marker, entry.look.hollow) == ("IDMA", "circle", False)
    assert b"fill=white" in figure_file(figure, "tex")


@pytest.mark.parametrize(
    ("interval", "text"), [((4, 7), "4 to 7"), ((4, None), "4 or more"), ((6, None), "6 or more")]
)
def test_an_interval_of_users_without_an_upper_end_is_given_none(interval, text):
    settings = SweepSettings.parse({"vary": [{"key": "snr_db", "values": [0]}], "find": "users"})
    reading = Reading(outcome="measured", users=6, users_interval=interval)
    points = [SweepPoint(values={"snr_db": 0}, readings={"idma": reading})]
    (trace,) = sweep_figure(SweepResults(scenario=ONE, settings=settings, points=points))["data"]
    assert trace["hovertext"][0].endswith(f"95% interval: {text}")
