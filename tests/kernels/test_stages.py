"""Binding an implementation: its types, its known answer, the fresh compilation, and the error."""

import secrets
from typing import NamedTuple

import numpy as np
import pytest
from numba import njit
from numba.core.errors import TypingError

from idma_core import KernelError
from idma_core.kernels.stages import Implementation, Interface, Stage
from idma_core.simulation.receiver.decoders.check_nodes import check_nodes, follows_tanh_rule

COUNTER = Interface(clear=Stage((), is_optional=True), add=Stage((0,), result=0))
call_add, call_clear = COUNTER.caller("add"), COUNTER.caller("clear")


class Start(NamedTuple):
    value: int


@pytest.fixture(autouse=True)
def kernel_folder(tmp_path, monkeypatch, request):
    if "check_kernels" not in request.node.name:
        monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))


def adding(times, name, known_answer):
    """An implementation as a new process would define it."""

    def add(state, number):
        return state.value + times * number

    Implementation._names.discard(name)
    return Implementation(name, COUNTER, known_answer, add=add)


def adds_once(bind, _like):
    return bind(Start(40)).call("add", 2) == 42


def test_wrong_code_in_the_cache_is_compiled_afresh_and_replaced():
    adding(3, "poisoned", lambda *_: True).bind(Start(0))
    answers = []

    def recorded(bind, _like):
        answers.append(bind(Start(40)).call("add", 2))
        return answers[-1] == 42

    adding(1, "poisoned", recorded).bind(Start(0))
    adding(1, "poisoned", recorded).bind(Start(0))
    assert answers == [46, 42, 42]


def test_an_implementation_that_stays_wrong_stops_the_work():
    faulty = adding(3, "faulty", adds_once)
    for _ in range(2):
        with pytest.raises(KernelError, match=r"faulty gives a wrong answer.*idma selftest"):
            faulty.bind(Start(0))


def test_it_is_checked_once_in_a_process_and_each_handle_has_its_own_state():
    checks = []
    sound = adding(1, "sound", lambda *given: checks.append(1) or adds_once(*given))
    first, second = sound.bind(Start(10)), sound.bind(Start(20))

    @njit
    def through(handle):
        call_clear(handle)  # which this implementation leaves out
        return call_add(handle, 1)

    assert (through(first.handle), through(second.handle), checks) == (11, 21, [1])


def test_an_exception_in_a_stage_reaches_the_caller():
    def clear(state):
        raise ValueError("from clear")

    def add(state, number):
        if number < 0:
            raise ValueError("from add")
        return state.value + number

    name = secrets.token_hex(4)
    bound = Implementation(name, COUNTER, adds_once, clear=clear, add=add).bind(Start(0))
    with pytest.raises(ValueError, match="from clear"):
        njit(lambda handle: call_clear(handle))(bound.handle)
    with pytest.raises(ValueError, match="from add"):
        bound.call("add", -1)


def test_arguments_of_other_types_are_refused():
    bound = adding(1, "typed", adds_once).bind(Start(0))
    with pytest.raises(TypeError, match="the stage add takes"):
        bound.call("add", 2.0)
    with pytest.raises(TypingError, match="the stage add takes"):
        njit(lambda handle: call_add(handle, 2.0))(bound.handle)


def test_an_implementation_needs_its_own_name_and_the_interfaces_stages():
    name = secrets.token_hex(4)
    adding(1, name, adds_once)
    with pytest.raises(TypeError, match="two implementations are named"):
        Implementation(name, COUNTER, adds_once, add=adds_once)
    for stages in ({"clear": adds_once}, {"add": adds_once, "subtract": adds_once}):
        with pytest.raises(TypeError, match="has the stages"):
            Implementation(secrets.token_hex(4), COUNTER, adds_once, **stages)


@pytest.mark.parametrize("message_type", [np.float32, np.uint16])
@pytest.mark.parametrize(("wanted", "called"), [(4, 3), (6, 3), (7, 4), (7, 5)])
def test_the_known_answer_tells_the_check_kernels_apart(wanted, called, message_type):
    class Mistaken:
        """The kernel for another degree, which stops at the last of its own whole blocks."""

        def __init__(self, checks):
            self.bound = check_nodes(checks, called)

        def call(self, name, row, degree, start, stop, beliefs):
            return self.bound.call(name, row, degree, start, stop - stop % (called * 8), beliefs)

    assert follows_tanh_rule(Mistaken, called, np.dtype(message_type))
    assert not follows_tanh_rule(Mistaken, wanted, np.dtype(message_type))


def test_an_interface_has_no_more_stages_than_a_handle_has_room_for():
    Interface(**{f"stage_{number}": Stage(()) for number in range(8)})
    with pytest.raises(TypeError, match="at most 8 stages"):
        Interface(**{f"stage_{number}": Stage(()) for number in range(9)})
