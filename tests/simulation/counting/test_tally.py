import json

import pytest

from idma_core import Scenario, User
from idma_core.simulation import FrameBatch, PointTally, SimulationSettings

EMPTY = PointTally.empty(Scenario(snr_db=0, users=[User(power=1), User(power=1, layers=3)]), 1.5)
SETTINGS = SimulationSettings(snr_db=[1.5], length=100, frames=50)
BATCH = FrameBatch(
    first=0,
    work=[(count, count + 1, 3 * count, 1000 * count) for count in (4, 9, 4, 19, 9)],
    bit_errors={1: (5, 0), 3: (1, 30), 4: (0, 6)},
    undetected=[1, 4],
    bits_by_user=[100, 300],
    streams=4,
    cpu_seconds=5.0,
)


def test_a_point_stops_at_the_frame_that_brings_the_last_error():
    settings = SETTINGS.replace(frame_errors=2)
    tally = EMPTY.add(BATCH, settings)
    summary = tally.summary()
    assert tally.finished(settings)
    assert (summary["frames"], summary["fer"], summary["ber"]) == (4, 0.5, 36 / 1600)
    assert summary["ber_by_user"] == [6 / 400, 30 / 1200]
    assert summary["fer_by_user"] == [0.5, 0.25]
    assert (summary["edge_iterations"], summary["cpu_seconds"]) == (36_000, 4.0)
    assert (summary["mean_detector_passes"], summary["mean_decoder_iterations"]) == (10, 6.75)
    assert (tally.undetected_errors, tally.squares, tally.squares_by_user) == (1, 986, (26, 900))
    assert tally.add(BATCH.replace(first=5), settings) == tally


def test_a_point_stops_at_exactly_its_frames():
    tally = EMPTY.add(BATCH, SETTINGS.replace(frames=3))
    assert (tally.frames, tally.frame_errors, tally.bit_errors_by_user) == (3, 1, (5, 0))


def test_a_point_stops_when_its_time_is_up():
    tally = EMPTY.add(BATCH, SETTINGS)
    assert tally.finished(SETTINGS.replace(seconds=4))
    assert not tally.finished(SETTINGS.replace(seconds=6))


def test_batches_must_come_in_order():
    with pytest.raises(ValueError, match="next frame is 0"):
        EMPTY.add(BATCH.replace(first=5), SETTINGS)


def test_no_frames_give_no_rates():
    assert EMPTY.summary()["ber"] is None
    assert not EMPTY.finished(SETTINGS)


def test_json_round_trip():
    tally = EMPTY.add(BATCH, SETTINGS)
    assert PointTally.parse(json.loads(tally.model_dump_json())) == tally


def test_a_run_that_began_without_counting_its_work_reports_none():
    summary = (
        EMPTY.replace(detector_passes=None, decoder_iterations=None).add(BATCH, SETTINGS).summary()
    )
    assert summary.keys().isdisjoint({"mean_detector_passes", "mean_decoder_iterations"})
