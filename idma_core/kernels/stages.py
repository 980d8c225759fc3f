"""Call a compiled kernel by its address, so that caller and kernel are compiled apart.

numba compiles all that a kernel might call into it. A stage is compiled only if it is used, once
for all its callers, and cached by itself. It returns an int64 and raises nothing. Nothing checks
that a call's arguments have the types that the stage was compiled for.

An address is looked up by the symbol's name, and numba names a symbol after the function and a
counter of the process. Closures that different processes cached could thus share a symbol. So every
compilation gets a random name, and an address is used only after it has given a known answer.
"""

import secrets
import threading
from collections.abc import Callable
from types import FunctionType
from typing import Any, ClassVar

from numba import extending, njit, typeof, types
from numba.core import cgutils

from ..errors import KernelError
from .cache import KernelCache, cache_folder
from .jit import INTERNAL, entry

# Takes the stage as a Python function, and then arguments of the types that it was compiled for.
# It runs the stage on a small case of its own, and returns whether the answer was right.
KnownAnswer = Callable[..., bool]


class Stage:
    """A kernel that others call by address. Closures of one function each need their own `name`."""

    _names: ClassVar[set[str]] = set()
    _binding = threading.RLock()

    def __init__(self, function: Callable[..., int], name: str = "") -> None:
        self._function, self.name = function, name or function.__name__
        if (full_name := f"{function.__module__}.{self.name}") in self._names:
            raise TypeError(f"two stages are named {full_name}")
        self._names.add(full_name)
        self._store = KernelCache(function, self.name)
        # By argument types: the address, and the dispatcher that keeps its code alive.
        self._bound: dict[tuple[Any, ...], tuple[int, Any]] = {}

    def bind(self, known_answer: KnownAnswer, *like: object) -> int:
        """The stage's address, for arguments of the same types as these.

        The first time, it must pass `known_answer`. If the cached code does not, it is compiled
        afresh. If that fails too, this raises `KernelError`.
        """
        argument_types = tuple(map(typeof, like))
        with self._binding:
            if argument_types not in self._bound:
                self._bound[argument_types] = self._checked(known_answer, argument_types, like)
            return self._bound[argument_types][0]

    def _checked(
        self, known_answer: KnownAnswer, argument_types: tuple[Any, ...], like: tuple[object, ...]
    ) -> tuple[int, Any]:
        for from_cache in (True, False):
            address, dispatcher = self._compile(argument_types, from_cache)
            if known_answer(_as_function(address, argument_types), *like):
                return address, dispatcher
        raise KernelError(
            f"the compiled kernel {self.name} gives a wrong answer on this machine, even when it "
            f"is compiled afresh, so nothing was computed with it. Remove {cache_folder()}, "
            "install numba again, and run `idma selftest`"
        )

    def _compile(self, argument_types: tuple[Any, ...], from_cache: bool) -> tuple[int, Any]:
        original = self._function
        renamed = FunctionType(
            original.__code__, original.__globals__, closure=original.__closure__
        )
        renamed.__qualname__ = f"{self.name}_{secrets.token_hex(8)}"
        self._store.may_load = from_cache
        dispatcher = self._store.serving(njit(**INTERNAL)(renamed))
        dispatcher.compile(types.int64(*argument_types))
        compiled = dispatcher.overloads[argument_types]
        address = compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)
        return int(address), dispatcher


def _as_function(address: int, argument_types: tuple[Any, ...]) -> Callable[..., int]:
    def call(*arguments: object) -> int:
        if tuple(map(typeof, arguments)) != argument_types:
            raise TypeError(f"this stage takes {argument_types}")
        return _call_from_python(address, arguments)

    return call


def _call_stage(_: Any, address: Any, arguments: Any) -> Any:
    kinds = tuple(map(types.unliteral, arguments))

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        convention, given = context.call_conv, cgutils.unpack_tuple(builder, values[1])
        pointer = convention.get_function_type(types.int64, kinds).as_pointer()
        stage = builder.inttoptr(values[0], pointer)
        return convention.call_function(builder, stage, types.int64, kinds, given)[1]

    return types.int64(types.int64, arguments), generate


# `call_stage(address, (arguments, ...))`, from compiled code.
call_stage: Any = extending.intrinsic(_call_stage)


@entry
def _call_from_python(address: int, arguments: tuple[Any, ...]) -> int:
    return call_stage(address, arguments)
