"""Eight float32 values as one numba value, for kernels that LLVM will not vectorise by itself.

Everything here emits target-independent LLVM vector code: one register with AVX, two with SSE or
NEON. `+ - * /` work lane by lane and accept a scalar on either side. Nothing checks bounds or
expects NaN. Except for `to_stored` and `from_stored`, these functions can be called only from
compiled code. The private ones and the lambdas write LLVM instructions through its `builder`, or
`code` for short. `lanewise` turns such a writer into a function that compiled code can call.

An array of uint16 holds positive floats within 2^±31, rounded to 10 bits of mantissa.
"""

import operator
from functools import reduce
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from .jit import inlined
from .vectors import (
    INT,
    Emitter,
    VectorType,
    call_llvm,
    define_operator,
    element_address,
    float_instruction,
    intrinsic,
    is_contiguous,
    lanewise,
)

WIDTH = 8

_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_INTS = ir.VectorType(INT, WIDTH)
_HALVES = ir.VectorType(ir.IntType(16), WIDTH)
_BYTE = ir.IntType(WIDTH)
_LOOK_AHEAD = 96  # indices ahead of a gather, whose values are prefetched; chosen by trial
_PREFETCH_BYTES = 768  # ahead of an array that is read in order; chosen by trial
# A gather from an array of uint16 may read this far past the end of its indices, which are uint32.
SPARE_BYTES = 4 * (_LOOK_AHEAD + WIDTH)
_MANTISSA_BITS, _EXPONENT_BIAS = 23, 127  # of float32
# A float of 16 bits has no sign, 6 bits of exponent with the bias 32, and 10 bits of mantissa.
_DROPPED_BITS = 13  # the last ones of a float32's mantissa
_HALF_BIAS = (_EXPONENT_BIAS - 32) << _MANTISSA_BITS
_HALF_ROUNDING = 1 << (_DROPPED_BITS - 1)


LANES = VectorType(types.float32, WIDTH)
Lanes = Any

define_operator(LANES, operator.add, float_instruction("fadd"))
define_operator(LANES, operator.sub, float_instruction("fsub"))
define_operator(LANES, operator.mul, float_instruction("fmul"))
define_operator(LANES, operator.truediv, float_instruction("fdiv"))


def _lanewise(emit: Emitter, result: Any = LANES) -> Any:
    return lanewise(LANES, emit, result)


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


def _is_negative(builder: Any, a: Any) -> Any:
    return builder.icmp_signed("<", builder.bitcast(a, _INTS), _ints(0))


def _nudge(builder: Any, a: Any, direction: Any) -> Any:
    below, above = _FLOATS([1 - 2.0**-23] * WIDTH), _FLOATS([1 + 2.0**-23] * WIDTH)
    moved = builder.select(_is_negative(builder, direction), below, above)
    return builder.select(builder.fcmp_ordered("==", a, _FLOATS([1.0] * WIDTH)), moved, a)


def _count_negative(builder: Any, a: Any) -> Any:
    return builder.zext(call_llvm(builder, "llvm.ctpop.i8", _sign_bits(builder, a)), ir.IntType(64))


def _sign_bits(builder: Any, a: Any) -> Any:
    return builder.bitcast(_is_negative(builder, a), _BYTE)


def _lane_sum(builder: Any, a: Any) -> Any:
    lanes = (builder.extract_element(a, INT(lane)) for lane in range(WIDTH))
    return reduce(builder.fadd, (builder.fpext(lane, ir.DoubleType()) for lane in lanes))


def _xor(builder: Any, a: Any, b: Any) -> Any:
    bits = builder.xor(builder.bitcast(a, _INTS), builder.bitcast(b, _INTS))
    return builder.bitcast(bits, _FLOATS)


# A scalar in every lane.
splat = _lanewise(lambda _, a: a)
minimum = _lanewise(lambda code, a, b: code.select(code.fcmp_ordered("<", a, b), a, b))
maximum = _lanewise(lambda code, a, b: code.select(code.fcmp_ordered(">", a, b), a, b))
nearest_integer = _lanewise(lambda code, a: call_llvm(code, f"llvm.rint.v{WIDTH}f32", a))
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
# where_equal(a, b, x, y) is x in the lanes in which a equals b, and y in the others.
where_equal = _lanewise(lambda code, a, b, x, y: code.select(code.fcmp_ordered("==", a, b), x, y))
# where_negative(a, x, y) is x in the lanes in which a has its sign bit set, and y in the others.
where_negative = _lanewise(lambda code, a, x, y: code.select(_is_negative(code, a), x, y))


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


def _prefetch(builder: Any, address: Any, further: int = _PREFETCH_BYTES) -> None:
    """Ask for memory further along. Gathers fill the processor's window, so it cannot by itself."""
    byte = ir.IntType(8).as_pointer()
    kind = ir.FunctionType(ir.VoidType(), [byte, INT, INT, INT])
    fetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    ahead = builder.gep(builder.bitcast(address, byte), [INT(further)])
    for_reading, highest_locality, data_cache = INT(0), INT(3), INT(1)
    builder.call(fetch, [ahead, for_reading, highest_locality, data_cache])


def _index_at(builder: Any, first: Any, lane: int) -> Any:
    """The uint32 that lies `lane` lanes after the address `first`, as an offset."""
    return builder.zext(builder.load(builder.gep(first, [INT(lane)])), cgutils.intp_t)


def _is_row(array: Any) -> bool:
    return is_contiguous(array, types.float32, types.uint16)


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


def _loading(prefetches: bool) -> Any:
    def typed(_: Any, array: Any, start: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            address = element_address(context, builder, array, *values)
            if prefetches:
                _prefetch(builder, address)
            pointer = builder.bitcast(address, _stored(array).as_pointer())
            return _widened(builder, builder.load(pointer, align=2))

        return (LANES(array, types.intp), generate) if _is_row(array) else None

    return intrinsic(typed)


# `array.flat[start : start + WIDTH]`; and the same for a long array that is read from end to end.
load, stream = _loading(prefetches=False), _loading(prefetches=True)


@intrinsic
def store(_: Any, array: Any, start: Any, lanes: Any) -> Any:
    """`array.flat[start : start + WIDTH] = lanes`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address, kind = element_address(context, builder, array, *values[:2]), _stored(array)
        pointer = builder.bitcast(address, kind.as_pointer())
        builder.store(_narrowed(builder, values[2], kind), pointer, align=2)

    return (types.void(array, types.intp, LANES), generate) if _is_row(array) else None


@intrinsic
def gather(_: Any, array: Any, indices: Any, start: Any) -> Any:
    """`array[indices[start : start + WIDTH]]`, by scalar loads.

    An array of uint16 is one that outgrows the cache, so later entries are asked for meanwhile.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = element_address(context, builder, indices, *values[1:])
        _prefetch(builder, first)
        lanes = _stored(array)(ir.Undefined)
        data = element_address(context, builder, array, values[0], INT(0))
        if lanes.type == _HALVES:
            for lane in range(_LOOK_AHEAD, _LOOK_AHEAD + WIDTH):
                _prefetch(builder, builder.gep(data, [_index_at(builder, first, lane)]), further=0)
        for lane in range(WIDTH):
            index = _index_at(builder, first, lane)
            lanes = builder.insert_element(
                lanes, builder.load(builder.gep(data, [index])), INT(lane)
            )
        return _widened(builder, lanes)

    usable = _is_row(array) and is_contiguous(indices, types.uint32)
    return (LANES(array, indices, types.intp), generate) if usable else None


@intrinsic
def scatter(_: Any, array: Any, indices: Any, start: Any, lanes: Any) -> Any:
    """`array[indices[start : start + WIDTH]] = lanes`. Of equal indices, the last wins."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = element_address(context, builder, indices, *values[1:3])
        for lane in range(WIDTH):
            index = _index_at(builder, first, lane)
            value = builder.extract_element(values[3], INT(lane))
            builder.store(value, element_address(context, builder, array, values[0], index))

    usable = is_contiguous(array, types.float32) and is_contiguous(indices, types.uint32)
    return (types.void(array, indices, types.intp, LANES), generate) if usable else None


@intrinsic(prefer_literal=True)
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


@inlined
def store_first(count: int, array: np.ndarray, start: int, lanes: Lanes) -> None:
    """Like `store`, but of at most `count` lanes, so that what follows them is kept."""
    if count >= WIDTH:
        store(array, start, lanes)
    else:
        spare = stack_floats(WIDTH)
        store(spare, 0, lanes)
        for lane in range(count):
            array[start + lane] = spare[lane]
