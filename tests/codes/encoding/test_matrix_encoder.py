import numpy as np
import pytest

from idma_core import Ensemble, load_preset
from idma_core.codes.encoding.matrix_encoder import Encoder, rows_of
from idma_core.codes.graph import TannerGraph
from idma_core.codes.graphs.sampling import sample_graph


def plain_rank(matrix):
    """Return the rank over GF(2), with each row as one integer."""
    basis = []
    for row in matrix:
        value = int("".join(map(str, row)), 2)
        for known in basis:
            value = min(value, value ^ known)
        if value > 0:
            basis.append(value)
    return len(basis)


def check_encoder(graph, rng, **options):
    """Check that 32 random messages stay in place and satisfy all checks. Return the encoder."""
    encoder = Encoder(rows_of(graph), **options)
    words = np.append(rng.integers(2**32, size=graph.length, dtype=np.uint32), np.uint32(0))
    message = words[:-1][encoder.carries_message]
    encoder.encode(words)
    assert np.array_equal(words[:-1][encoder.carries_message], message)
    assert len(message) == graph.length - encoder.rank
    frames = (words[:-1, None] >> np.arange(32) & 1).astype(np.int64)
    assert not (graph.matrix().astype(np.int64) @ frames % 2).any()
    return encoder


def test_any_matrix_with_dependent_empty_or_repeated_rows():
    rng = np.random.default_rng(0)
    for _ in range(150):
        rows = rng.integers(1, 120)
        columns = rng.integers(2, 260)
        matrix = (rng.random((rows, columns)) < rng.choice([0.01, 0.05, 0.5])).astype(int)
        sums = (rng.random((rng.integers(0, 80), rows)) < 0.05) @ matrix % 2
        matrix = rng.permutation(np.vstack([matrix, sums]))
        assert check_encoder(TannerGraph.from_matrix(matrix), rng).rank == plain_rank(matrix)


def test_gap_rows_that_only_a_few_columns_reach():
    """Small dense blocks beside many bits that no check covers defeat a random choice."""
    rng = np.random.default_rng(1)
    matrix = np.hstack(
        [np.kron(np.eye(40, dtype=int), 1 - np.eye(6, dtype=int)), np.zeros((240, 3000), int)]
    )
    assert check_encoder(TannerGraph.from_matrix(matrix), rng).rank == 240


@pytest.mark.parametrize(
    ("code", "dependent"),
    [
        (Ensemble(variable={3: 1}, check={6: 1}), 0),
        (Ensemble(variable={4: 1}, check={8: 1}), 1),  # even column weights: the rows sum to 0
        (load_preset("case-1").users[1].code, 0),
    ],
)
def test_long_codes(code, dependent):
    rng = np.random.default_rng(2)
    graph = sample_graph(code, 20_000, rng)
    assert check_encoder(graph, rng).rank == graph.check_count - dependent


def test_a_standard_form_keeps_its_message_first():
    rng = np.random.default_rng(3)
    matrix = np.hstack([rng.random((50, 70)) < 0.06, np.eye(50) + np.eye(50, k=-1)])
    encoder = check_encoder(TannerGraph.from_matrix(matrix), rng, parity=np.arange(120) >= 70)
    assert encoder.carries_message.tolist() == [True] * 70 + [False] * 50
