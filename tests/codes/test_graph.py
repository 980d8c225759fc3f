import numpy as np
from scipy import sparse

from idma_core.codes.graph import TannerGraph

HAMMING = np.array([[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]])


def test_hamming_code_round_trips():
    graph = TannerGraph.from_matrix(sparse.csc_array(HAMMING))
    assert np.array_equal(graph.matrix().toarray(), HAMMING)
    assert graph.variable_degrees.tolist() == [2, 2, 2, 3, 1, 1, 1]
    assert graph.check_degrees.tolist() == [4, 4, 4]
    assert graph.edge_count == 12


def test_empty_rows_and_columns_are_kept():
    graph = TannerGraph.from_matrix([[1, 1, 0], [0, 0, 0]])
    assert graph.variable_degrees.tolist() == [1, 1, 0]
    assert graph.check_degrees.tolist() == [2, 0]
