import itertools

import numpy as np
import pytest

from idma_core import InputError, Protograph, Scenario, User, simulate, threshold
from idma_core.codes.graph import TannerGraph
from idma_core.codes.graphs.base_graph import expand
from idma_core.codes.graphs.girth import girth
from idma_core.codes.graphs.light_words import light_words

AR4JA = Protograph(protograph=[[1, 2, 0, 0, 0], [0, 3, 1, 1, 1], [0, 1, 2, 2, 1]], punctured=[1])


def alone(code, length=None):
    return Scenario(snr_db=0, length=length, users=[User(power=1, code=code)])


@pytest.mark.parametrize(
    ("code", "expected"), [(AR4JA, 0.628), (Protograph(protograph=[[3, 3]]), 1.10)]
)
def test_published_thresholds(code, expected):
    assert threshold(alone(code)).threshold_db == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize("bits", [1024, 4 * 257 + 3, 40_000])
def test_a_lifting_keeps_every_edge_count_and_has_no_4_cycle(bits):
    realised = AR4JA.realise(bits, np.random.default_rng(bits))
    graph, copies = realised.graph, realised.copies
    size, matrix = bits // 4, graph.matrix()
    assert matrix.max() == 1 and copies.sum() == 4 * size
    for (row, column), count in np.ndenumerate(AR4JA.base):
        block = matrix[row * size : (row + 1) * size, column * size : (column + 1) * size]
        assert set(block.sum(axis=0)) == set(block.sum(axis=1)) == {count}
    assert girth(graph) >= 6


def test_the_search_finds_the_minimum_distance_of_a_small_code():
    rng = np.random.default_rng(1)
    left = rng.integers(2, size=(18, 12))
    messages = np.array(list(itertools.product((0, 1), repeat=12)))[1:]
    distance = (messages.sum(axis=1) + (messages @ left.T % 2).sum(axis=1)).min()
    matrix = np.hstack([left, np.eye(18, dtype=int)])
    words = light_words(TannerGraph.from_matrix(matrix), np.ones(30), 9, 20, rng)
    assert len(words[0]) == distance
    assert not any((matrix[:, word].sum(axis=1) % 2).any() for word in words)


def test_a_lifting_has_none_of_the_light_words_of_single_circulants():
    """With three rows of circulants, some word weighs at most 4! (MacKay and Davey)."""
    code, rng = Protograph(protograph=[[1] * 4] * 3), np.random.default_rng(2)
    realised = code.realise(2048, rng)
    graph, copies = realised.graph, realised.copies
    plain = expand(*np.nonzero(code.base), rng.integers(512, size=12), 512, code.base.shape)
    assert len(light_words(plain, copies, 50, 30, rng)[0]) <= 24
    assert not light_words(graph, copies, 50, 30, rng)


def test_a_lifting_decodes_without_undetected_errors():
    scenario = alone(AR4JA, 2050)
    (point,) = simulate(scenario, 1.6, frames=600, iterations=100).points
    assert point["bits"] >= 600 * 1024
    assert point["fer"] < 0.03 and point["undetected_errors"] == 0


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"protograph": [[1, 2], [2, 1]]}, "rate is 0 or less"),
        ({"protograph": [[1, 2, 1], [2, 1]]}, "rows of one length"),
        ({"protograph": [[1, -2, 1]]}, "from 0 to 16"),
        ({"protograph": [[1, 0, 1]]}, "column 2 has no edge"),
        ({"protograph": [[3, 3]], "punctured": [2]}, "from 0 to 1"),
        ({"protograph": [[3, 3]], "punctured": [0, 1]}, "fewer bits"),
    ],
)
def test_unusable_protographs_are_refused(fields, cause):
    with pytest.raises(InputError, match=cause):
        Protograph.parse(fields)


def test_too_short_a_length_is_told_what_fits():
    with pytest.raises(InputError, match="use 24 or more"):
        simulate(alone(AR4JA, 20))
