"""Sizes and labels around a matrix are never taken for its entries, and are held against them."""

import numpy as np
import pytest

from idma_core import InputError
from idma_core.formats import Hints, Question, parse_code_file

H = np.array([[1, 1, 0, 1, 0, 0], [0, 1, 1, 0, 1, 0], [1, 0, 1, 0, 0, 1]])
SHIFTS = "0 3 1 -1\n2 6 4 0"
EDGE_COUNTS = "1 2 1 0\n2 1 1 1"


def read(text, **hints):
    return parse_code_file(text.encode(), hints=Hints(**hints))


def matrix(text, **hints):
    return read(text, **hints).code.graph.matrix().toarray()


def lines(rows, gap=" "):
    return "\n".join(gap.join(map(str, row)) for row in rows)


DENSE = lines(H)
PAIRS = lines(np.argwhere(H))
# 18 checks of degree 5 on 36 bits, counted from 1 and padded with zeros.
PADDED = [
    [*sorted({i + 1, (i + 1) % 18 + 1, *(19 + (i + step) % 18 for step in (0, 4, 11))}), 0]
    for i in range(18)
]


@pytest.mark.parametrize(
    "text",
    [
        f"3 6\n{DENSE}",
        f"6 3\n{DENSE}",
        f"0,1,2,3,4,5\n{lines(H, ',')}",
        ",0,1,2,3,4,5\n" + lines([[i, *row] for i, row in enumerate(H)], ","),
        f"3 6\n{PAIRS}",
        f"3 6 9\n{lines(np.argwhere(H) + 1)}",
        f"nc: 6\nmc: 3\nnnz: 9\n{PAIRS}",
        "rows cols rank\n3 6 3\nrow degree columns\n0 3 0 1 3\n1 3 1 2 4\n2 3 0 2 5",
        "1 3 1 2 4\n2 3 2 3 5\n3 3 1 3 6",
        "6 3\n3 1 2 4\n3 2 3 5\n3 1 3 6",
        "1 1 2 4\n2 2 3 5\n3 1 3 6",
        "6 3 3 0\n1 2 4 0\n2 3 5 0\n1 3 6 0",
    ],
)
def test_sizes_and_numbering_are_no_entries(text):
    assert np.array_equal(matrix(text), H)


@pytest.mark.parametrize("heading", ["36 18 5 0 0 0", "18 36 0 0 0 0", "36\n18\n5"])
def test_a_padded_heading_is_no_check(heading):
    code = read(f"{heading}\n{lines(PADDED)}").code
    assert (code.graph.length, code.graph.check_count, code.rank) == (36, 18, 18)


def test_a_protograph_under_its_sizes():
    assert read(f"4 2\n{EDGE_COUNTS}").code.protograph == ((1, 2, 1, 0), (2, 1, 1, 1))


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        (f"36 18 5 0 0 0\n{lines(PADDED[:-1])}", (17, 36)),
        (f"36\n18\n5\n{lines(PADDED[:-1])}", (17, 36)),
        (f"18 36\n{lines(PADDED[:-1])}", (17, 36)),
        (f"30 18 5 0 0 0\n{lines(PADDED)}", (18, 36)),
        (f"5 6\n{DENSE}", (3, 6)),
        (f"6 3 0 0 0 0\n{DENSE}", (3, 6)),
        (f"3 6 10\n{PAIRS}", (3, 6)),
        (f"4 8\n{PAIRS}", (3, 6)),
        (f"nc: 6\nmc: 4\n{PAIRS}", (3, 6)),
        ("4 6 4\n0 3 0 1 3\n1 3 1 2 4\n2 3 0 2 5", (3, 6)),
    ],
)
def test_a_heading_in_doubt_is_a_question_with_an_answer(text, shape):
    with pytest.raises(Question, match="--heading skip"):
        read(text)
    assert matrix(text, heading="skip").shape == shape


def test_a_first_line_that_may_be_sizes_or_edge_counts():
    text = f"4 2 0 0\n{EDGE_COUNTS}"
    with pytest.raises(Question, match="--heading row"):
        read(text)
    assert read(text, heading="skip").code.base.shape == (2, 4)
    assert read(text, heading="row").code.base.shape == (3, 4)


def test_a_third_size_above_zeros_and_ones_need_not_be_z():
    with pytest.raises(Question, match=r"--format dense.*--format shifts"):
        read(f"3 6 9\n{DENSE}")
    assert np.array_equal(matrix(f"3 6 9\n{DENSE}", format="dense"), H)


def test_the_sizes_of_the_lifted_matrix_suggest_z():
    with pytest.raises(Question, match="--lifting 9"):
        read(f"36 18\n{SHIFTS}")
    assert matrix(f"36 18\n{SHIFTS}", lifting=9).shape == (18, 36)


def test_a_title_is_passed_over_with_a_word():
    assert "line 1 were passed over" in read(f"My code of 6 bits\n{DENSE}").echo


@pytest.mark.parametrize("word", ["NaN", "#REF!", "\N{FULLWIDTH DIGIT ZERO}"])
def test_a_spoilt_first_pair_is_no_title(word):
    with pytest.raises(InputError, match="line 1"):
        read(word + PAIRS[1:])


def test_a_double_shift_is_the_sum_of_two_circulants():
    shift = [np.roll(np.eye(7), s, axis=1) for s in range(7)]
    expected = np.block(
        [
            [shift[0], shift[3], shift[1] + shift[5], np.zeros((7, 7))],
            [shift[2], shift[6], shift[4], shift[0]],
        ]
    )
    assert np.array_equal(matrix("4 2 7\n0 3 1&5 -1\n2 6 4 0"), expected)
    assert np.array_equal(matrix("0 3 1+5 -1\n2 6 4 0", lifting=7), expected)
    assert matrix("0&1 3&4 1&5 -1\n2 6 4 0", lifting=7).shape == (14, 28)
    with pytest.raises(InputError, match="row 1, column 3"):
        read("4 2 7\n0 3 1&8 -1\n2 6 4 0")


@pytest.mark.parametrize(("length", "checks"), [(16_200, 1800), (64_800, 6480), (64_800, 7200)])
def test_an_address_table_of_high_rate_repeats_its_first_addresses(length, checks):
    rng, q = np.random.default_rng(0), checks // 360
    rows = [
        [i % q, *rng.choice(np.arange(q, checks), 3 if i < q else 2, replace=False)]
        for i in range((length - checks) // 360)
    ]
    with pytest.raises(Question, match=f"--bits {length}"):
        read(lines(rows, ","))
    graph = read(lines(rows, ","), bits=length).code.graph
    assert (graph.length, graph.check_count) == (length, checks)


def test_a_zero_that_ends_a_descending_list_is_a_question():
    rows = [[6, 4, 2, 0], [6, 5, 2, 1], [6, 5, 4, 3]]
    hints = {"format": "row-lists", "heading": "row"}
    with pytest.raises(Question, match=r"--bits 7.*--bits 6"):
        read(lines(rows), **hints)
    for bits, first in [(7, 0), (6, 1)]:
        expected = [[column + first in row for column in range(bits)] for row in rows]
        assert np.array_equal(matrix(lines(rows), bits=bits, **hints), expected)
        assert f"counted from {first}" in read(lines(rows), bits=bits, **hints).echo
    assert matrix(f"7 3\n{lines(rows)}", format="row-lists").sum() == 12


def test_zeros_that_can_only_pad_are_no_question():
    assert "counted from 1 and padded with zeros" in read(lines(PADDED)).echo
    assert matrix(lines(PADDED), bits=37).sum() == 18 * 5
    assert matrix("6 4 0 0\n6 5 2 1\n6 5 4 3", format="row-lists", heading="row").shape == (3, 6)
