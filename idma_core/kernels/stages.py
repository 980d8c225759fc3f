"""Typed interfaces for compiled code, so that a caller and its parts are compiled apart.

numba compiles all that a kernel might call into it. So the receiver's loop knows its detector and
decoders only through an `Interface`, which lists some *stages* and their types. An `Implementation`
gives a function for each stage. It is compiled only if it is used, once for all its callers.

A stage's first argument is the implementation's own state, a NamedTuple of arrays and numbers that
the caller knows nothing of. `bind` writes the stages' addresses and the state into a block of
memory, and the caller holds only that block's address, the *handle*.

Three things keep a caller from running the wrong code. Calls and stages are compiled for the same
declared types. Every compilation gets a random name, since an address is looked up by name, and
numba's own names can recur in another process. And no address is used before it has given a known
answer.
"""

import secrets
import threading
from collections.abc import Callable
from types import FunctionType
from typing import Any, ClassVar, NamedTuple

import numpy as np
from llvmlite import ir
from numba import njit, typeof, types
from numba.core import cgutils, errors
from numba.extending import models, register_model

from ..errors import KernelError
from .cache import KernelCache, cache_folder
from .jit import INTERNAL, entry
from .vectors import intrinsic

# A handle's block: the stages' addresses, as int64, and from this byte on the state.
_STATE_OFFSET, _BLOCK_BYTES = 64, 2048
_MAX_STAGES = _STATE_OFFSET // np.dtype(np.int64).itemsize


class Stage(NamedTuple):
    """The types of a stage, given by examples: its `arguments` after the state, and its `result`.

    An implementation may leave out one that `is_optional`, which must have no result.
    """

    arguments: tuple[Any, ...]
    result: Any = None
    is_optional: bool = False

    @property
    def argument_types(self) -> tuple[Any, ...]:
        return tuple(map(typeof, self.arguments))


class Interface:
    """Some named stages, which compiled code calls on a handle."""

    def __init__(self, **stages: Stage) -> None:
        if len(stages) > _MAX_STAGES:
            raise TypeError(f"a handle holds at most {_MAX_STAGES} stages, not {len(stages)}")
        self.stages = stages

    def caller(self, name: str) -> Any:
        """A function `(handle, *arguments)` for kernels, which takes only the stage's types."""
        stage, place = self.stages[name], list(self.stages).index(name)
        argument_types, result_type = stage.argument_types, typeof(stage.result)

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            arguments = cgutils.unpack_tuple(builder, values[1])
            place_value = cgutils.intp_t(place)
            return _emit_call(
                context, builder, values[0], place_value, argument_types, arguments, result_type
            )

        def typed(_: Any, handle: Any, *arguments: Any) -> Any:
            given = types.StarArgTuple.from_types(arguments)
            if tuple(map(types.unliteral, arguments)) != argument_types:
                raise errors.TypingError(f"the stage {name} takes {argument_types}, not {given}")
            return result_type(types.int64, given), generate

        return intrinsic(typed)


class Bound:
    """An implementation with one state. Keep it for as long as its `handle` is in use."""

    def __init__(self, interface: Interface, addresses: list[int], state: Any, parts: Any) -> None:
        self._interface, self.state, self._parts = interface, state, parts
        self._block = np.zeros(_BLOCK_BYTES // 8, np.int64)
        self._block[: len(addresses)] = addresses
        self.handle = int(self._block.ctypes.data)
        _write_state(self.handle + _STATE_OFFSET, state)

    def call(self, name: str, *arguments: object) -> Any:
        """Run a stage from Python."""
        stage = self._interface.stages[name]
        given = tuple(map(typeof, arguments))
        if given != stage.argument_types:
            raise TypeError(f"the stage {name} takes {stage.argument_types}, not {given}")
        place = list(self._interface.stages).index(name)
        return _call_from_python(self.handle, place, arguments, stage.result)


# Binds the implementation that is being tested, as `Implementation.bind` does.
Binder = Callable[..., Bound]
# Takes a `Binder`, and a state of the types that were compiled for. It binds a small state of
# its own, runs the stages on it, and returns whether they gave the right answer.
KnownAnswer = Callable[[Binder, Any], bool]


class Implementation:
    """A function for each stage of an interface. No other implementation may have its `name`."""

    _names: ClassVar[set[str]] = set()
    _binding = threading.RLock()

    def __init__(
        self,
        name: str,
        interface: Interface,
        known_answer: KnownAnswer,
        **functions: Callable[..., Any],
    ) -> None:
        if name in self._names:
            raise TypeError(f"two implementations are named {name}")
        required = {key for key, stage in interface.stages.items() if not stage.is_optional}
        if not required <= set(functions) <= set(interface.stages):
            raise TypeError(f"{name} has the stages {[*functions]}, not {[*interface.stages]}")
        self._names.add(name)
        self._name, self._interface, self._known_answer = name, interface, known_answer
        self._functions = functions
        self._caches = {
            stage: KernelCache(function, f"{name}.{stage}") for stage, function in functions.items()
        }
        self._addresses: dict[object, list[int]] = {}  # by the types of the state
        self._dispatchers: list[Any] = []  # which keep the compiled code alive

    def bind(self, state: Any, parts: Any = None) -> Bound:
        """The implementation with this `state`.

        If the state holds handles, give their owners as `parts`, which the result keeps alive.

        The first time, the stages must give their known answer. If the cached code does not, it is
        compiled afresh. If that fails too, this raises `KernelError`.
        """
        key = _types_of(state)
        with self._binding:
            if key not in self._addresses:
                self._addresses[key] = self._checked_addresses(state)
        return Bound(self._interface, self._addresses[key], state, parts)

    def _checked_addresses(self, state: Any) -> list[int]:
        for from_cache in (True, False):
            addresses = [self._compile(name, state, from_cache) for name in self._interface.stages]
            if self._known_answer(self._binder(addresses, _types_of(state)), state):
                return addresses
        raise KernelError(
            f"the compiled kernel {self._name} gives a wrong answer on this machine, even when it "
            f"is compiled afresh, so nothing was computed with it. Remove {cache_folder()}, "
            "install numba again, and run `idma selftest`. If you have changed this kernel, check "
            "it and its known answer first"
        )

    def _binder(self, addresses: list[int], state_types: object) -> Binder:
        def bind(state: Any, parts: Any = None) -> Bound:
            if _types_of(state) != state_types:
                raise TypeError(f"{self._name} was compiled for a state of {state_types}")
            return Bound(self._interface, addresses, state, parts)

        return bind

    def _compile(self, name: str, state: Any, from_cache: bool) -> int:
        """The address of one stage, or 0 if it is left out."""
        if name not in self._functions:
            return 0
        original, stage = self._functions[name], self._interface.stages[name]
        renamed = FunctionType(
            original.__code__, original.__globals__, closure=original.__closure__
        )
        renamed.__qualname__ = f"{self._name}_{name}_{secrets.token_hex(8)}"
        self._caches[name].may_load = from_cache
        dispatcher = self._caches[name].serving(njit(**INTERNAL)(renamed))
        state_type = _StateType(tuple(map(typeof, state)), type(state))
        argument_types = (state_type, *stage.argument_types)
        dispatcher.compile(typeof(stage.result)(*argument_types))
        self._dispatchers.append(dispatcher)
        compiled = dispatcher.overloads[argument_types]
        return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


def _types_of(value: Any) -> object:
    """All that numba's type of a state depends on, which is quicker to find than that type."""
    if isinstance(value, tuple):
        return type(value), *map(_types_of, value)
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.c_contiguous, value.flags.writeable
    return type(value)


class _StateType(types.NamedTuple):
    """A NamedTuple that a function receives by its address."""

    def __init__(self, field_types: tuple[Any, ...], kind: type) -> None:
        super().__init__(field_types, kind)
        self.name = f"State[{self.name}]"


@register_model(_StateType)
class _StateModel(models.TupleModel):
    def get_argument_type(self) -> Any:
        return cgutils.intp_t

    def as_argument(self, builder: Any, value: Any) -> Any:
        return builder.ptrtoint(cgutils.alloca_once_value(builder, value), cgutils.intp_t)

    def from_argument(self, builder: Any, address: Any) -> Any:
        return builder.load(builder.inttoptr(address, self.get_value_type().as_pointer()))


def _emit_call(
    context: Any,
    builder: Any,
    handle: Any,
    place: Any,
    argument_types: tuple[Any, ...],
    arguments: list[Any],
    result_type: Any,
) -> Any:
    """LLVM code that calls the stage at a `place` of the handle's block, if it is there."""
    addresses = builder.inttoptr(handle, ir.IntType(64).as_pointer())
    address = builder.load(builder.gep(addresses, [place]))
    all_types = (types.intp, *argument_types)
    all_arguments = [builder.add(handle, handle.type(_STATE_OFFSET)), *arguments]
    pointer_type = context.call_conv.get_function_type(result_type, all_types).as_pointer()
    call = builder, builder.inttoptr(address, pointer_type), result_type, all_types, all_arguments
    if result_type != types.none:
        return _emit_checked(context, call)
    with builder.if_then(cgutils.is_not_null(builder, address)):
        _emit_checked(context, call)
    return context.get_dummy_value()


def _emit_checked(context: Any, call: tuple[Any, ...]) -> Any:
    """LLVM code for one call, which passes on any exception that the stage raises."""
    builder = call[0]
    status, result = context.call_conv.call_function(*call)
    with cgutils.if_unlikely(builder, status.is_error):
        context.call_conv.return_status_propagate(builder, status)
    return result


@intrinsic
def _call_stage(_: Any, handle: Any, place: Any, arguments: Any, like_result: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        unpacked = cgutils.unpack_tuple(builder, values[2])
        return _emit_call(
            context, builder, values[0], values[1], tuple(arguments), unpacked, like_result
        )

    return like_result(types.int64, types.intp, arguments, like_result), generate


@entry
def _call_from_python(handle: int, place: int, arguments: tuple[Any, ...], like_result: Any) -> Any:
    """Run the stage whose index is `place`. `like_result` is any value of its result's type."""
    return _call_stage(handle, place, arguments, like_result)


@intrinsic
def _store_at(_: Any, address: Any, state: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        if context.get_abi_sizeof(values[1].type) > _BLOCK_BYTES - _STATE_OFFSET:
            raise errors.TypingError(f"{state} has too many fields for a handle's block")
        builder.store(values[1], builder.inttoptr(values[0], values[1].type.as_pointer()))

    return types.void(types.int64, state), generate


@entry
def _write_state(address: int, state: Any) -> None:
    _store_at(address, state)
