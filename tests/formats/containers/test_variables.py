"""The arrays of workspaces, structures and scripts."""

import contextlib
import io

import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat

from idma_core import InputError
from idma_core.formats import Hints, Question, parse_code_file, parse_curves
from idma_core.formats.code_file import read_any

H = np.array([[1, 1, 0, 1, 0, 0], [0, 1, 1, 0, 1, 0], [1, 0, 1, 0, 0, 1]])
LITERAL = "[1 1 0 1 0 0\n0 1 1 0 1 0\n1 0 1 0 0 1]"
EBN0, BER = [0, 2, 4], [0.0786, 0.0375, 0.0125]
POINTS = tuple(zip(EBN0, BER, strict=True))
SCRIPTS = [
    f"function H = mine()\nH = {LITERAL};\nH = sparse(H);\nend",
    f"% G = [1 0; 0 1];\nn = 6;\nG = [1 0 0 1 0 1; 0 1 0 1 1 0];\nH = sparse({LITERAL});",
    "code.H = [ ...\n1 1 0 ...\n1 0 0; % first\n0 1 1 0 1 0\n1 0 1 0 0 1;\n];",
    "H = [1 0 1; 1 1 0; 0 1 1; 1 0 0; 0 1 0; 0 0 1]';",
    "function rows = mine()\nrows = [1 2 4; 2 3 5; 1 3 6];\nend",
    "rows = {[1 2 4], [2 3 5], [1 3 6]};",
    f"import numpy as np\n\nH = np.array({H.tolist()}, dtype=np.uint8)\nprint(H)",
    "const int H[3][6] = {{1,1,0,\n1,0,0}, {0,1,1,0,1,0}, {1,0,1,0,0,1}};",
]


def saved(**variables):
    savemat(stream := io.BytesIO(), variables)
    return stream.getvalue()


def matrix(content, **hints):
    return parse_code_file(content, hints=Hints(**hints)).code.graph.matrix().toarray()


def test_a_curve_among_the_other_arrays_of_a_workspace():
    content = saved(ebn=EBN0, ber1=BER, data=np.eye(2, 6), chips=np.ones((2, 8)))
    (curve,), echo = read_any(content)
    assert (curve.axis, curve.points) == ("ebn0", POINTS)
    assert "variables ebn and ber1. Not used: variables data and chips" in echo


def test_a_workspace_gives_its_matrix_as_a_code_and_its_curves_to_a_plot():
    content = saved(H=H, simBer=[BER, BER], EbNoVec=EBN0, snr=[1, 2, 3, 4], fer=[1, 1, 0.5, 0])
    assert np.array_equal(matrix(content), H)
    assert [(x.name, x.axis, x.points) for x in parse_curves(content, "file").curves] == [
        ("simBer 1", "ebn0", POINTS),
        ("simBer 2", "ebn0", POINTS),
        ("file", "snr", ((1, 1), (2, 1), (3, 0.5), (4, 0))),
    ]
    assert len(parse_curves(content, hints=Hints(variable="fer")).curves) == 1


def test_a_matrix_within_a_structure_or_a_cell():
    code = {"G": np.eye(3, 6), "H": sparse.csc_array(H.astype(float)), "name": "small", "rate": 0.5}
    assert np.array_equal(matrix(saved(code=code)), H)
    assert "code.H of a MAT-file" in parse_code_file(saved(code=code)).echo
    cells = np.empty(2, object)
    cells[:] = [H[:2], H]
    with pytest.raises(Question, match=r"--variable codes\{2\}"):
        matrix(saved(codes=cells))
    assert np.array_equal(matrix(saved(codes=cells), variable="codes{2}"), H)


@pytest.mark.parametrize("script", SCRIPTS, ids=range(len(SCRIPTS)))
def test_a_matrix_that_a_script_writes_out(script):
    assert np.array_equal(matrix(script.encode()), H)


def test_a_script_keeps_ragged_rows_and_its_puncturing():
    code = parse_code_file(b"% punctured columns: 1\nrows = {[1 2 4], [2 3 5 6], [1 3 6]};").code
    assert (code.graph.edge_count, code.punctured) == (10, ((0, 1),))


def test_two_arrays_of_a_script_are_never_joined():
    script = f"if short\n  H = [1 1 0 1 0 0; 0 1 1 0 1 1];\nelse\n  H = {LITERAL};\nend".encode()
    with pytest.raises(Question, match="--variable H:4"):
        matrix(script)
    assert np.array_equal(matrix(script, variable="H:4"), H)


@pytest.mark.parametrize(
    ("script", "name"),
    [
        (f"P = {LITERAL};\nH = [P eye(3)];", "P"),
        (f"H = {LITERAL};\nH(1, 2) = 0;", "H"),
        (f"H = {LITERAL} - 1;", "H"),
        (f"B = {LITERAL};\nB = kron(B, eye(4));", "B"),
    ],
)
def test_what_a_script_computes_is_not_guessed(script, name):
    with pytest.raises(Question, match=f"never run.*--variable {name}"):
        matrix(script.encode())
    assert np.array_equal(matrix(script.encode(), variable=name), H)


def test_the_curve_of_a_plotting_script():
    (curve,) = parse_curves(f"EbN0 = 0:2:4;\nber = {BER};\nsemilogy(EbN0, ber)".encode()).curves
    assert curve.points == POINTS


@pytest.mark.filterwarnings("ignore")
def test_a_mangled_script_or_structure_is_read_or_refused():
    rng = np.random.default_rng(0)
    originals = [*map(str.encode, SCRIPTS), saved(s={"H": H, "snr": EBN0, "ber": BER})]
    files_read = 0
    for original in originals * 60:
        content = bytearray(original)
        for place in rng.integers(len(content), size=2):
            content[place] = rng.choice([*b"019-:=;[]{}' \n\x01"])
        with contextlib.suppress(InputError):
            assert read_any(bytes(content)).echo
            files_read += 1
    assert files_read > 50
