"""The sentences that put an analysis into words."""

from idma_core import Fading, Scenario, Uncoded, User
from idma_core.analysis import wording


def test_an_outage_that_the_draws_miss_is_called_too_rare_to_estimate():
    scenario = Scenario(
        snr_db=40,
        fading=Fading(model="phase", coherence="frame", receive_antennas=2),
        users=[User(power=1, code=Uncoded())] * 2,
    )
    assert scenario.outage() == 0
    assert "too rare" in wording.outage(scenario)
    assert "fails 1 of the frames" in wording.outage(scenario.replace(snr_db=-10))
