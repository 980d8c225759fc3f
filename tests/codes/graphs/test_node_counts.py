import re

import pytest

from idma_core import Ensemble, InputError, load_preset
from idma_core.codes.graphs.node_counts import node_counts

CODES = [
    *load_preset("case-1").ensembles(),
    *load_preset("high-rate").ensembles(),
    Ensemble(variable={3: 1}, check={6: 1}),
    Ensemble(variable={2: 0.3, 3: 0.3, 9: 0.4}, check={1: 0.02, 6: 0.5, 7: 0.48}),
]


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize("length", [10_000, 10_007, 123_457])
def test_counts_follow_the_ensemble(code, length):
    counts = node_counts(code, length)
    edges = counts.edge_count
    assert sum(counts.variable.values()) == length
    assert sum(degree * count for degree, count in counts.check.items()) == edges
    assert set(counts.variable) <= set(code.variable)
    for wanted, built in ((code.variable, counts.variable), (code.check, counts.check)):
        for degree, share in wanted.items():
            assert built.get(degree, 0) * degree / edges == pytest.approx(share, abs=100 / edges)
    assert 1 - sum(counts.check.values()) / length == pytest.approx(code.rate, abs=10 / length)


@pytest.mark.parametrize(
    ("length", "reason"), [(100, "one variable node of degree 100"), (400, "4-cycles")]
)
def test_a_short_length_is_refused_with_one_that_works(length, reason):
    with pytest.raises(InputError, match=reason) as refusal:
        node_counts(CODES[1], length)
    assert refusal.value.field == "length"
    enough = int(re.search(r"use ([\d,]+) or more", refusal.value.message)[1].replace(",", ""))
    assert 100 in node_counts(CODES[1], enough).variable
