"""The samples of one frame, as soft cancellation leaves them."""

import numpy as np
import pytest
from scipy.special import ndtr

from idma_core import Protograph, Scenario, User
from idma_core.simulation.samples import cancellation_samples

AR4JA = Protograph(protograph=[[1, 2, 0, 0, 0], [0, 3, 1, 1, 1], [0, 1, 2, 2, 1]], punctured=[1])


def test_the_padding_of_a_punctured_code_is_not_counted():
    """Beside a negligible second user, a sign is wrong with the probability Q(√SNR)."""
    users = [User(power=power, code=AR4JA) for power in (1, 1e-4)]
    samples = cancellation_samples(Scenario(snr_db=-3, users=users))
    assert np.isfinite(samples.values).all()
    assert samples.wrong[0] == pytest.approx(ndtr(-(10 ** (-3 / 20))), abs=0.015)
