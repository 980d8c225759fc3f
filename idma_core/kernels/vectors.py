"""What `lanes`, `doubles` and `shorts` share: an LLVM vector as one numba value.

Each of those modules defines one `VectorType`, and builds its functions with `lanewise` and its
operators with `define_operator`. Wherever a vector is expected, a scalar stands for itself in every
lane. An *emitter* is a function that takes LLVM's `builder` and some vectors, and writes the
instructions that compute one result.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, register_model

Emitter = Callable[..., Any]

# Untyped, because the published types take the typing context for an argument of the call.
intrinsic: Any = extending.intrinsic

INT = ir.IntType(32)


class VectorType(types.Type):
    """A vector of `lanes` values of numba's type `scalar`."""

    def __init__(self, scalar: Any, lanes: int) -> None:
        self.scalar, self.lanes = scalar, lanes
        super().__init__(name=f"Vector[{lanes} x {scalar}]")


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: VectorType) -> None:
        element = manager.lookup(kind.scalar).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, kind.lanes))


def as_vector(context: Any, builder: Any, value: Any, given: Any, kind: VectorType) -> Any:
    """The LLVM `value`, whose numba type is `given`, as a vector of that `kind`."""
    if given == kind:
        return value
    scalar = context.cast(builder, value, given, kind.scalar)
    first = builder.insert_element(context.get_value_type(kind)(ir.Undefined), scalar, INT(0))
    return builder.shuffle_vector(first, first, ir.VectorType(INT, kind.lanes)([0] * kind.lanes))


def lanewise(kind: VectorType, emit: Emitter, result: Any = None) -> Any:
    """A compiled function of one to four vectors of a `kind`, the default type of its `result`."""
    generate, result = _generator(kind, emit), result or kind
    by_argument_count: list[Callable[..., Any]] = [
        lambda _, a: (result(a), generate),
        lambda _, a, b: (result(a, b), generate),
        lambda _, a, b, c: (result(a, b, c), generate),
        lambda _, a, b, c, d: (result(a, b, c, d), generate),
    ]
    vector_count = emit.__code__.co_argcount - 1  # the first argument is the builder
    return intrinsic(by_argument_count[vector_count - 1])


def define_operator(kind: VectorType, symbol: Callable[..., Any], emit: Emitter) -> None:
    """Define a binary operator inline. An overload would compile a function for each use."""
    pairs = (kind, kind), (kind, types.Number), (types.Number, kind)

    def result_type(a: Any, b: Any) -> Any:
        are_usable = all(x == kind or isinstance(x, types.Number) for x in (a, b))
        return kind if are_usable and kind in (a, b) else None

    extending.type_callable(symbol)(lambda _: lambda a, b: result_type(a, b))
    for pair in pairs:
        extending.lower_builtin(symbol, *pair)(_generator(kind, emit))


def float_instruction(name: str) -> Emitter:
    """LLVM's instruction of that name, which may be fused with its neighbours."""
    return lambda builder, a, b: getattr(builder, name)(a, b, flags=("contract",))


def call_llvm(builder: Any, name: str, *arguments: Any) -> Any:
    """Call one of LLVM's own functions, whose result has the type of its first argument."""
    kind = ir.FunctionType(arguments[0].type, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def element_address(context: Any, builder: Any, kind: Any, array: Any, offset: Any) -> Any:
    """The address of `array.flat[offset]`, for a contiguous array of numba's type `kind`."""
    return builder.gep(context.make_array(kind)(context, builder, array).data, [offset])


def is_contiguous(array: Any, *dtypes: Any) -> bool:
    """Whether this numba type is that of a C-contiguous array of one of the `dtypes`."""
    return isinstance(array, types.Array) and array.dtype in dtypes and array.layout == "C"


def _generator(kind: VectorType, emit: Emitter) -> Callable[..., Any]:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(as_vector(context, builder, *pair, kind) for pair in pairs))

    return generate
