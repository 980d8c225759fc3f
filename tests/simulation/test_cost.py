import re

import pytest

from idma_core import Ensemble, InputError, Scenario, User, load_preset
from idma_core.simulation import SimulationSettings, check_simulation, estimate_seconds, simulate
from idma_core.simulation.forecast import forecast_iterations

CASE_1 = load_preset("case-1")
REGULAR = Ensemble(variable={3: 1}, check={6: 1})
SETTINGS = SimulationSettings(snr_db=[1.0])


def test_a_user_without_a_code_is_named():
    scenario = Scenario(snr_db=0, users=[User(power=1, code=REGULAR), User(power=1)])
    with pytest.raises(InputError) as refusal:
        check_simulation(scenario, SETTINGS)
    assert refusal.value.field == "users[1].code"


def test_a_short_length_names_the_user_and_the_degree():
    with pytest.raises(InputError, match=r"length: for user 2's code, 300 is too short .* 100"):
        check_simulation(CASE_1, SETTINGS.replace(length=300))


def test_too_much_memory_is_refused_with_a_length_that_fits():
    scenario = Scenario(snr_db=0, users=[User(power=1, layers=256, code=REGULAR)])
    with pytest.raises(InputError, match="GB") as refusal:
        check_simulation(scenario, SETTINGS.replace(length=1_000_000))
    fitting = int(re.search(r"at most ([\d,]+),", refusal.value.message)[1].replace(",", ""))
    assert fitting > 100_000
    check_simulation(scenario, SETTINGS.replace(length=fitting))


@pytest.mark.parametrize(
    "scenario", [CASE_1, Scenario(snr_db=0, users=[User(power=1, code=REGULAR)])]
)
def test_the_forecast_brackets_the_measured_iterations(scenario):
    (tally,) = simulate(scenario, SETTINGS.replace(snr_db=[3.0], frames=5))
    fewest, most = forecast_iterations(scenario, (-1.0, 3.0), SETTINGS.length)
    assert fewest[0] == most[0] == float("inf")
    assert fewest[1] <= tally.iterations / 5 <= most[1]


def test_a_failing_point_is_estimated_by_its_frame_errors():
    few = SETTINGS.replace(snr_db=[-1.0], frames=10)
    many = few.replace(frames=10**6, frame_errors=10)
    low, high = estimate_seconds(CASE_1, few)
    assert 0 < low < high
    assert estimate_seconds(CASE_1, many) == (low, high)
