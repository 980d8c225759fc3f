"""The ways in which our kernels are compiled, as decorators.

Each may be given `fastmath=True`, which lets LLVM reorder sums so as to vectorise them. Unless a
kernel says that it `allocates`, it has no reference counts, which saves both run time and compile
time. It can then make no array, and must be given its working memory. Division by zero gives
infinity, as in numpy, and no index is checked.
"""

from collections.abc import Callable
from typing import Any

from numba import njit

from .cache import KernelCache

Function = Callable[..., Any]

# For a kernel that only other kernels call, which needs no wrapper for Python or C.
INTERNAL: dict[str, Any] = {
    "error_model": "numpy",
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}


def kernel(function: Function | None = None, /, *, fastmath: bool = False) -> Any:
    """A kernel that only other kernels call. It is compiled and cached as a part of them."""
    decorate = njit(**INTERNAL, fastmath=fastmath)
    return decorate(function) if function else decorate


def inlined(function: Function | None = None, /, *, fastmath: bool = False) -> Any:
    """A `kernel` that is part of an inner loop, so that LLVM must inline it."""
    decorate = njit(**INTERNAL, fastmath=fastmath, forceinline=True)
    return decorate(function) if function else decorate


def entry(
    function: Function | None = None, /, *, fastmath: bool = False, allocates: bool = False
) -> Any:
    """A kernel that Python calls. It releases the GIL, and its compiled code is kept on disk."""
    options = {} if allocates else INTERNAL | {"no_cpython_wrapper": False}

    def decorate(own: Function) -> Any:
        # The files on disk are found by the function's name, which a factory's closures all share.
        if "<locals>" in own.__qualname__:
            raise TypeError(f"{own.__qualname__} is a closure, whose name is not its own")
        dispatcher = njit(**options, fastmath=fastmath, nogil=True)(own)
        return KernelCache(own, own.__qualname__).serving(dispatcher)

    return decorate(function) if function else decorate
