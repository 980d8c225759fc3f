import numpy as np
import pytest
from numba import njit
from scipy.sparse.csgraph import shortest_path

from idma_core.codes.graphs import cycles
from idma_core.codes.graphs.movable_graph import movable_graph
from idma_core.codes.method import PRESENT

WEIGHTS = (1, 4, 6)


@njit
def on_light_cycle(graph, search, edge, measure):
    """Call the kernel, which Python cannot call by itself."""
    return cycles.on_light_cycle(graph, search, edge, measure)


def random_graph(circulant_size, rng):
    """Return a graph of 40 bit groups of degrees 2 to 4 and 36 check groups, without parallels."""
    degrees = rng.choice([2, 2, 3, 4], size=40)
    bits = np.repeat(np.arange(40), degrees)
    checks = np.concatenate([rng.choice(36, degree, replace=False) for degree in degrees])
    shifts = rng.integers(circulant_size, size=len(bits))
    return movable_graph(bits, checks, shifts, np.zeros_like(bits), circulant_size, PRESENT)


def cheapest_cycle(graph, edge, bit_costs):
    """Return the least sum of its bits' costs that any cycle through the edge has."""
    links = np.zeros((graph.length + graph.check_count,) * 2)
    links[graph.variables, graph.length + graph.checks] = bit_costs[graph.variables] / 2
    bit = graph.variables[edge]
    check = graph.length + graph.checks[edge]
    links[bit, check] = 0
    return bit_costs[bit] / 2 + shortest_path(links, directed=False, indices=bit)[check]


@pytest.mark.parametrize("circulant_size", [1, 3])
@pytest.mark.parametrize(("measure", "min_cost"), [(cycles.LENGTH, 4), (cycles.WEIGHT, 13)])
def test_a_light_cycle_is_a_cheap_path_between_the_ends(circulant_size, measure, min_cost):
    rng = np.random.default_rng(1)
    graph = random_graph(circulant_size, rng)
    expanded = graph.graph()
    bit_costs = np.ones(expanded.length)
    if measure == cycles.WEIGHT:
        bit_costs = np.array(WEIGHTS)[expanded.variable_degrees - 2]
    search = cycles.cycle_search(WEIGHTS, rng)
    search.min_cost[measure] = min_cost

    light_edges = 0
    for edge in range(len(graph.edges)):
        is_light = cheapest_cycle(expanded, edge * circulant_size, bit_costs) < min_cost
        assert on_light_cycle(graph, search, edge, measure) == is_light
        if is_light:
            light_edges += 1
    assert 0 < light_edges < len(graph.edges)
