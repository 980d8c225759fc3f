"""Binding a stage: its known answer, the fresh compilation, and the error."""

import secrets

import numpy as np
import pytest

from idma_core import KernelError
from idma_core.kernels.stages import Stage
from idma_core.simulation import decoder, known_answers


@pytest.fixture
def kernel_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))


def adding(amount, name):
    """A stage as a new process would define it."""

    def add(number):
        return number + amount

    Stage._names.discard(f"{__name__}.{name}")
    return Stage(add, name)


def adds_two(add, _number):
    return add(40) == 42


def test_wrong_code_in_the_cache_is_compiled_afresh_and_replaced(kernel_folder):
    adding(1, "poisoned").bind(lambda *_: True, 0)
    answers = []

    def recorded(add, _number):
        answers.append(add(40))
        return answers[-1] == 42

    adding(2, "poisoned").bind(recorded, 0)
    adding(2, "poisoned").bind(recorded, 0)
    assert answers == [41, 42, 42]


def test_a_stage_that_stays_wrong_stops_the_work(kernel_folder):
    stage = adding(1, "faulty")
    for _ in range(2):
        with pytest.raises(KernelError, match=r"faulty gives a wrong answer.*idma selftest"):
            stage.bind(adds_two, 0)


def test_a_stage_is_checked_once_in_a_process(kernel_folder):
    stage = adding(2, "sound")
    assert stage.bind(adds_two, 0) == stage.bind(lambda *_: False, 0)


def test_two_stages_cannot_share_a_name():
    name = secrets.token_hex(4)
    adding(1, name)
    with pytest.raises(TypeError, match="two stages are named"):
        Stage(adds_two, name)


@pytest.mark.parametrize("message_type", [np.float32, np.uint16])
@pytest.mark.parametrize(("wanted", "called"), [(4, 3), (6, 3), (7, 4), (7, 5)])
def test_the_known_answer_tells_the_check_kernels_apart(wanted, called, message_type):
    from idma_core.kernels.stages import _call_from_python

    address = known_answers.bind_checks(called, np.zeros(1, message_type))
    _, degree = decoder.check_stage(wanted)

    def update(run_degree, start, stop, *arrays):
        """Stop at the last whole block of the kernel that is called."""
        whole = stop - stop % (called * 8)
        return _call_from_python(address, (run_degree, start, whole, *arrays))

    assert known_answers._updates_checks(update, called, np.dtype(message_type))
    assert not known_answers._updates_checks(update, degree, np.dtype(message_type))
