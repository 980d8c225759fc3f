"""Verdicts on codes that are no plain ensemble: punctured matrices, and measured curves."""

import numpy as np
import pytest

from idma_core import Ensemble, InputError, Scenario, User
from idma_core.analysis import de_verdict, exit_verdict
from idma_core.codes.graph import TannerGraph
from idma_core.codes.kinds.curve_code import CurveCode
from idma_core.codes.kinds.matrix_code import MatrixCode
from idma_core.evolution.dec_curve import dec_curve
from idma_core.simulation import SimulationSettings, simulate
from idma_core.theory.mmse import mmse

AR4JA = np.array([[0, 0, 1, 0, 2], [1, 1, 0, 1, 3], [1, 2, 0, 2, 1]])


def lifted(base, size, punctured=0):
    """A random lifting of the protograph `base`, whose last `punctured` columns are not sent."""
    rng = np.random.default_rng(2)
    rows, columns = [], []
    for (row, column), count in np.ndenumerate(base):
        inner, outer = rng.permutation(size), rng.permutation(size)
        for shift in range(count):
            mixed = rng.permutation(size // 4) * 4
            rows += [row * size + inner]
            columns += [
                column * size + outer[(mixed[:, None] + (np.arange(4) + shift) % 4).ravel()]
            ]
    m, n = np.array(base.shape) * size
    graph = TannerGraph(n, m, *(np.concatenate(x).astype(np.int32) for x in (columns, rows)))
    return MatrixCode.from_graph(graph, "", np.arange(n) >= n - punctured * size)


def alone(code):
    return Scenario(snr_db=0, users=[User(power=1, code=code)])


def test_the_threshold_of_the_ar4ja_protograph():
    """Its designers give 0.628 dB. At rate 1/2, Eb/N0 is our SNR."""
    code = lifted(AR4JA, 2000, punctured=1)
    assert (code.length, code.rate) == (8000, pytest.approx(0.5, abs=1e-3))
    assert len(code.edge_types().edges) == 8  # of 10, since two columns are alike
    assert de_verdict(alone(code)).threshold_db == pytest.approx(0.628, abs=0.03)
    assert exit_verdict(alone(code)).threshold_db == pytest.approx(0.628, abs=0.1)
    low, high = simulate(alone(code), SimulationSettings(snr_db=[0.2, 1.4], frames=5))
    assert (low.frame_errors, high.frame_errors) == (5, 0)


def test_a_punctured_matrix_shares_a_frame_with_an_ensemble():
    codes = [lifted(AR4JA, 500, punctured=1), Ensemble(variable={3: 1}, check={6: 1})]
    scenario = Scenario(
        snr_db=0, users=[User(power=p, code=c) for p, c in zip([1, 4], codes, strict=True)]
    )
    (point,) = simulate(scenario, SimulationSettings(snr_db=[11], frames=4))
    assert point.frame_errors == 0
    assert point.bits_by_user == pytest.approx([4000, 4000], abs=20)
    assert max(point.path.mse[-1]) < 0.2 < min(point.path.mse[0])


def test_a_sampled_curve_has_the_threshold_of_its_code():
    regular = Ensemble(variable={3: 1}, check={6: 1})
    snr = np.linspace(0.01, 1.5, 300)
    code = CurveCode(rate=0.5, curve=np.column_stack([snr, dec_curve(regular)(snr)]).tolist())
    expected = exit_verdict(alone(regular)).threshold_db
    assert exit_verdict(alone(code)).threshold_db == pytest.approx(expected, abs=0.02)
    with pytest.raises(InputError, match="measured curve"):
        de_verdict(alone(code))


def test_the_area_under_a_repetition_codes_curve_is_its_rate():
    snr = np.geomspace(0.01, 2, 60)
    code = CurveCode(rate=1, curve=np.column_stack([snr, mmse(3 * snr)]).tolist())
    assert code.rate_by_area() == pytest.approx(1 / 4, abs=1e-3)
