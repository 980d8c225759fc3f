"""Edits of a path keep it a path, and do what was asked as far as they can."""

import numpy as np
import pytest

from idma_core import load_preset
from idma_core.theory import path_editing as editing
from idma_core.theory.path import check_path, straight_path


def test_a_dragged_vertex_stops_at_its_neighbours():
    moved = editing.move_vertex(load_preset("case-2").vertices, 2, [0, 1], [0.9, -3])
    assert moved[2].tolist() == [0.2145, 0, 0]


def test_splitting_a_segment_changes_no_rate():
    scenario = load_preset("case-3")
    split = scenario.replace(path=editing.split_segment(scenario.vertices, 1, 0.3))
    assert len(split.vertices) == 4
    assert split.gaussian_rates() == pytest.approx(scenario.gaussian_rates())
    assert split.constellation_rates() == pytest.approx(scenario.constellation_rates(), abs=1e-6)


def test_any_scribble_becomes_a_path():
    rng = np.random.default_rng(0)
    for points in rng.integers(1, 300, 50):
        stroke = rng.random(2) + np.cumsum(rng.normal(0, 0.05, (points, 2)), axis=0)
        path = editing.path_from_sketch(load_preset("case-2").vertices, [2, 0], stroke)
        check_path(path.tolist(), 3)
        assert len(path) < 40


def test_a_sketch_is_followed_in_either_direction():
    x = np.linspace(0, 1, 200)
    for stroke in (np.column_stack([x, x**3]), np.column_stack([x, x**3])[::-1]):
        path = editing.path_from_sketch(straight_path(2), [0, 1], stroke)[::-1]
        assert np.interp(x, *path.T) == pytest.approx(x**3, abs=0.04)


@pytest.mark.parametrize(
    ("asked", "expected"), [(0.33, 0.33), (0.25, 0.25), (9, 0.3626), (0, 0.2224)]
)
def test_one_rate_moves_as_far_as_the_face_allows(asked, expected):
    scenario = load_preset("case-3")
    rates = editing.rates_with_one_changed(scenario.channel(), scenario.vertices, 1, asked)
    assert scenario.solve(rates).gaussian_rates()[1] == pytest.approx(expected, abs=5e-5)
