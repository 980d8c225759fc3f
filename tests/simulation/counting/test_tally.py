import json

import numpy as np
import pytest
from scipy.stats import binomtest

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


def tally_of(is_wrong):
    """The tally of frames in which the users marked in `is_wrong[frame]` lose one bit."""
    frames, users = is_wrong.shape
    batch = FrameBatch(
        first=0,
        work=[(1, 2, 3, 4)] * frames,
        bit_errors={i: row.astype(int).tolist() for i, row in enumerate(is_wrong) if row.any()},
        bits_by_user=[10] * users,
        streams=users,
        cpu_seconds=1.0,
    )
    empty = PointTally.empty(Scenario(snr_db=0, users=[User(power=1)] * users), 0)
    return empty.add(batch, SETTINGS.replace(frames=frames))


@pytest.mark.parametrize(("together", "alone"), [(0.1, 0), (0, 0.1), (0.01, 0.002)])
def test_the_interval_of_some_users_covers_their_bler(together, alone):
    rng, true_bler, covered = np.random.default_rng(0), together + (1 - together) * alone, 0
    for _ in range(200):
        is_wrong = (rng.random((100, 1)) < together) | (rng.random((100, 12)) < alone)
        is_wrong[:, 8:] = rng.random((100, 4)) < 0.3  # other users, who fail far more often
        bler, low, high = tally_of(is_wrong).group_bler_with_interval(range(8))
        assert low <= bler == pytest.approx(is_wrong[:, :8].mean())
        if low <= true_bler <= high:
            covered += 1
    assert covered >= 0.95 * 200 - 6  # two standard errors of this count


def test_a_few_errors_among_many_users_rule_out_a_bler_of_zero():
    is_wrong = np.eye(100, 33, dtype=bool)
    is_wrong[3:] = False
    tally = tally_of(is_wrong)
    bler, low, high = tally.group_bler_with_interval(range(32))
    assert 0 < low < bler == 3 / 3200 < high
    one_user = tally.group_bler_with_interval(range(1))
    assert one_user == pytest.approx((0.01, *binomtest(1, 100).proportion_ci()))
