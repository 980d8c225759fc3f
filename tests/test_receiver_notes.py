"""The notes on a receiver say what holds for that receiver."""

from idma_core import Scenario, Uncoded, User
from idma_core.receiver_notes import notes

USERS = [User(power=1, code=Uncoded())] * 3


def test_the_power_left_unknown_is_that_of_the_subcarriers_with_data():
    """The pilots leave 12 uses of each block, which is all that a grid of 12 subcarriers has."""
    fading = {"model": "rayleigh", "profile": "tdl-c", "delay_spread_ns": 3000, "coherence": 24}
    wide = Scenario(snr_db=20, users=USERS * 2, fading=fading, pilots=12)
    narrow = wide.replace(fading=fading | {"subcarriers": 12})
    assert "power unknown" in notes(narrow)[1]
    assert notes(wide)[1] == notes(narrow)[1]


def test_decoders_that_return_nothing_cannot_make_up_for_pilots():
    scenario = Scenario(
        snr_db=20, users=USERS, fading={"model": "rayleigh", "coherence": "frame"}, pilots=2
    )
    assert "The decoders must find the rest" in notes(scenario)[-1]
    assert notes(scenario.replace(receiver={"kind": "noise"}))[-1].endswith("an error floor.")
