"""Each compiled kernel of density evolution beside a plain twin in numpy."""

from itertools import product

import numpy as np
import pytest

from idma_core import Scenario, User
from idma_core.codes.edge_types import Side
from idma_core.evolution import graph_density, spectrum
from idma_core.evolution.check_nodes import check_output
from idma_core.evolution.density import _has_ended
from idma_core.evolution.llr_grid import MAGNITUDES, POINTS, VARIANCES, split
from idma_core.evolution.lookup import exponent_at, snr_at
from idma_core.evolution.mimo_ese import mimo_ese, mimo_spectra
from idma_core.evolution.trellis_density import _count_magnitudes
from idma_core.evolution.variance_grid import sum_of_others, variance_grid
from idma_core.theory.mmse import entropy, entropy_table

# Two classes of one edge type with rising degrees, and one class with both types.
SIDE = Side(
    first=np.array([0, 1, 2, 4]),
    edge_type=np.array([0, 0, 0, 1]),
    edges=np.array([2, 5, 2, 3]),
    share=np.array([0.2, 0.3, 0.5, 1.0]),
)
# For each entry of `SIDE`, the other edges of each type at its node.
OTHER_EDGES = np.array([[1, 0], [4, 0], [1, 3], [2, 2]])


def gaussian_densities(*snrs):
    return spectrum.to_densities(spectrum.gaussian_spectra(np.array(snrs)))


def histogram(magnitudes, masses):
    """A density on the grid, with nothing at infinity."""
    below, upper_share = split(magnitudes.ravel())
    lower = np.bincount(below, masses.ravel() * (1 - upper_share), POINTS + 1)
    return lower + np.bincount(below + 1, masses.ravel() * upper_share, POINTS + 1)


def test_the_look_ups_read_the_tables_as_numpy_does():
    """Only kernels can call them, so their source is run as Python."""
    for snr in np.geomspace(1e-11, 400, 30):
        exponent = exponent_at.py_func(entropy_table(), snr)
        assert np.exp(-exponent) == pytest.approx(entropy(snr), rel=1e-9, abs=0)
        assert snr_at.py_func(entropy_table(), exponent) == pytest.approx(snr, rel=1e-9, abs=0)


@pytest.mark.parametrize("rows", [3, 40])  # by the kernels, and by BLAS
def test_the_transforms_are_their_matrices(rows):
    densities = np.random.default_rng(0).dirichlet(np.ones(POINTS + 1), rows)
    spectra = spectrum.to_spectra(densities)
    assert spectra == pytest.approx(densities[:, :POINTS] @ spectrum.transform().forward, abs=1e-14)
    restored = spectrum.to_densities(spectra)
    assert restored[:, :POINTS] == pytest.approx(spectra @ spectrum.transform().inverse.T, abs=1e-9)
    assert restored == pytest.approx(densities, abs=1e-9)
    weights = np.linspace(0, 1, rows)
    assert spectrum.mix_rows(weights, spectra) == pytest.approx(weights @ spectra)


def test_the_check_rule_against_every_pair_of_inputs():
    """A check with one edge of each of three types sends on each the ⊞ of the other two."""
    side = Side(np.array([0, 3]), np.arange(3), np.ones(3, np.int64), np.ones(3))
    soft = np.tanh(np.append(MAGNITUDES, np.inf) / 2)
    outputs = 2 * np.arctanh(np.minimum(np.outer(soft, soft), soft[POINTS - 1]))
    state = gaussian_densities(0.3, 1.0, 1.5)
    pairs = [(1, 2), (0, 2), (0, 1)]
    expected = np.array([histogram(outputs, np.outer(state[a], state[b])) for a, b in pairs])
    assert check_output(side, state) == pytest.approx(expected, abs=1e-6)


def test_checks_of_many_edges_multiply_the_mean_squares_of_the_soft_bits():
    """The grid keeps E sech(L/2) and not E tanh²(L/2), so this holds only nearly."""
    state = gaussian_densities(1.0, 1.5)
    by_entry = np.prod((state @ (1 - VARIANCES)) ** OTHER_EDGES, axis=1)
    expected = np.bincount(SIDE.edge_type, SIDE.share * by_entry)
    assert check_output(SIDE, state) @ (1 - VARIANCES) == pytest.approx(expected, abs=3e-4)


def test_variable_nodes_multiply_spectra():
    from_checks = spectrum.gaussian_spectra(np.array([0.02, 0.05]))
    all_but_one, all_checks = np.empty((4, spectrum.SIZE)), np.empty((3, spectrum.SIZE))
    scratch = np.empty((2, spectrum.SIZE))
    graph_density._variable_sums(SIDE, from_checks, all_but_one, all_checks, scratch)
    assert all_but_one == pytest.approx(np.prod(from_checks ** OTHER_EDGES[..., None], axis=1))
    assert all_checks == pytest.approx(all_but_one[:3] * from_checks[0])

    groups, copies = np.array([0, 0, 1, 1]), np.array([1, 3, 3, 0])
    mixture = graph_density._Mixture(groups, copies, SIDE.edge_type, SIDE.share)
    ese_spectra = spectrum.gaussian_spectra(np.array([0.03, 0.01]))
    mixed = np.zeros((2, spectrum.SIZE))
    graph_density._mix(mixture, all_but_one, ese_spectra, mixed, scratch)
    terms = SIDE.share[:, None] * all_but_one * ese_spectra[groups] ** copies[:, None]
    assert mixed == pytest.approx(np.array([terms[:3].sum(axis=0), terms[3]]))


def test_the_sum_of_the_other_layers_against_every_combination():
    """Each layer is known with the probability 0.3, and else leaves its whole power."""
    powers, counts, noise = np.array([0.1, 0.3, 0.15]), np.array([4, 1, 2]), 0.2
    grid = variance_grid(powers, noise)
    one_layer = 0.7 * grid.layer[:, 0] + 0.3 * grid.layer[:, POINTS]
    weights = sum_of_others(grid, one_layer[..., None], counts)[..., 0]
    for group in range(3):
        others = np.repeat(powers, counts - np.eye(3, dtype=int)[group])
        unknown = np.array(list(product([0, 1], repeat=len(others))))
        probabilities = np.where(unknown, 0.7, 0.3).prod(axis=1)
        expected = probabilities @ (1 / (noise + unknown @ others))
        assert weights[group] @ (1 / grid.totals) == pytest.approx(expected, rel=2e-4)


def test_the_mimo_ese_against_sampled_variances():
    matrices = [np.array([[1], [0.5j]]), np.array([[0.6 - 0.3j], [0.8j]])]
    channel = Scenario(snr_db=8, users=[User(power=1, channel=h) for h in matrices]).channel()
    densities = gaussian_densities(0.4, 1.0)
    ese = mimo_ese(channel)
    entropies = mimo_spectra(ese, densities) @ spectrum.transform().entropy

    rng = np.random.default_rng(0)
    variances = np.array([rng.choice(VARIANCES, 20_000, p=densities[user]) for user in ese.owners])
    columns = ese.columns
    covariances = np.einsum("cu,ci,cj->uij", variances, columns, columns) + ese.noise * np.eye(4)
    gains = np.einsum("ci,uij,cj->cu", columns, np.linalg.inv(covariances), columns)
    by_user = entropy(1 / (1 / gains - variances)).reshape(2, -1)
    assert entropies == pytest.approx(by_user.mean(axis=1), abs=2e-3)


def test_counted_llrs_are_split_as_on_the_grid():
    ratios = np.exp(np.random.default_rng(0).normal(2, 3, 500)).astype(np.float32)
    counts = np.zeros(POINTS + 1)
    _count_magnitudes(np.abs(np.log(ratios)), ratios, counts)
    expected = histogram(np.abs(np.log(ratios.astype(float))), np.ones(500))
    assert counts == pytest.approx(expected, abs=1e-4)


def test_a_run_ends_once_decoded_or_stalled():
    last_bhattacharyya = np.full(2, 2.0)
    undecoded, decoded = np.array([1e-7, 1e-5]), np.array([1e-7, 1e-7])
    assert not _has_ended(gaussian_densities(1.0, 2.0), last_bhattacharyya, undecoded)
    assert last_bhattacharyya == pytest.approx(np.exp(-np.array([1.0, 2.0]) / 2))
    assert not _has_ended(gaussian_densities(1.0, 2.1), last_bhattacharyya, undecoded)
    assert _has_ended(gaussian_densities(1.0, 2.1 + 1e-7), last_bhattacharyya, undecoded)
    assert _has_ended(gaussian_densities(3.0, 3.0), last_bhattacharyya, decoded)
