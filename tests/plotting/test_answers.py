"""The points behind a required SNR."""

import pytest

from idma_core import Requirement
from idma_core.plotting.answers import requirement_figure
from idma_core.simulation import PointTally, Target


def tally(snr_db, failures_by_user):
    """1000 frames of 100 bits a user. Users fail in different frames, with 10 wrong bits."""
    return PointTally(
        snr_db=snr_db,
        frames=1000,
        frame_errors=sum(failures_by_user),
        bits_by_user=[100_000] * len(failures_by_user),
        bit_errors_by_user=[10 * count for count in failures_by_user],
        frame_errors_by_user=failures_by_user,
        squares=100 * sum(failures_by_user),
        squares_by_user=[100 * count for count in failures_by_user],
    )


def requirement(target=None, snr_db=2.0, outcome="measured"):
    return Requirement(
        target=target or Target(),
        length=200,
        outcome=outcome,
        snr_db=snr_db,
        interval_db=(snr_db - 0.1, snr_db + 0.1),
        bound_db=0.5,
        limit_db=0,
        floor_from_db=None,
        lowest_rate=0.01,
        simulated_length=200,
        frames=2000,
        frame_errors=315,
        cpu_seconds=1,
        tallies=[tally(1, [200, 100]), tally(2, [5, 10])],
    )


@pytest.mark.parametrize(
    ("kind", "per_user", "rates"),
    [
        ("fer", False, [0.3, 0.015]),
        ("ber", False, [0.015, 0.00075]),
        ("fer", True, [0.2, 0.01]),
        ("ber", True, [0.02, 0.001]),
    ],
)
def test_the_points_are_the_rate_that_the_target_is_about(kind, per_user, rates):
    points = requirement_figure(requirement(Target(kind=kind, per_user=per_user)))["data"][0]
    assert points["y"] == pytest.approx(rates)
    assert ("worst user" in points["name"]) == per_user
    assert min(points["error_y"]["array"] + points["error_y"]["arrayminus"]) > 0
