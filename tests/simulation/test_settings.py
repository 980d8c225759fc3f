import pytest

from idma_core import InputError
from idma_core.simulation import SimulationSettings


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"snr_db": []}, "snr_db"),
        ({"snr_db": [0.0] * 201}, "snr_db"),
        ({"snr_db": [0, float("nan")]}, "snr_db[1]"),
        ({"snr_db": [500]}, "snr_db[0]"),
        ({"length": 0}, "length"),
        ({"length": 100.5}, "length"),
        ({"frames": 0}, "frames"),
        ({"frame_errors": 0}, "frame_errors"),
        ({"iterations": 10**6}, "iterations"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_settings_name_their_field(change, field):
    with pytest.raises(InputError) as refusal:
        SimulationSettings.parse({"snr_db": [1.0]} | change)
    assert refusal.value.field == field
