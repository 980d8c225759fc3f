"""One seed gives one run, whichever SIMD code numpy and BLAS choose."""

import json
import os
import subprocess
import sys

import pytest
from numpy._core._multiarray_umath import __cpu_dispatch__

from idma_core import Ensemble, Fading, Protograph, Scenario, User, load_preset, simulate

REGULAR = Ensemble(variable={3: 1}, check={6: 1})


def counts():
    """Most of these frames fail, so any other graph, interleaver or rounding would show."""
    lifted = User(power=1, code=Protograph(protograph=[[1, 2, 1, 2], [1, 1, 2, 1]]))
    faded = Fading(model="rice", receive_antennas=2)
    scenarios = [
        load_preset("case-1"),
        load_preset("mimo"),
        Scenario(snr_db=3, users=[lifted] * 2, length=200),
        Scenario(snr_db=3, users=[User(power=1, code=REGULAR)] * 3, fading=faded),
    ]
    runs = [simulate(own, length=own.length or 1504, frames=4, iterations=100) for own in scenarios]
    return [run.points[0]["bit_errors_by_user"] for run in runs]


@pytest.mark.long
def test_the_counts_are_the_same_without_simd():
    plain = {"NPY_DISABLE_CPU_FEATURES": " ".join(__cpu_dispatch__)}
    printed = subprocess.check_output([sys.executable, __file__], env=os.environ | plain)
    assert json.loads(printed) == counts()
    assert all(map(sum, counts()))


if __name__ == "__main__":
    print(json.dumps(counts()))
