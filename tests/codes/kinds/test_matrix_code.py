import contextlib
import json

import numpy as np
import pytest
from scipy import sparse

from idma_core import InputError, NrCode, Scenario, load_scenario, realise
from idma_core.codes.graph import TannerGraph
from idma_core.codes.kinds.matrix_code import MatrixCode
from idma_core.formats.code_file import parse_code_file
from idma_core.scenario_file import format_scenario, parse_scenario

# The (7,4) Hamming code, with the sum of its first two checks as a fourth.
HAMMING = np.array(
    [[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1], [0, 1, 1, 0, 1, 1, 0]]
)


def parse_alist(content):
    return parse_code_file(content).code.graph


def alist(matrix, padded=False, gap=" "):
    sides = [[list(np.flatnonzero(line) + 1) for line in side] for side in (matrix.T, matrix)]
    most = [max(map(len, side)) for side in sides]
    lines = [matrix.T.shape, most, *([len(line) for line in side] for side in sides)]
    for side, width in zip(sides, most, strict=True):
        lines += [line + [0] * (width - len(line)) * padded for line in side]
    return "\n".join(gap.join(map(str, line)) for line in lines)


@pytest.mark.parametrize(
    "content",
    [
        alist(HAMMING).encode(),
        alist(HAMMING, padded=True).replace("\n", " \r\n").encode("utf-8-sig"),
        ("# größe\n" + alist(HAMMING, gap="\t").replace("\n", " % next\n\n")).encode("cp1252"),
        alist(HAMMING.T).encode("utf-16"),
    ],
    ids=range(4),
)
def test_forms_of_one_matrix(content):
    assert np.array_equal(parse_alist(content).matrix().toarray(), HAMMING)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("999999999 5\n3 6", "line 1"),
        (alist(HAMMING)[:-4], "cut short"),
        (alist(HAMMING).replace("\n1 2\n", "\n1 9\n"), "line 5: the index 9"),
        (alist(HAMMING).replace("\n1 2\n", "\n1 3\n"), "line 5: column 1 lists row 3"),
        (alist(HAMMING).replace("\n1 2\n", "\n1 1\n"), "twice"),
        (alist(HAMMING).replace("\n1 2\n", "\n1 x\n"), "line 5: 'x'"),
    ],
    ids=range(7),
)
def test_faults_are_named(text, words):
    with pytest.raises(InputError, match=words):
        parse_alist(text.encode())


def test_a_damaged_file_is_never_misread():
    rng, clean = np.random.default_rng(0), alist(HAMMING).encode()
    for _ in range(1500):
        at = rng.integers(len(clean))
        damaged = (
            clean[:at]
            + bytes(rng.choice(list(b"0123456789 \n-#"), rng.integers(3)).tolist())
            + clean[at + 1 :]
        )
        with contextlib.suppress(InputError):
            assert np.array_equal(parse_alist(damaged).matrix().toarray(), HAMMING)


def test_the_rate_comes_from_the_rank_and_the_matrix_travels_with_the_scenario(tmp_path):
    (tmp_path / "h.txt").write_text(alist(HAMMING))
    data = {"snr_db": 0, "modulation": "bpsk", "users": [{"power": 1, "code": {"matrix": "h.txt"}}]}
    (tmp_path / "s.json").write_text(json.dumps(data))
    scenario = load_scenario(tmp_path / "s.json")
    assert scenario.code_rates() == pytest.approx([4 / 7])
    assert scenario.ebn0_db(0) == pytest.approx(-10 * np.log10(8 / 7))
    assert parse_scenario(format_scenario(scenario).encode()) == scenario
    data["users"][0]["code"]["matrix"] = str(tmp_path / "h.txt")
    with pytest.raises(InputError, match="only the command line"):
        Scenario.parse(data)


def test_unusable_matrices():
    with pytest.raises(InputError, match="rate is 0"):
        MatrixCode.from_graph(TannerGraph.from_matrix(np.eye(4)))
    with pytest.raises(InputError, match="damaged"):
        MatrixCode(packed=MatrixCode.from_graph(TannerGraph.from_matrix(HAMMING)).packed[:-8])


def test_repeated_rows_do_not_hide_bits_of_degree_1():
    matrix = realise(NrCode(k=256, n=1024)).H
    doubled = MatrixCode.from_matrix(sparse.vstack([matrix, matrix]))
    assert doubled.is_structured
    assert doubled.analysed is doubled


@pytest.mark.parametrize("punctured", [[3, 5], [0, 1], [0], range(7), [[True] * 7], 1])
def test_column_numbers_are_not_taken_for_a_mask(punctured):
    with pytest.raises(InputError, match="must be a mask"):
        MatrixCode.from_graph(TannerGraph.from_matrix(HAMMING), punctured=punctured)


@pytest.mark.parametrize("mask", [np.arange(7) == 1, [0, 1, 0, 0, 0, 0, 0], [False, True]])
def test_a_mask_punctures_the_columns_that_it_marks(mask):
    code = MatrixCode.from_graph(TannerGraph.from_matrix(HAMMING), punctured=mask)
    assert code.punctured == ((1, 2),)
