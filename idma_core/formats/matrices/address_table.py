"""The address tables of DVB-S2 and its relatives (ETSI EN 302 307, Annexes B and C).

Each line serves 360 message bits: bit j joins the checks x + jq modulo n − k, for each address x on
the line, with q = (n − k)/360. The parity bits follow in a staircase. The table does not say n.
"""

import numpy as np

from ...errors import InputError
from ..reading import Fit, Hints, Question, Reading, Source
from .entries import check_shape, graph_of, matrix_reading

GROUP = 360
_LENGTHS = (16_200, 32_400, 64_800)


def fits(source: Source) -> Fit:
    """Addresses are seldom used twice, and the longest lines come first."""
    rows = source.rows
    if rows.numbers.min() < 0 or not 1 < len(rows.sizes) <= 1000 or rows.sizes.min() < 2:
        return Fit.NO
    distinct = len(np.unique(rows.numbers)) > 0.8 * len(rows.numbers)
    return Fit.MAYBE if distinct and rows.sizes[0] >= rows.sizes[-1] > 2 else Fit.NO


def read(source: Source, hints: Hints) -> Reading:
    rows = source.rows
    message, highest = GROUP * len(rows.sizes), int(rows.numbers.max())
    least = message + GROUP * (highest // GROUP + 1)
    if hints.bits is None:
        guess = next((n for n in _LENGTHS if least <= n < 1.2 * least), least)
        raise Question("bits", f"this address table has k = {message:,}, and does not say n", guess)
    checks = hints.bits - message
    if hints.bits < least or checks % GROUP or rows.numbers.min() < 0:
        raise InputError(
            "bits", f"must be a multiple of {GROUP}, and {least:,} or more for these addresses"
        )
    check_shape(checks, hints.bits, GROUP * len(rows.numbers) + 2 * checks - 1, "the table")
    step, stair = np.arange(GROUP), np.arange(2 * checks - 1)
    row = (rows.numbers[:, None] + step * (checks // GROUP)) % checks
    column = np.repeat(np.arange(len(rows.sizes)), rows.sizes)[:, None] * GROUP + step
    row, column = np.append(row, (stair + 1) // 2), np.append(column, message + stair // 2)
    graph = graph_of((checks, hints.bits), row, column, np.ones(len(row)))
    return matrix_reading(graph, "a DVB-S2 address table", source, hints)
