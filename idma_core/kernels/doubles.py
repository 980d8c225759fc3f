"""Eight real or complex float64 values as one numba value, for linear algebra in SIMD lanes.

A matrix whose entries are such vectors is a float64 array with the lane as its last axis. A complex
one has the last two axes [real or imaginary part, lane]. `get` and `put` take the index without
those axes, so that a kernel reads like its scalar formula. `+ - *` work lane by lane on any mix of
real vectors, complex vectors and scalars, and `/` on real ones. A real matrix may also be in
float32, whose entries then have the type `LANES`, eight float32. Nothing checks bounds. Except for
the two that make arrays, these functions can be called only from compiled code. `lanewise` makes
one from a function that writes LLVM instructions through its `builder`, or `code` for short.

Plain twin: tests/kernels/test_doubles.py, which compares each with numpy.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, register_model
from numpy.typing import DTypeLike

from .lanes import LANES, WIDTH
from .memory import aligned_zeros
from .vectors import (
    INT,
    VectorType,
    as_vector,
    define_operator,
    float_instruction,
    intrinsic,
    is_contiguous,
    lanewise,
)

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_PAIR = ir.ArrayType(_VECTOR, 2)  # the real parts, and the imaginary parts
_REALS = VectorType(types.float64, WIDTH)
Reals = Any
Complexes = Any


class _ComplexesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Complexes")


@register_model(_ComplexesType)
class _ComplexesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _PAIR)


_COMPLEXES = _ComplexesType()
_add, _subtract, _multiply = map(float_instruction, ("fadd", "fsub", "fmul"))


def real_vectors(*shape: int, dtype: DTypeLike = np.float64) -> np.ndarray:
    """An array of that shape, of real vectors that are 0."""
    return aligned_zeros((*shape, WIDTH), dtype)


def complex_vectors(*shape: int) -> np.ndarray:
    """An array of that shape, of complex vectors that are 0."""
    return aligned_zeros((*shape, 2, WIDTH), np.float64)


define_operator(_REALS, operator.add, _add)
define_operator(_REALS, operator.sub, _subtract)
define_operator(_REALS, operator.mul, _multiply)
define_operator(_REALS, operator.truediv, float_instruction("fdiv"))

# A real scalar in every lane.
spread = lanewise(_REALS, lambda _, a: a)
# A float32 vector, in float64.
widened = lanewise(LANES, lambda code, a: code.fpext(a, _VECTOR), _REALS)
# The complex vector of these real and imaginary parts.
as_complex = lanewise(_REALS, lambda code, a, b: cgutils.pack_array(code, [a, b]), _COMPLEXES)


def _converted(context: Any, builder: Any, value: Any, given: Any, kind: VectorType) -> Any:
    """A real scalar, or a real vector of either precision, as a vector of that `kind`."""
    if (given, kind) == (LANES, _REALS):
        return builder.fpext(value, _VECTOR)
    if (given, kind) == (_REALS, LANES):
        return builder.fptrunc(value, context.get_value_type(LANES))
    return as_vector(context, builder, value, given, kind)


@intrinsic
def like(_: Any, array: Any, value: Any) -> Any:
    """A real scalar or vector, as a vector in the precision of the `array`."""
    kind = LANES if array.dtype == types.float32 else _REALS

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _converted(context, builder, values[1], value, kind)

    return kind(array, value), generate


@intrinsic
def larger(_: Any, vector: Any, other: Any) -> Any:
    """In each lane, the larger of a real `vector` and a scalar or another vector."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        a, b = values[0], _converted(context, builder, values[1], other, vector)
        return builder.select(builder.fcmp_ordered(">", a, b), a, b)

    return vector(vector, other), generate


def _parts(context: Any, builder: Any, value: Any, kind: Any) -> tuple[Any, Any]:
    """The real parts of any operand, and its imaginary parts, or `None` if it is real."""
    if kind == _COMPLEXES:
        return builder.extract_value(value, 0), builder.extract_value(value, 1)
    if isinstance(kind, types.Complex):
        scalars = cgutils.unpack_tuple(builder, value, 2)
        real, imaginary = (as_vector(context, builder, x, types.float64, _REALS) for x in scalars)
        return real, imaginary
    return as_vector(context, builder, value, kind, _REALS), None


def _complex_sum(combine: Callable[..., Any]) -> Callable[..., Any]:
    def emit(builder: Any, a: Any, b: Any) -> list[Any]:
        zeros = _VECTOR([0.0] * WIDTH)
        return [combine(builder, x or zeros, y or zeros) for x, y in zip(a, b, strict=True)]

    return emit


def _complex_product(builder: Any, a: Any, b: Any) -> list[Any]:
    if a[1] is None:
        return [_multiply(builder, a[0], part) for part in b]
    if b[1] is None:
        return [_multiply(builder, part, b[0]) for part in a]
    return [
        _subtract(builder, _multiply(builder, a[0], b[0]), _multiply(builder, a[1], b[1])),
        _add(builder, _multiply(builder, a[0], b[1]), _multiply(builder, a[1], b[0])),
    ]


def _define_complex_operator(symbol: Callable[..., Any], emit: Callable[..., Any]) -> None:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        a, b = (_parts(context, builder, *x) for x in zip(values, signature.args, strict=True))
        return cgutils.pack_array(builder, emit(builder, a, b))

    extending.type_callable(symbol)(
        lambda _: lambda a, b: _COMPLEXES if _COMPLEXES in (a, b) else None
    )
    extending.lower_builtin(symbol, _COMPLEXES, _COMPLEXES)(generate)
    for other in (_REALS, types.Number):
        extending.lower_builtin(symbol, _COMPLEXES, other)(generate)
        extending.lower_builtin(symbol, other, _COMPLEXES)(generate)


_define_complex_operator(operator.add, _complex_sum(_add))
_define_complex_operator(operator.sub, _complex_sum(_subtract))
_define_complex_operator(operator.mul, _complex_product)


@intrinsic
def add_product(_: Any, total: Any, first: Any, second: Any) -> Any:
    """total + first·second, all complex, in four fused operations where the operators take six."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        (real, imaginary), (a, b), (c, d) = (_parts(context, builder, *pair) for pair in pairs)
        real = _subtract(
            builder, _add(builder, real, _multiply(builder, a, c)), _multiply(builder, b, d)
        )
        imaginary = _add(builder, imaginary, _multiply(builder, a, d))
        return cgutils.pack_array(
            builder, [real, _add(builder, imaginary, _multiply(builder, b, c))]
        )

    return _COMPLEXES(total, first, second), generate


def _of_complex(result: Any, emit: Callable[..., Any]) -> Any:
    """A compiled function of one complex vector, from `emit(builder, real, imaginary)`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *_parts(context, builder, values[0], _COMPLEXES))

    return intrinsic(lambda _, a: (result(_COMPLEXES), generate))


def _complex_lane_sum(builder: Any, *parts: Any) -> Any:
    """Halves are added in a fixed order, so that every processor rounds alike."""
    sums = []
    for part in parts:
        while (half := part.type.count // 2) > 0:
            lanes = [ir.VectorType(INT, half)([*range(first, first + half)]) for first in (0, half)]
            part = builder.fadd(*(builder.shuffle_vector(part, part, own) for own in lanes))
        sums.append(builder.extract_element(part, INT(0)))
    return cgutils.make_anonymous_struct(builder, sums)


real_part = _of_complex(_REALS, lambda _, real, imaginary: real)
imaginary_part = _of_complex(_REALS, lambda _, real, imaginary: imaginary)
conjugate = _of_complex(_COMPLEXES, lambda code, a, b: cgutils.pack_array(code, [a, code.fneg(b)]))
squared_magnitude = _of_complex(
    _REALS, lambda code, a, b: _add(code, _multiply(code, a, a), _multiply(code, b, b))
)
complex_lane_sum = _of_complex(types.complex128, _complex_lane_sum)


def _entry_type(array: Any, index: Any) -> Any:
    """The type of `array[index]`, by how many axes the index leaves; `None` if there is none."""
    if not is_contiguous(array, types.float64, types.float32):
        return None
    axes_left = array.ndim - (len(index) if isinstance(index, types.BaseTuple) else 1)
    by_shape = {(types.float32, 1): LANES, (types.float64, 1): _REALS}
    return (by_shape | {(types.float64, 2): _COMPLEXES}).get((array.dtype, axes_left))


def _entry_pointer(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array_type, index_type = signature.args[:2]
    pairs = [(values[1], index_type)]
    if isinstance(index_type, types.BaseTuple):
        pairs = list(zip(cgutils.unpack_tuple(builder, values[1]), signature.args[1], strict=True))
    index = [context.cast(builder, value, kind, types.intp) for value, kind in pairs]
    array = context.make_array(array_type)(context, builder, values[0])
    offset = index[0]  # in entries
    for size, position in zip(
        cgutils.unpack_tuple(builder, array.shape)[1:], index[1:], strict=False
    ):
        offset = builder.add(builder.mul(offset, size), position)
    entry = context.get_value_type(_entry_type(array_type, index_type))
    return builder.gep(builder.bitcast(array.data, entry.as_pointer()), [offset])


@intrinsic
def get(_: Any, array: Any, index: Any) -> Any:
    """`array[index]` as a vector, where the `index` is an integer or a tuple of them."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_entry_pointer(context, builder, signature, values), align=4)

    entry = _entry_type(array, index)
    return (entry(array, index), generate) if entry else None


@intrinsic
def put(_: Any, array: Any, index: Any, vector: Any) -> Any:
    """`array[index] = vector`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _entry_pointer(context, builder, signature, values), align=4)

    is_usable = _entry_type(array, index) == vector
    return (types.void(array, index, vector), generate) if is_usable else None


def _pointer_into_row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    row = context.make_array(signature.args[0])(context, builder, values[0])
    start = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(row.data, [start]), _VECTOR.as_pointer())


@intrinsic
def get_slice(_: Any, row: Any, start: Any) -> Any:
    """`row[start : start + 8]` of a float64 array with one axis, as a real vector."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_pointer_into_row(context, builder, signature, values), align=8)

    return (_REALS(row, start), generate) if is_contiguous(row, types.float64) else None


@intrinsic
def put_slice(_: Any, row: Any, start: Any, vector: Any) -> Any:
    """`row[start : start + 8] = vector`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _pointer_into_row(context, builder, signature, values), align=8)

    is_usable = is_contiguous(row, types.float64) and vector == _REALS
    return (types.void(row, start, vector), generate) if is_usable else None
