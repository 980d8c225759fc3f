"""One small file of each kind that people publish, with its right answer or its question."""

import contextlib
import io
import json

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from idma_core import Ensemble, InputError, NrCode, Protograph, load_code, load_scenario
from idma_core.codes.graphs.base_graph import standard_table
from idma_core.formats import Hints, Question, format_latex, parse_latex
from idma_core.formats.code_file import read_any
from idma_core.scenario_file import parse_scenario

SHIFTS = "0 1 -1 3 0 -1\n2 -1 4 1 0 0\n-1 3 2 0 -1 0\n"
LIST = "Row;Column;Set;\n;;0;1\n0;0;1;2\n;1;3;0\n;2;0;0\n1;0;2;4\n;2;1;1\n;3;0;0\n"
SIMPLEX = [[bin(a & b).count("1") % 2 ^ c for b in range(8)] for a in range(1, 8) for c in (0, 1)]
TWO_POINTS = ((1, 0.04), (2, 1e-4))

# The text, the hints, and (n, m, rank).
MATRICES = {
    "shifts": (SHIFTS, {"lifting": 5}, (30, 15, 15)),
    "dashes": ("6 3 5\n" + SHIFTS.replace("-1", "-"), {}, (30, 15, 15)),
    "Z first": ("5 3 6\n" + SHIFTS.replace("-1", "-2"), {}, (30, 15, 15)),
    "beyond Z": (SHIFTS.replace("4", "14"), {"lifting": 5}, (30, 15, 15)),
    "shift list": (LIST, {"lifting": 5}, (20, 10, 10)),
    "row lists": ("1 2 4 7\n2 3 5 7\n1 3 6 7", {}, (7, 3, 3)),
    "PEG": ("7\n3\n4\n7 2 4 1\n2 3 5 0\n1 3 6 7", {}, (7, 3, 3)),
    "PEG on one line": ("7 3 4 0\n1 2 4 7\n2 3 5 7\n1 3 6 7", {}, (7, 3, 3)),
    "addresses": ("0 3 5\n1 2 4", {"bits": 1080}, (1080, 360, 360)),
    "overcomplete": ("\n".join(" ".join(map(str, row)) for row in SIMPLEX), {}, (8, 14, 4)),
    "a word in a comment": ("# a BER of 1e-3 at SNR 6\n1 1 0\n0 1 1", {}, (3, 2, 2)),
}
# The text, and each curve's axis, kind and points.
CURVES = {
    "two-word heading": ("Eb/N0   bit errors   BER\n1  4000  4e-2\n2  10  1e-4", [("ebn0", "ber")]),
    "SNR beside Eb/N0": ("SNR [dB],Eb/N0 [dB],BER\n4,1,0.04\n5,2,1e-4", [("ebn0", "ber")]),
    "percent": ("Eb/N0 (dB),BER (%)\n1,4\n2,0.01", [("ebn0", "ber")]),
    "units below": ("Es/N0;BLER\ndB;%\n1;4\n2;0,01", [("esn0", "bler")]),
    "linear": (f"SNR (linear),coded BER\n{10**0.1!r},0.04\n{10**0.2!r},1e-4", [("snr", "ber")]),
    "closing line": (
        "EbNo [dB] | BER | status\n---\n1 | 4e-2 | done\n2 | 1e-4 | done\n\nIt ended at 3.0 dB.",
        [("ebn0", "ber")],
    ),
    "command line": (
        'run "0,0,0.1,1"\n# Es/N0 | Eb/N0 || BER | FER\n'
        "-2 | 1 || 0.04 | 0.04\n-1 | 2 || 1e-4 | 1e-4",
        [("ebn0", "ber"), ("ebn0", "fer")],
    ),
    "legend": ("Eb/N0 (dB),short,long\n1,0.04,0.04\n2,1e-4,1e-4", [("ebn0", "ber")] * 2),
}
# The text, the hint that is asked for, and its guess.
QUESTIONS = [
    (SHIFTS, "lifting", "5"),
    (LIST, "lifting", "4"),
    ("0 3 5\n1 2 4", "bits", "1080"),
    (
        "11 900 4000 7000 8900\n12 8000 77\n"
        + "".join(f"{i} {i + 50} {i + 500}\n" for i in range(18)),
        "bits",
        "16200",
    ),
    ("0 1 2 0\n1 0 0 3", "format", "protograph"),
    ("2\n2 3\n0.4 0.6", "check", "rate=1/2"),
    ("0.1, 0.12\n0.6, 0.08\n1.1, 0.0002", "axis", "ebn0"),
    ("Eb/N0 bit errors BER FER\n1 4000 0.04 0.5\n2 10 0.0001 0.002", "columns", "1,2"),
]


def read(text, **hints):
    return read_any(text if isinstance(text, bytes) else text.encode(), hints=Hints(**hints))


@pytest.mark.parametrize("name", MATRICES)
def test_matrices(name):
    text, hints, sizes = MATRICES[name]
    code = read(text, **hints).code
    assert (code.graph.length, code.graph.check_count, code.rank) == sizes


@pytest.mark.parametrize("name", CURVES)
def test_error_rates(name):
    text, kinds = CURVES[name]
    curves = read(text).curves
    assert [(curve.axis, curve.rate) for curve in curves] == kinds
    assert np.array([curve.points for curve in curves]) == pytest.approx(
        np.array([TWO_POINTS] * len(kinds))
    )


@pytest.mark.parametrize(("text", "key", "guess"), QUESTIONS, ids=range(len(QUESTIONS)))
def test_what_is_missing_is_asked_for_by_its_flag(text, key, guess):
    with pytest.raises(Question, match=f"--{key} {guess}") as asked:
        read(text)
    assert text[:5] in asked.value.preview


def test_protographs_and_degrees():
    assert (
        read("3 3").code.ensemble
        == read("1 1\n3\n1.0\n6\n1.0").code
        == Ensemble(variable={3: 1}, check={6: 1})
    )
    assert read("1 2 1 1\n2 1 2 2").code.rate == 0.5
    sent = "3 5\ntransmitted_bits 1 2 3 4\ndense\n0 0 1 0 2\n1 1 0 1 3\n1 2 0 2 1"
    assert read(sent).code == read(sent.partition("dense")[2], punctured="5").code
    assert read(sent).code.punctured == (4,)
    code = read("2\n2 3\n0.4 0.6", check="rate 1/3").code
    assert (code.node_fractions, code.rate) == (pytest.approx([0.4, 0.6]), pytest.approx(1 / 3))


def test_an_address_table_gives_the_standards_encoder():
    matrix, rng = read("7 400 701\n0 3 5", bits=1440).code.graph.matrix(), np.random.default_rng(1)
    message, parity = rng.integers(2, size=720), np.zeros(720, int)
    for i, bit in enumerate(message):
        parity[(np.array([[7, 400, 701], [0, 3, 5]][i // 360]) + i % 360 * 2) % 720] ^= bit
    assert not (matrix @ np.append(message, parity.cumsum() % 2) % 2).any()


def test_a_listed_5g_base_graph_takes_the_set_of_its_lifting():
    sets = np.stack([standard_table("5g-nr", "2", i) for i in range(8)], axis=-1)
    text = "\n".join(
        ";".join(map(str, [i, j, *sets[i, j]])) for i, j in np.argwhere(sets[..., 0] >= 0)
    )
    code, standard = read(text, lifting=72, punctured="1-144").code, NrCode(k=720, n=3600)
    assert (code.graph.matrix() != standard.realise(3600, None).graph.matrix()).nnz == 0
    assert code.rate == standard.rate


def test_wimax_shifts_are_scaled_only_when_that_is_confirmed():
    text = " ".join(["94", "-1", *"0" * 22]) + "\n" + " ".join(["-1", "48", *"1" * 22])
    with pytest.raises(Question, match="wimax-shifts"):
        read(text, lifting=24)
    assert read(text, lifting=24, format="wimax-shifts").code.graph.matrix()[0, 23] == 1


def test_an_exit_curve_goes_through_j():
    """J(2) = 0.485944 is ρ = 1, whose MSE is 0.4496."""
    code, echo = read("I_A,I_E\n0,0\n0.485944,0.485944\n1,1")
    assert code.curve[1] == pytest.approx((1, 0.4496), abs=1e-4)
    assert "Gaussian" in echo


def test_a_non_binary_code_is_refused_as_such():
    with pytest.raises(InputError, match=r"GF\(4\)"):
        read("4 2 4\n2 3\n1 2 2 1\n3 3\n1 1\n1 2 2 1\n1 3 2 2\n2 3\n1 1 2 2 3 3\n2 1 3 2 4 3")


def workbook():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in [["Results"], [], ["Eb/N0 (dB)", "BER (%)"], *TWO_POINTS]:
        book.active.append(row)
    for cell in book.active["B"]:
        cell.number_format = "0.00%"
    book.save(stream)
    return stream.getvalue()


def test_a_workbook_and_a_mat_file_of_several_tables():
    assert read(workbook()).curves[0].points == TWO_POINTS
    savemat(stream := io.BytesIO(), {"base": np.loadtxt(SHIFTS.splitlines()), "G": np.eye(3)})
    with pytest.raises(Question, match="--variable base"):
        read(stream.getvalue())
    assert read(stream.getvalue(), variable="base", lifting=5).code.rank == 15


def test_puncturing_survives_the_latex_table():
    codes = [
        read(SHIFTS, lifting=5, punctured="1-5").code,
        Protograph(protograph=[[1, 2, 1], [2, 1, 1]], punctured=[1]),
    ]
    text = format_latex(codes, "")
    assert parse_latex(text.encode()) == codes
    assert r"16.7\% of the bits are punctured" in text


def test_a_scenario_gives_a_files_hints_and_takes_any_encoding(tmp_path):
    (tmp_path / "h.txt").write_text(SHIFTS)
    data = {
        "name": "Müller – 1",
        "snr_db": 0,
        "users": [{"power": 1, "code": {"matrix": "h.txt", "lifting": 5}}],
    }
    (tmp_path / "s.json").write_bytes(json.dumps(data, ensure_ascii=False).encode("cp1252"))
    scenario = load_scenario(tmp_path / "s.json")
    assert (scenario.name, scenario.codes()[0]) == (
        data["name"],
        load_code(tmp_path / "h.txt", lifting=5),
    )
    with pytest.raises(InputError, match='add "lifting"'):
        parse_scenario(json.dumps(data).replace(', "lifting": 5', "").encode(), tmp_path)


def test_a_mangled_file_is_read_or_refused():
    rng = np.random.default_rng(0)
    files = [(text, hints) for text, hints, _ in MATRICES.values()]
    files += [(text, {}) for text, *_ in [*CURVES.values(), *QUESTIONS]]
    files += [
        ("3 5\ntransmitted_bits 1 2\nsparse\n1 3 1\n2 5 2\n3 1 1", {}),
        ("1 1\n3\n1.0\n6\n1.0", {}),
    ]
    originals = [(text.encode(), hints) for text, hints in files] * 60
    originals += [(workbook(), {})] * 30
    files_read = 0
    for original, hints in originals:
        content = bytearray(original)
        for place in rng.integers(len(content), size=rng.integers(1, 4)):
            content[place : place + rng.integers(3)] = bytes(
                rng.choice([*b'0129-,;."|%\t \ne'], rng.integers(3)).tolist()
            )
        with contextlib.suppress(InputError):
            if read(bytes(content), **hints).echo:
                files_read += 1
    assert files_read > 100


def test_degree_files_may_wrap_and_name_their_own_fault():
    wrapped = read("3\n2 3 8\n0.5 0.25\n0.25", check="rate=1/2").code
    assert wrapped.variable == pytest.approx({2: 4 / 15, 3: 3 / 15, 8: 8 / 15}, abs=1e-5)
    with pytest.raises(InputError, match="a degree twice"):
        read("3\n2 2 9\n0.5 0.25 0.25")


def test_a_mat_file_of_vectors_is_a_table():
    def saved(**variables):
        savemat(stream := io.BytesIO(), variables)
        return stream.getvalue()

    (curve,) = read(saved(EbN0=[1, 2], ber=[0.04, 1e-4])).curves
    assert (curve.axis, curve.points) == ("ebn0", ((1, 0.04), (2, 1e-4)))
    with pytest.raises(InputError, match="no column with their SNR"):
        read(saved(fer=[0.5, 0.1], ber=[0.04, 1e-4]))
    with pytest.raises(InputError, match="no matrix of real numbers"):
        read(saved(code={"name": "small"}))


def test_remarks_above_or_a_slip_in_the_first_row_mislead_nobody():
    for heading in ("# Exported today\nEb/N0,FER", "# Eb/N0,FER"):
        assert read(f"{heading}\n1,0.9\n2,0.01").curves[0].rate == "fer"
    with pytest.raises(InputError, match="line 2"):
        read("Eb/N0,BER\nn/a,0.1\n2,0.01\n3,0.001")


@pytest.mark.parametrize("sent", ["0 1 2 3", "1 2 3 5"])
def test_transmitted_bits_are_columns_of_the_protograph(sent):
    with pytest.raises(InputError, match=r"transmitted_bits.*from 1 to 4"):
        read(f"2 4\ntransmitted_bits {sent}\ndense\n1 2 1 1\n2 1 1 2")
