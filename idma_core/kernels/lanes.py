"""Eight float32 values as one numba value, for kernels that LLVM will not vectorise by itself.

Everything here emits target-independent LLVM vector code: one register with AVX, two with SSE or
NEON. `+ - * /` work lane by lane and accept a scalar on either side. Nothing checks bounds or
expects NaN. But for `to_stored` and `from_stored`, these functions can be called only from
compiled code. The private ones write LLVM instructions through its `builder`.

An array of uint16 holds positive floats within 2^±31, rounded to 10 bits of mantissa.
"""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, register_model

from .jit import inlined

WIDTH = 8

# Untyped, because the published types take the typing context for an argument of the call.
_intrinsic: Any = extending.intrinsic

_INT = ir.IntType(32)
_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_INTS = ir.VectorType(_INT, WIDTH)
_HALVES = ir.VectorType(ir.IntType(16), WIDTH)
_BYTE = ir.IntType(WIDTH)
_LOOK_AHEAD = 96  # indices ahead of a gather, whose values are prefetched; chosen by trial
_PREFETCH_BYTES = 768  # ahead of an array that is read in order; chosen by trial
SPARE_BYTES = 4 * (_LOOK_AHEAD + WIDTH)  # that must follow the indices into an array of uint16
_MANTISSA_BITS, _EXPONENT_BIAS = 23, 127  # of float32
# A float of 16 bits is a float32 without its sign and its last 13 bits, with the bias 32.
_DROPPED_BITS = 13
_HALF_BIAS = (_EXPONENT_BIAS - 32) << _MANTISSA_BITS
_HALF_ROUNDING = 1 << (_DROPPED_BITS - 1)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes_type: Any) -> None:
        super().__init__(manager, lanes_type, _FLOATS)


_LANES = _LanesType()
Lanes = Any


def _as_lanes(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind == _LANES:
        return value
    scalar = context.cast(builder, value, kind, types.float32)
    first = builder.insert_element(_FLOATS(ir.Undefined), scalar, _INT(0))
    return builder.shuffle_vector(first, first, _INTS([0] * WIDTH))


def _lanewise(emit: Callable[..., Any], result: Any = _LANES) -> Any:
    """A compiled function of one or two lanes or scalars, from `emit(builder, *vectors)`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_as_lanes(context, builder, *pair) for pair in pairs))

    if emit.__code__.co_argcount == 2:
        return _intrinsic(lambda _, a: (result(a), generate))
    return _intrinsic(lambda _, a, b: (result(a, b), generate))


def _define_operator(symbol: Callable[..., Any], instruction: str) -> None:
    """Lowered in place. An overload would compile a function for each pair of types."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        a, b = (_as_lanes(context, builder, *x) for x in zip(values, signature.args, strict=True))
        return getattr(builder, instruction)(a, b, flags=("contract",))

    extending.type_callable(symbol)(lambda _: lambda a, b: _LANES if _LANES in (a, b) else None)
    for pair in ((_LANES, _LANES), (_LANES, types.Number), (types.Number, _LANES)):
        extending.lower_builtin(symbol, *pair)(generate)


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")


def _ints(value: int) -> Any:
    return _INTS([value] * WIDTH)


def _exponent(builder: Any, a: Any) -> Any:
    biased = builder.lshr(builder.bitcast(a, _INTS), _ints(_MANTISSA_BITS))
    return builder.sitofp(builder.sub(biased, _ints(_EXPONENT_BIAS)), _FLOATS)


def _mantissa(builder: Any, a: Any) -> Any:
    fraction = builder.and_(builder.bitcast(a, _INTS), _ints((1 << _MANTISSA_BITS) - 1))
    return builder.bitcast(builder.or_(fraction, _ints(_EXPONENT_BIAS << _MANTISSA_BITS)), _FLOATS)


def _ldexp(builder: Any, a: Any, power: Any) -> Any:
    shift = builder.shl(builder.fptosi(power, _INTS), _ints(_MANTISSA_BITS))
    return builder.bitcast(builder.add(builder.bitcast(a, _INTS), shift), _FLOATS)


def _nudge(builder: Any, a: Any, direction: Any) -> Any:
    negative = builder.icmp_signed("<", builder.bitcast(direction, _INTS), _ints(0))
    moved = builder.select(
        negative, _FLOATS([1 - 2.0**-23] * WIDTH), _FLOATS([1 + 2.0**-23] * WIDTH)
    )
    return builder.select(builder.fcmp_ordered("==", a, _FLOATS([1.0] * WIDTH)), moved, a)


def _call(builder: Any, name: str, argument: Any) -> Any:
    kind = ir.FunctionType(argument.type, [argument.type])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [argument])


def _count_negative(builder: Any, a: Any) -> Any:
    return builder.zext(_call(builder, "llvm.ctpop.i8", _sign_bits(builder, a)), ir.IntType(64))


def _sign_bits(builder: Any, a: Any) -> Any:
    return builder.bitcast(builder.icmp_signed("<", builder.bitcast(a, _INTS), _ints(0)), _BYTE)


def _lane_sum(builder: Any, a: Any) -> Any:
    lanes = (builder.extract_element(a, _INT(lane)) for lane in range(WIDTH))
    return reduce(builder.fadd, (builder.fpext(lane, ir.DoubleType()) for lane in lanes))


def _xor(builder: Any, a: Any, b: Any) -> Any:
    bits = builder.xor(builder.bitcast(a, _INTS), builder.bitcast(b, _INTS))
    return builder.bitcast(bits, _FLOATS)


# A scalar in every lane.
splat = _lanewise(lambda _, a: a)
minimum = _lanewise(lambda code, a, b: code.select(code.fcmp_ordered("<", a, b), a, b))
maximum = _lanewise(lambda code, a, b: code.select(code.fcmp_ordered(">", a, b), a, b))
nearest_integer = _lanewise(lambda code, a: _call(code, f"llvm.rint.v{WIDTH}f32", a))
# For a > 0, a = ldexp(mantissa(a), exponent(a)) with the mantissa in [1, 2).
exponent, mantissa, ldexp = _lanewise(_exponent), _lanewise(_mantissa), _lanewise(_ldexp)
# Move the lanes that equal 1 just above or below it, by the sign of the second argument.
nudge_from_one = _lanewise(_nudge)
# Only the sign of the result has a meaning: that of the product.
multiply_signs = _lanewise(_xor)
# A byte with a bit set for each negative lane, and the number of those bits.
sign_bits = _lanewise(_sign_bits, types.uint8)
count_negative = _lanewise(_count_negative, types.int64)
lane_sum = _lanewise(_lane_sum, types.float64)


@inlined
def saturate(ratio: Lanes, limit: float) -> Lanes:
    """The ratio, clipped to between 1/limit and limit."""
    return minimum(maximum(ratio, 1 / limit), limit)


def to_stored(values: np.ndarray, dtype: np.dtype) -> np.ndarray:
    """Positive values as an array of that type holds them, for Python code."""
    floats = values.astype(np.float32)
    if dtype == np.float32:
        return floats
    rebased = floats.view(np.uint32) - _HALF_BIAS + _HALF_ROUNDING
    return (rebased >> _DROPPED_BITS).astype(np.uint16)


def from_stored(stored: np.ndarray) -> np.ndarray:
    """The float32 values of an array of float32 or uint16, for Python code."""
    if stored.dtype == np.float32:
        return stored
    return ((stored.astype(np.uint32) << _DROPPED_BITS) + _HALF_BIAS).view(np.float32)


def _address(context: Any, builder: Any, kind: Any, array: Any, offset: Any) -> Any:
    return builder.gep(context.make_array(kind)(context, builder, array).data, [offset])


def _prefetch(builder: Any, address: Any, further: int = _PREFETCH_BYTES) -> None:
    """Ask for memory further along. Gathers fill the processor's window, so it cannot by itself."""
    byte = ir.IntType(8).as_pointer()
    kind = ir.FunctionType(ir.VoidType(), [byte, _INT, _INT, _INT])
    fetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    ahead = builder.gep(builder.bitcast(address, byte), [_INT(further)])
    builder.call(fetch, [ahead, _INT(0), _INT(3), _INT(1)])


def _index_at(builder: Any, first: Any, lane: int) -> Any:
    """The uint32 that lies so many lanes after the address `first`, as an offset."""
    return builder.zext(builder.load(builder.gep(first, [_INT(lane)])), cgutils.intp_t)


def _is_row(array: Any, *dtypes: Any) -> bool:
    kinds = dtypes or (types.float32, types.uint16)
    return isinstance(array, types.Array) and array.dtype in kinds and array.layout == "C"


def _stored(array: Any) -> Any:
    return _HALVES if array.dtype == types.uint16 else _FLOATS


def _widened(builder: Any, lanes: Any) -> Any:
    if lanes.type == _FLOATS:
        return lanes
    bits = builder.shl(builder.zext(lanes, _INTS), _ints(_DROPPED_BITS))
    return builder.bitcast(builder.add(bits, _ints(_HALF_BIAS)), _FLOATS)


def _narrowed(builder: Any, lanes: Any, kind: Any) -> Any:
    if kind == _FLOATS:
        return lanes
    bits = builder.sub(builder.bitcast(lanes, _INTS), _ints(_HALF_BIAS - _HALF_ROUNDING))
    return builder.trunc(builder.lshr(bits, _ints(_DROPPED_BITS)), _HALVES)


def _loading(ahead: bool) -> Any:
    def typed(_: Any, array: Any, start: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            address = _address(context, builder, array, *values)
            if ahead:
                _prefetch(builder, address)
            pointer = builder.bitcast(address, _stored(array).as_pointer())
            return _widened(builder, builder.load(pointer, align=2))

        return (_LANES(array, types.intp), generate) if _is_row(array) else None

    return _intrinsic(typed)


# `array.flat[start : start + WIDTH]`; and the same for a long array that is read from end to end.
load, stream = _loading(False), _loading(True)


@_intrinsic
def store(_: Any, array: Any, start: Any, lanes: Any) -> Any:
    """`array.flat[start : start + WIDTH] = lanes`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address, kind = _address(context, builder, array, *values[:2]), _stored(array)
        pointer = builder.bitcast(address, kind.as_pointer())
        builder.store(_narrowed(builder, values[2], kind), pointer, align=2)

    return (types.void(array, types.intp, _LANES), generate) if _is_row(array) else None


@_intrinsic
def gather(_: Any, array: Any, indices: Any, start: Any) -> Any:
    """`array[indices[start : start + WIDTH]]`, by scalar loads.

    An array of uint16 is one that outgrows the cache, so later entries are asked for meanwhile.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = _address(context, builder, indices, *values[1:])
        _prefetch(builder, first)
        lanes = _stored(array)(ir.Undefined)
        data = _address(context, builder, array, values[0], _INT(0))
        if lanes.type == _HALVES:
            for lane in range(_LOOK_AHEAD, _LOOK_AHEAD + WIDTH):
                _prefetch(builder, builder.gep(data, [_index_at(builder, first, lane)]), 0)
        for lane in range(WIDTH):
            index = _index_at(builder, first, lane)
            lanes = builder.insert_element(
                lanes, builder.load(builder.gep(data, [index])), _INT(lane)
            )
        return _widened(builder, lanes)

    usable = _is_row(array) and _is_row(indices, types.uint32)
    return (_LANES(array, indices, types.intp), generate) if usable else None


@_intrinsic
def scatter(_: Any, array: Any, indices: Any, start: Any, lanes: Any) -> Any:
    """`array[indices[start : start + WIDTH]] = lanes`. Of equal indices, the last wins."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = _address(context, builder, indices, *values[1:3])
        for lane in range(WIDTH):
            index = _index_at(builder, first, lane)
            value = builder.extract_element(values[3], _INT(lane))
            builder.store(value, _address(context, builder, array, values[0], index))

    usable = _is_row(array, types.float32) and _is_row(indices, types.uint32)
    return (types.void(array, indices, types.intp, _LANES), generate) if usable else None


@_intrinsic(prefer_literal=True)
def stack_floats(_: Any, size: Any) -> Any:
    """An array of a constant number of floats on the stack, which LLVM can keep in registers."""
    if not isinstance(size, types.IntegerLiteral):
        return None

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = context.make_array(signature.return_type)(context, builder)
        data = cgutils.alloca_once(builder, ir.ArrayType(ir.FloatType(), size.literal_value))
        count, item = cgutils.intp_t(size.literal_value), cgutils.intp_t(4)
        data = builder.bitcast(data, array.data.type)
        context.populate_array(
            array, data=data, shape=[count], strides=[item], itemsize=item, meminfo=None
        )
        return array._getvalue()

    return types.float32[::1](size), generate
