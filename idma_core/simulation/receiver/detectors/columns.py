"""Reads the real columns of a `Geometry`, for eight channel uses at a time."""

from ....kernels.doubles import put, spread, widened
from ....kernels.jit import inlined
from ....kernels.lanes import load
from ....theory.arrays import Floats
from ...media.medium import Geometry
from ..signal import Floats32


@inlined
def load_column(
    geometry: Geometry,
    gains: Floats32,
    segment: int,
    first_use: int,
    port: int,
    rail: int,
    column: Floats,
) -> None:
    """Write the vectors `column[row]` of one rail of a port, for the uses from `first_use` on.

    Drawn `gains` h give the in-phase rail (Re h, Im h) at each antenna, and the quadrature rail
    (−Im h, Re h). Lanes past the segment's end get values that mean nothing.
    """
    uses, rows = geometry.uses, geometry.rows
    if len(geometry.fixed_columns) > 0:
        for row in range(rows):
            gain = geometry.fixed_columns[segment, port * geometry.rails + rail, row]
            put(column, row, spread(gain))
        return
    for row in range(0, rows, 2):
        start = (port * rows + row) * uses + first_use
        real, imaginary = widened(load(gains, start)), widened(load(gains, start + uses))
        if rail == 0:
            put(column, row, real)
            put(column, row + 1, imaginary)
        else:
            put(column, row, 0 - imaginary)
            put(column, row + 1, real)
