from collections import Counter

import numpy as np
import pytest

from idma_core import Ensemble, load_preset
from idma_core.codes.graph import TannerGraph
from idma_core.codes.graphs.forest_sampling import sample_forest
from idma_core.codes.graphs.girth import girth
from idma_core.codes.graphs.node_counts import node_counts


@pytest.mark.parametrize(
    ("code", "length"),
    [
        (load_preset("case-1").ensembles()[0], 3000),
        (Ensemble(variable={2: 0.3, 3: 0.7}, check={6: 1}), 600),
        (Ensemble(variable={3: 1}, check={6: 1}), 50),
    ],
)
def test_requested_degrees_no_four_cycle_and_no_cycle_of_degree_two_nodes(code, length):
    graph = sample_forest(code, length, np.random.default_rng(1))
    matrix = graph.matrix().astype(int)
    counts = node_counts(code, length)
    assert matrix.max() == 1
    assert Counter(matrix.sum(axis=0).tolist()) == counts.variable
    assert Counter(matrix.sum(axis=1).tolist()) == counts.check
    shared = (matrix.T @ matrix).tocoo()
    assert shared.data[shared.row != shared.col].max() == 1
    degree_two = graph.variable_degrees == 2
    if 0 < np.count_nonzero(degree_two) < graph.check_count:
        assert girth(TannerGraph.from_matrix(matrix[:, degree_two])) is None
