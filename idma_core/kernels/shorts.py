"""32 int16 values as one numba value, for fixed-point decoding.

`+ - ^ |` work lane by lane, accept a scalar on either side, and wrap around. Nothing checks bounds.
These functions can be called only from compiled code. `lanewise` makes one from a function that
writes LLVM instructions through its `builder`, or `code` for short.

Plain twin: tests/simulation/receiver/test_min_sum.py, on the one decoder that uses them.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types

from .lanes import LANES, WIDTH
from .vectors import (
    INT,
    VectorType,
    call_llvm,
    define_operator,
    element_address,
    intrinsic,
    is_contiguous,
    lanewise,
)

SHORT_WIDTH = 32
Shorts = Any

_SHORTS = VectorType(types.int16, SHORT_WIDTH)
_SHORT = ir.IntType(16)
_VECTOR, _WIDE = ir.VectorType(_SHORT, SHORT_WIDTH), ir.VectorType(INT, SHORT_WIDTH)
_ZEROS = _VECTOR([0] * SHORT_WIDTH)
_EIGHT_SHORTS, _EIGHT_FLOATS = ir.VectorType(_SHORT, WIDTH), ir.VectorType(ir.FloatType(), WIDTH)

define_operator(_SHORTS, operator.add, lambda code, a, b: code.add(a, b))
define_operator(_SHORTS, operator.sub, lambda code, a, b: code.sub(a, b))
define_operator(_SHORTS, operator.xor, lambda code, a, b: code.xor(a, b))
define_operator(_SHORTS, operator.or_, lambda code, a, b: code.or_(a, b))


def _is_negative(builder: Any, a: Any) -> Any:
    return builder.icmp_signed("<", a, _ZEROS)


def _any_negative(builder: Any, a: Any) -> Any:
    signs = builder.bitcast(_is_negative(builder, a), ir.IntType(SHORT_WIDTH))
    return builder.icmp_unsigned("!=", signs, signs.type(0))


def _high_product(builder: Any, a: Any, b: Any) -> Any:
    product = builder.mul(builder.sext(a, _WIDE), builder.sext(b, _WIDE))
    return builder.trunc(builder.ashr(product, _WIDE([16] * SHORT_WIDTH)), _VECTOR)


def _magnitude(builder: Any, a: Any) -> Any:
    return builder.select(_is_negative(builder, a), builder.neg(a), a)


# A scalar in every lane.
fill = lanewise(_SHORTS, lambda _, a: a)
lesser = lanewise(_SHORTS, lambda code, a, b: code.select(code.icmp_signed("<", a, b), a, b))
greater = lanewise(_SHORTS, lambda code, a, b: code.select(code.icmp_signed(">", a, b), a, b))
magnitude = lanewise(_SHORTS, _magnitude)
# a·b/2¹⁶, rounded down; a·2^b; and a/2^b, rounded down.
high_product = lanewise(_SHORTS, _high_product)
shift_up = lanewise(_SHORTS, lambda code, a, b: code.shl(a, b))
shift_down = lanewise(_SHORTS, lambda code, a, b: code.ashr(a, b))
any_negative = lanewise(_SHORTS, _any_negative, types.boolean)
# if_equal(a, b, x, y) is x in the lanes in which a equals b, and y in the others.
if_equal = lanewise(
    _SHORTS, lambda code, a, b, x, y: code.select(code.icmp_signed("==", a, b), x, y)
)
# signed(a, sign) is −a in the lanes in which `sign` is negative, and a in the others.
signed = lanewise(_SHORTS, lambda code, a, b: code.select(_is_negative(code, b), code.neg(a), a))


def _pointer(context: Any, builder: Any, signature: Any, values: Any, vector: Any) -> Any:
    address = element_address(context, builder, signature.args[0], values[0], values[1])
    return builder.bitcast(address, vector.as_pointer())


@intrinsic
def read(_: Any, array: Any, start: Any) -> Any:
    """`array.flat[start : start + SHORT_WIDTH]`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_pointer(context, builder, signature, values, _VECTOR), align=2)

    return (_SHORTS(array, types.intp), generate) if is_contiguous(array, types.int16) else None


@intrinsic
def write(_: Any, array: Any, start: Any, shorts: Any) -> Any:
    """`array.flat[start : start + SHORT_WIDTH] = shorts`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _pointer(context, builder, signature, values, _VECTOR), align=2)

    is_usable = is_contiguous(array, types.int16)
    return (types.void(array, types.intp, _SHORTS), generate) if is_usable else None


@intrinsic
def read_as_floats(_: Any, array: Any, start: Any) -> Any:
    """`array.flat[start : start + WIDTH]`, as a vector of eight float32."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        shorts = builder.load(_pointer(context, builder, signature, values, _EIGHT_SHORTS), align=2)
        return builder.sitofp(shorts, _EIGHT_FLOATS)

    return (LANES(array, types.intp), generate) if is_contiguous(array, types.int16) else None


@intrinsic
def write_rounded(_: Any, array: Any, start: Any, lanes: Any) -> Any:
    """`array.flat[start : start + WIDTH] = lanes`, for a float32 vector within int16's range."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        rounded = call_llvm(builder, f"llvm.rint.v{WIDTH}f32", values[2])
        shorts = builder.trunc(builder.fptosi(rounded, ir.VectorType(INT, WIDTH)), _EIGHT_SHORTS)
        builder.store(shorts, _pointer(context, builder, signature, values, _EIGHT_SHORTS), align=2)

    is_usable = is_contiguous(array, types.int16)
    return (types.void(array, types.intp, LANES), generate) if is_usable else None
