"""How a design's result gets into the present scenario."""

from idma_core import Scenario, User
from idma_core.jobs import KINDS, applied


def with_powers(*powers):
    return Scenario(snr_db=0, users=[User(power=power) for power in powers])


def test_a_design_that_chose_the_powers_asked_with_brings_them_back():
    asked = with_powers(1, 1)
    designed = asked.with_codes(["(3,6)"] * 2)
    settings = {"options": {"powers": "auto"}, "refine": False}
    job = KINDS["design"](asked, settings, {"result": designed.to_json()})
    assert applied(job, present=with_powers(1, 4)) == designed
