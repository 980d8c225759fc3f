"""An exported matrix reads back with the rate, the bits sent and the threshold of its code."""

import numpy as np
import pytest

from idma_core import (
    InputError,
    MatrixCode,
    NrCode,
    Protograph,
    Scenario,
    User,
    load_preset,
    threshold,
)
from idma_core.formats import (
    format_alist,
    format_latex,
    format_quasi_cyclic,
    parse_code_file,
    parse_latex,
)
from idma_core.simulation import simulated_matrix


def alone(code):
    return Scenario(snr_db=0, users=[User(power=1, code=code)])


@pytest.mark.parametrize("write", [format_alist, format_quasi_cyclic])
@pytest.mark.parametrize(("k", "n"), [(1040, 8320), (256, 2048), (48, 1500), (256, 400)])
def test_a_5g_code_keeps_its_repeated_and_punctured_bits(k, n, write):
    code = NrCode(k=k, n=n)
    back = parse_code_file(write(simulated_matrix(alone(code), 0, n, 1)).encode()).code
    assert (back.length, back.rate) == (n, k / n)
    assert np.array_equal(back.copies, code.realise(n, None).copies)


def test_the_matrix_of_a_5g_code_has_its_threshold():
    code = NrCode(k=256, n=2048)
    matrix = simulated_matrix(alone(code), 0, code.n, 1)
    original, exported = (threshold(alone(x), model="exit").threshold_db for x in (code, matrix))
    assert exported == pytest.approx(original, abs=0.005)


def test_a_latex_table_holds_a_whole_matrix_in_short_lines():
    code = simulated_matrix(load_preset("two-users"), 0, 3000, 1)
    table = format_latex([code, code], "Two")
    assert parse_latex(table.encode()) == [code, code]
    assert max(map(len, table.splitlines())) < 2100


@pytest.mark.parametrize(
    "ranges", [[(0, 9, 2)], [(0, 2, 1)], [(1, 2, 2), (0, 1, 2)], [(0, 3, 10**6)]]
)
def test_unusable_repetitions_are_refused(ranges):
    with pytest.raises(InputError, match="repeated: must be ascending"):
        MatrixCode.from_matrix([[1, 1, 0], [0, 1, 1]]).replace(repeated=ranges)


def test_an_unreadable_repetition_is_never_skipped():
    text = format_alist(MatrixCode.from_matrix([[1, 1, 0], [0, 1, 1]]))
    with pytest.raises(InputError, match="cannot read the repeated columns"):
        parse_code_file(f"{text}# repeated columns: 1-2 twice\n".encode())


def test_a_latex_row_finds_its_code_by_its_printed_number():
    codes = [Protograph(protograph=[[1, 2, 1], [2, 1, 1]], punctured=[i]) for i in (0, 1)]
    table = format_latex(codes, "")
    second = table[: table.index("\n1 &")] + table[table.index("\n2 &") :]
    assert parse_latex(second.encode()) == codes[1:]
    with pytest.raises(InputError, match="no row for the comment '% user 2:'"):
        parse_latex(second.replace("\n2 &", "\n1 &").encode())
    with pytest.raises(InputError, match="several rows for user 1"):
        parse_latex(table.replace("\n2 &", "\n1 &").encode())
