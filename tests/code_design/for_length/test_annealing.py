import numpy as np
import pytest

from idma_core import Protograph, Scenario, User, threshold
from idma_core.code_design.for_length.annealing import Shape, anneal
from idma_core.code_design.for_length.protographs import ese_curve

# A core of two rows. The last two rows each end in a bit of degree 1.
RAPTOR_LIKE = [[2, 1, 2, 1, 0, 0], [1, 2, 1, 2, 0, 0], [2, 1, 0, 0, 1, 0], [1, 1, 1, 0, 0, 1]]


@pytest.mark.parametrize(
    ("base", "core_rows", "punctured", "repeat", "users"),
    [([[3, 3]], 1, 0, 1, 1), ([[3, 3]], 1, 0, 4, 4), (RAPTOR_LIKE, 2, 1, 2, 2)],
)
def test_the_fast_exit_recursion_has_the_public_threshold(
    base, core_rows, punctured, repeat, users
):
    """The annealing resolves the noise to 0.3%, or 0.013 dB. It also calls a growth under 0.15% an
    iteration a stall, which closes a tunnel some hundredths of a dB early.
    """
    code = Protograph(protograph=base, punctured=list(range(punctured)))
    scenario = Scenario(snr_db=0, users=[User(power=1, code=code, repeat=repeat)] * users)
    reference_db = threshold(scenario, model="exit").threshold_db

    scenario = scenario.replace(snr_db=reference_db)
    rows, columns = code.base.shape
    copies = np.full(columns, repeat, np.float32)
    copies[:punctured] = 0
    shape = Shape(core_rows, max_degree=12, iterations=2000, copies=copies)
    without_extension_bits = code.base[:, : columns - (rows - core_rows)]
    curve = ese_curve(scenario, scenario.vertices, 0)
    _, noise_factor = anneal(without_extension_bits, shape, curve, 1, np.random.default_rng(0))
    assert -10 * np.log10(noise_factor) == pytest.approx(0, abs=0.05)
