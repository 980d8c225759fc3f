"""The address tables of DVB-S2 and its relatives (ETSI EN 302 307, Annexes B and C).

Each line serves 360 message bits: bit j joins the checks x + jq modulo n − k, for each address x on
the line, with q = (n − k)/360. The parity bits follow in a staircase. The table does not say n.
"""

import numpy as np

from ...errors import InputError
from ..reading import Fit, Hints, Question, Reading, Source
from .entries import check_shape, graph_of, matrix_reading

GROUP = 360
_STANDARD_LENGTHS = (16_200, 32_400, 64_800)
# Chosen by trial.
_MOST_LINES = 1000
_DISTINCT_SHARE = 0.8  # of the addresses, at least
_GUESS_REACH = 1.2  # a standard length is guessed up to this multiple of the least possible n


def fits(source: Source) -> Fit:
    """Addresses are seldom used twice, and the longest lines come first.

    A line's first address does not count, since at high rates it runs through 0 to q − 1 often.
    """
    rows = source.rows
    if rows.numbers.min() < 0 or not 1 < len(rows.lengths) <= _MOST_LINES or rows.lengths.min() < 2:
        return Fit.NO
    addresses = rows.without_firsts().numbers
    mostly_distinct = len(np.unique(addresses)) > _DISTINCT_SHARE * len(addresses)
    return Fit.MAYBE if mostly_distinct and rows.lengths[0] >= rows.lengths[-1] > 2 else Fit.NO


def read(source: Source, hints: Hints) -> Reading:
    """Return the table's code of length n = `hints.bits`, or ask the user for n by a `Question`."""
    addresses = source.rows.numbers
    line_lengths = source.rows.lengths
    message_bits = GROUP * len(line_lengths)
    shortest = message_bits + GROUP * (int(addresses.max()) // GROUP + 1)
    if hints.bits is None:
        near = (n for n in _STANDARD_LENGTHS if shortest <= n < _GUESS_REACH * shortest)
        question = f"this address table has k = {message_bits:,}, and does not say n"
        raise Question("bits", question, guess=next(near, shortest))
    checks = hints.bits - message_bits
    if hints.bits < shortest or checks % GROUP or addresses.min() < 0:
        raise InputError(
            "bits", f"must be a multiple of {GROUP}, and {shortest:,} or more for these addresses"
        )
    staircase_ones = 2 * checks - 1
    check_shape(checks, hints.bits, GROUP * len(addresses) + staircase_ones, where="the table")
    bit_in_group = np.arange(GROUP)
    group = np.repeat(np.arange(len(line_lengths)), line_lengths)  # of each address
    message_rows = (addresses[:, None] + bit_in_group * (checks // GROUP)) % checks
    message_columns = group[:, None] * GROUP + bit_in_group
    stair = np.arange(staircase_ones)
    rows = np.append(message_rows, (stair + 1) // 2)
    columns = np.append(message_columns, message_bits + stair // 2)
    graph = graph_of((checks, hints.bits), rows, columns, np.ones(len(rows)))
    return matrix_reading(graph, "a DVB-S2 address table", source, hints)
