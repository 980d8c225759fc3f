"""How density evolution finds the decoders of each code in `FAMILIES`."""

import numpy as np
import pytest

from idma_core import Ensemble, InputError, Scenario, Uncoded, User
from idma_core.codes.kinds.convolutional import Convolutional
from idma_core.codes.kinds.curve_code import CurveCode
from idma_core.evolution.density import FAMILIES, Iteration
from idma_core.evolution.system import System

REGULAR = Ensemble(variable={3: 1}, check={6: 1})


def system_of(*codes):
    channel = Scenario(snr_db=0, users=[User(power=1)] * len(codes)).channel()
    return System.of(channel, codes)


class OneRowEach:
    """Stands in for a family's decoders, and shows its rows as they are."""

    def __init__(self, codes, repeats):
        self.rows = len(codes)

    def by_group(self, state):
        return state


def test_a_subclass_with_an_entry_is_left_out_of_its_bases_family(monkeypatch):
    monkeypatch.setitem(FAMILIES, Uncoded, OneRowEach)
    iteration = Iteration(system_of(Uncoded(), REGULAR), 0)
    assert len(iteration.initial_state()) == 2  # the ensemble's edge type, and the new family's row


def test_the_rows_follow_the_order_of_the_table(monkeypatch):
    monkeypatch.setitem(FAMILIES, Convolutional, OneRowEach)
    iteration = Iteration(system_of(Convolutional(convolutional=["7", "5"]), REGULAR), 0)
    state = iteration.initial_state() * np.array([[10], [20]])
    assert iteration.by_group(state)[:, 0].tolist() == [20, 10]


def test_a_code_without_an_entry_is_refused():
    curve = CurveCode(rate=0.5, curve=[[0.1, 0.9], [0.5, 0.6], [1.0, 0.1]])
    with pytest.raises(InputError, match=r"users\[2\].code.*density evolution does not cover"):
        Iteration(system_of(REGULAR, REGULAR, curve), 0)
