"""Call a compiled kernel by its address, so that caller and kernel are compiled apart.

numba compiles all that a kernel might call into it. A stage is compiled only if it is used, once
for all its callers, and cached by itself. It returns an int64 and raises nothing. Nothing checks
that a call's arguments have the types that the stage was compiled for.
"""

from typing import Any

from numba import extending, typeof, types
from numba.core import cgutils

from .lanes import KERNEL

STAGE: dict[str, Any] = KERNEL | {"cache": True}


def address_of(stage: Any, *like: object) -> int:
    """Compile or load the `stage` for arguments of the same types as these."""
    kinds = tuple(map(typeof, like))
    stage.compile(types.int64(*kinds))
    compiled = stage.overloads[kinds]
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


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
