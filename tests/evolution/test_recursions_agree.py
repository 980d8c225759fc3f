"""The EXIT recursion against the paper's equations, and its two copies against it."""

import numpy as np
import pytest
from scipy.stats import norm

from idma_core import Ensemble, Scenario, User
from idma_core.codes.kinds.protograph import Protograph
from idma_core.evolution.curves import code_curve
from idma_core.evolution.dec_curve import dec_curve
from idma_core.evolution.exit_recursion import evolve_exit
from idma_core.evolution.graph_exit import settle
from idma_core.evolution.system import System
from idma_core.evolution.threshold import find_threshold
from idma_core.theory.mmse import entropy_table, information, information_inverse, mmse, mmse_table

REGULAR = Ensemble(variable={3: 1}, check={6: 1})
REGULAR_PROTOGRAPH = Protograph(protograph=[[3, 3]])
IRREGULAR = Ensemble(variable={2: 0.3, 3: 0.3, 9: 0.4}, check={5: 0.5, 8: 0.5})
CASES = [(REGULAR, 1), (IRREGULAR, 1), (IRREGULAR, 3)]
SHARES_OF_THRESHOLD = np.array([0.2, 0.6, 0.9, 0.97])


def alone(code, repeat):
    """One user, to whom the ESE always gives the channel's SNR."""
    return System.of(Scenario(snr_db=0, users=[User(power=1)]).channel(), [code], [repeat])


def reference_mse(code, repeat, snrs):
    """Where the reference recursion ends at each linear SNR."""
    return [evolve_exit(alone(code, repeat), 10 * np.log10(snr)).mse[-1, 0] for snr in snrs]


def test_the_reference_follows_the_papers_equations():
    """(3b), (25), (26) and (30) in numpy, for two users."""
    codes, powers, noise = [REGULAR, IRREGULAR], np.array([0.75, 0.25]), 0.2
    check_snr, mse = np.zeros(2), np.ones(2)
    expected_mse, expected_ber = np.zeros((2, 8, 2))
    for iteration in range(8):
        snr = powers / ((powers * mse)[::-1] + noise)
        for user, code in enumerate(codes):
            to_checks = information((code.variable_degrees - 1) * check_snr[user] + snr[user])
            dual_snr = information_inverse(1 - to_checks @ code.variable_fractions)
            to_bits = 1 - information((code.check_degrees - 1) * dual_snr) @ code.check_fractions
            check_snr[user] = information_inverse(to_bits)
            extrinsic = code.variable_degrees * check_snr[user]
            mse[user] = mmse(extrinsic) @ code.node_fractions
            ber = norm.sf(np.sqrt(extrinsic + snr[user])) @ code.node_fractions
            expected_ber[iteration, user] = ber
        expected_mse[iteration] = mse

    channel = Scenario(snr_db=0, users=[User(power=power) for power in powers]).channel()
    history = evolve_exit(System.of(channel, codes), -10 * np.log10(noise), iterations=8)
    assert history.mse == pytest.approx(expected_mse, abs=1e-9)
    assert history.ber == pytest.approx(expected_ber, abs=1e-9)


@pytest.mark.parametrize(("code", "repeat"), CASES)
def test_the_fixed_points_by_level_are_where_the_reference_ends(code, repeat):
    curve = dec_curve(code, repeat)
    snrs = curve.threshold * SHARES_OF_THRESHOLD
    assert curve(snrs) == pytest.approx(reference_mse(code, repeat, snrs), abs=2e-4)
    threshold_db, _ = find_threshold(evolve_exit, alone(code, repeat), 0)
    assert 10 * np.log10(curve.threshold) == pytest.approx(threshold_db, abs=0.003)


@pytest.mark.parametrize(("code", "repeat"), CASES)
def test_settle_ends_where_the_reference_does(code, repeat):
    """The two stop a slow approach at slightly different points."""
    snrs = dec_curve(code, repeat).threshold * np.append(SHARES_OF_THRESHOLD, 1.02)
    mse = settle(code.edge_types().repeated(repeat), entropy_table(), mmse_table(), snrs)
    assert mse == pytest.approx(reference_mse(code, repeat, snrs), abs=2e-4)


@pytest.mark.parametrize("repeat", [1, 2])
def test_a_code_that_follows_its_curve_ends_where_its_ensemble_does(repeat):
    """The curve is linear between SNRs 3% apart, which shows just under the threshold."""
    snrs = code_curve(REGULAR, repeat).threshold * np.append(SHARES_OF_THRESHOLD, 1.02)
    followed = reference_mse(REGULAR_PROTOGRAPH, repeat, snrs)
    stepped = reference_mse(REGULAR, repeat, snrs)
    assert followed[:3] == pytest.approx(stepped[:3], abs=2e-3)
    assert followed[3:] == pytest.approx(stepped[3:], abs=1e-2)
