"""An ensemble's DEC curve against the paper's recursion, and against published thresholds."""

import numpy as np
import pytest

from idma_core import Ensemble, load_preset
from idma_core.evolution.dec_curve import dec_curve
from idma_core.theory.mmse import information, information_inverse, mmse


def iterate_equation_27(code, snr):
    """The paper's recursion as printed, with J(σ) = information(σ²/4)."""
    check = 0.0
    for _ in range(1500):
        level = information_inverse(check)
        variable = information((code.variable_degrees - 1) * level + snr) @ code.variable_fractions
        dual = information_inverse(max(1 - variable, 0))
        check = 1 - information((code.check_degrees - 1) * dual) @ code.check_fractions
    return mmse(code.variable_degrees * information_inverse(check)) @ code.node_fractions


@pytest.mark.parametrize(
    ("code", "snr"),
    [
        (load_preset("case-1").users[0].code, 0.05),
        (load_preset("case-1").users[0].code, 0.1),
        (load_preset("case-1").users[2].code, 0.46),
        (load_preset("case-1").users[2].code, 0.7),
        (Ensemble(variable={1: 0.1, 3: 0.9}, check={1: 0.02, 5: 0.5, 6: 0.48}), 0.6),
    ],
)
def test_the_curve_is_where_the_recursion_settles(code, snr):
    assert dec_curve(code)(snr) == pytest.approx(iterate_equation_27(code, snr), abs=1e-3)


@pytest.mark.parametrize(("dv", "dc", "sigma"), [(3, 6, 0.881), (4, 8, 0.838), (3, 4, 1.267)])
def test_regular_codes_are_near_their_published_thresholds(dv, dc, sigma):
    """Ryan and Lin, Channel Codes, by density evolution; the EXIT model is within 0.05 dB."""
    threshold = dec_curve(Ensemble(variable={dv: 1}, check={dc: 1})).threshold
    assert 10 * np.log10(threshold * sigma**2) == pytest.approx(0, abs=0.05)
