import pytest

from idma_core import Fading, NrCode, Scenario, Uncoded, User, required, simulate
from idma_core.numbers import parse_numbers
from pages.widgets.snr_points import Points, measured_points

SHORT = [User(power=1, code=NrCode(k=40, n=400))] * 4
SLOW = Fading(model="rayleigh", coherence="frame", receive_antennas=2)


@pytest.mark.parametrize(
    ("scenario", "target"),
    [
        (Scenario(snr_db=0, users=SHORT, fading=SLOW), {"bler": 0.1}),
        (Scenario(snr_db=0, users=SHORT), {"fer": 0.2}),
        (Scenario(snr_db=0, users=[User(power=1, code=Uncoded())], length=500), {"ber": 1e-3}),
    ],
)
def test_the_points_span_the_waterfall(scenario, target):
    points = measured_points(scenario, required(scenario, **target, within_db=0.3))
    snr_db = parse_numbers(points.as_text())
    first, last = simulate(scenario, [snr_db[0], snr_db[-1]], frames=300).points
    assert 5 <= len(snr_db) <= 12
    assert first["bler"] > 0.4 and last["ber"] < first["ber"] / 10


def test_points_are_round_in_the_unit_that_is_typed_and_stay_in_range():
    assert Points(1, 0.5, 3).as_text(-10.79) == "-10:0.5:-7.5"
    assert Points(70, 4, 90).as_text() == "68:4:80"
    (point,) = simulate(Scenario(snr_db=0, users=SHORT), 3, snr_unit="ebn0", frames=1).points
    assert point["ebn0_db"] == pytest.approx(3)
    assert point["user_snr_db"] == pytest.approx(3 - 6.9897, abs=1e-4)  # each has 0.2 bits
