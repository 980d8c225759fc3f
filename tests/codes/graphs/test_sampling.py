from collections import Counter

import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

from idma_core import Ensemble, InputError, load_preset
from idma_core.codes.graph import TannerGraph
from idma_core.codes.graphs.girth import girth
from idma_core.codes.graphs.node_counts import node_counts
from idma_core.codes.graphs.sampling import sample_graph

PAPER = [*load_preset("case-1").ensembles(), *load_preset("high-rate").ensembles()]
REGULAR = Ensemble(variable={3: 1}, check={6: 1})
CASES = [
    *((code, length) for code in PAPER for length in (700, 10_000)),
    (REGULAR, 50),
    (REGULAR, 1001),
    (Ensemble(variable={3: 1}, check={30: 1}), 1000),
    (Ensemble(variable={4: 1}, check={8: 1}), 200),
    (Ensemble(variable={2: 1}, check={4: 1}), 300),
    (Ensemble(variable={1: 0.05, 2: 0.3, 6: 0.65}, check={1: 0.02, 7: 0.98}), 500),
]


def draw(code, length, seed=1):
    return sample_graph(code, length, np.random.default_rng(seed))


def checks_joined_by_degree_two(graph):
    columns = graph.matrix().astype(int)[:, graph.variable_degrees == 2]
    return columns @ columns.T


@pytest.mark.parametrize(("code", "length"), CASES)
def test_requested_degrees_and_no_four_cycles(code, length):
    graph = draw(code, length)
    matrix = graph.matrix().astype(int)
    counts = node_counts(code, length)
    assert matrix.max() == 1
    assert Counter(matrix.sum(axis=0).tolist()) == counts.variable
    assert Counter(matrix.sum(axis=1).tolist()) == counts.check
    shared = (matrix.T @ matrix).tocoo()
    assert shared.data[shared.row != shared.col].max() == 1


@pytest.mark.parametrize("code", PAPER)
def test_degree_two_nodes_close_no_short_cycle(code):
    graph = draw(code, 10_000)
    shortest = girth(TannerGraph.from_matrix(graph.matrix()[:, graph.variable_degrees == 2]))
    assert shortest is None or shortest >= 20


def test_degree_three_nodes_close_no_short_path_of_degree_two_nodes():
    graph = draw(PAPER[0], 3000)
    distance = shortest_path(checks_joined_by_degree_two(graph), unweighted=True)
    ends = graph.checks[graph.variable_degrees[graph.variables] == 3].reshape(-1, 3)

    def short_cycles(ends):
        return np.sum(distance[ends, np.roll(ends, 1, axis=1)] <= 8)

    rng = np.random.default_rng(1)
    at_random = np.mean([short_cycles(rng.permuted(ends, axis=0)) for _ in range(200)])
    assert at_random > 3
    assert short_cycles(ends) <= 1


def test_the_seed_decides_the_graph():
    assert np.array_equal(draw(REGULAR, 600).checks, draw(REGULAR, 600).checks)
    assert not np.array_equal(draw(REGULAR, 600).checks, draw(REGULAR, 600, seed=2).checks)


@pytest.mark.long
def test_a_search_that_fails_says_so():
    with pytest.raises(InputError, match=r"9,000 is too short .* use 18,000"):
        draw(Ensemble(variable={30: 1}, check={60: 1}), 9000)


def test_a_degree_that_no_length_can_hold_is_told_so():
    with pytest.raises(InputError, match="so is every length up to the limit"):
        draw(Ensemble(variable={999: 1}, check={1000: 1}), 10_000)


def test_a_long_graph_is_lifted_from_a_shorter_one():
    graph = draw(REGULAR, 270_000)
    assert (graph.length, {*graph.variable_degrees}, {*graph.check_degrees}) == (270_000, {3}, {6})
    shared = (graph.matrix().astype(int) @ graph.matrix().astype(int).T).tocoo()
    assert shared.data[shared.row != shared.col].max() == 1


def test_checks_keep_their_natural_share_of_degree_two_nodes():
    """Here a random graph is far from a forest. Each socket still holds one with probability λ₂."""
    graph = draw(Ensemble(variable={2: 0.62, 3: 0.28, 10: 0.1}, check={3: 1}), 60_000)
    without = np.mean(checks_joined_by_degree_two(graph).diagonal() == 0)
    assert without == pytest.approx(0.38**3, abs=0.005)


@pytest.mark.parametrize("length", [100_000, 200_000])
def test_no_length_is_advised_that_lifting_would_shorten_again(length):
    with pytest.raises(InputError, match=rf"{length:,} .*too short .* so lower the degrees"):
        draw(Ensemble(variable={3: 1}, check={400: 1}), length)


def test_a_lifted_graph_that_is_too_short_is_advised_a_whole_length():
    code = Ensemble(variable={3: 1}, check={320: 1})
    with pytest.raises(InputError, match=r"140,000 is lifted from 70,000, .* use 200,000,"):
        draw(code, 140_000)
    assert node_counts(code, 200_000, circulant_size=2).variable == {3: 100_000}
