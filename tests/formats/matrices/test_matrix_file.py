import contextlib
import gzip
import io
import zipfile

import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite, savemat
from scipy.sparse.csgraph import shortest_path

from idma_core import InputError
from idma_core.codes.graph import TannerGraph
from idma_core.codes.graphs.girth import girth
from idma_core.codes.inspection import inspect_matrix
from idma_core.formats.code_file import parse_code_file
from idma_core.formats.matrices.alist import format_alist
from tests.codes.kinds.test_matrix_code import HAMMING, alist

TABLE = "4 2 3\n\n0 1 -1 2\n2 -1 0 1\n\n1 1 1 0\n"


def written(write, matrix, **options):
    stream = io.BytesIO()
    write(stream, matrix, **options)
    return stream.getvalue()


def dense(gap, cell="{}"):
    return "\n".join(gap.join(map(cell.format, row)) for row in HAMMING)


def pchk(matrix):
    numbers = [0x5080, *matrix.shape]
    for i, row in enumerate(matrix, 1):
        numbers += [-i, *(row.nonzero()[0] + 1)]
    return np.array([*numbers, 0], "<i4").tobytes()


FORMS = {
    "alist with a title": ("Hamming 7 4 code\n\n" + alist(HAMMING, True, ";")).encode("utf-16"),
    "market": written(mmwrite, sparse.coo_array(HAMMING)),
    "market pattern": written(mmwrite, sparse.coo_array(HAMMING), field="pattern").upper(),
    "market array": written(mmwrite, HAMMING.astype(float)),
    "market gzip": gzip.compress(written(mmwrite, sparse.coo_array(HAMMING.T))),
    **{
        f"npz {kind}": written(sparse.save_npz, sparse.coo_array(HAMMING).asformat(kind))
        for kind in ("csr", "csc", "coo", "dia", "bsr")
    },
    "npz dense": written(np.savez, HAMMING == 1),
    "npy": written(np.save, HAMMING),
    "savetxt": written(np.savetxt, HAMMING),
    "mat": written(savemat, {"H": HAMMING.astype(float), "n": 7}),
    "mat sparse": written(savemat, {"A": sparse.csc_array(HAMMING == 1)}, do_compression=True),
    "pchk": pchk(HAMMING),
    "row lists": "\n".join(" ".join(map(str, row.nonzero()[0] + 1)) for row in HAMMING).encode(),
    "row lists from 0": "\n".join(",".join(map(str, row.nonzero()[0])) for row in HAMMING).encode(),
    "pairs": written(np.savetxt, np.argwhere(HAMMING), fmt="%d"),
    "triples": written(np.savetxt, np.pad(np.argwhere(HAMMING), ((0, 0), (0, 1))) + 1, fmt="%d"),
    "digits": dense("").encode(),
    "csv": dense(",").replace("\n", "\r").encode("utf-8-sig"),
    "decimal commas": ("H;;\n;;\n" + dense(";", "{},0")).encode(),
    "matlab": ("H = [" + dense(",").replace("\n", "; ") + "];").encode(),
    "python": str(HAMMING.tolist()).encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_one_matrix(form):
    assert np.array_equal(parse_code_file(FORMS[form]).code.graph.matrix().toarray(), HAMMING)


def test_a_shift_table_with_its_puncturing_survives_an_alist():
    code = parse_code_file(TABLE.encode()).code
    shift = [np.roll(np.eye(3), s, axis=1) for s in range(3)] + [np.zeros((3, 3))]
    blocks = np.block([[shift[s] for s in row] for row in ([0, 1, -1, 2], [2, -1, 0, 1])])
    assert np.array_equal(code.graph.matrix().toarray(), blocks)
    facts = inspect_matrix(code)
    assert (facts["n"], facts["punctured"], facts["rank"], facts["rate"]) == (12, 3, 6, 6 / 9)
    assert parse_code_file(format_alist(code).encode()).code == code


def archive(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as files:
        for name, content in members.items():
            files.writestr(name + ".npy", content)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"999999999 5\n3 3\n1 2", "line 1 gives the size"),
        (b"4 2 999999\n0 0 0 0\n0 0 0 0", "line 1 gives the size"),
        (b"4 2 3\n0 1 -1 2", "cut short"),
        (b"0 1 -1 2\n2 -1 0 1", "--lifting 3"),
        (b"1 0 1\n0 1\n1 1 0", "line 2 has 2 entries"),
        (b"1 0 1 1\n0 99 1 0\n1 1 0 1\n1 1 1 0", "row 2, column 2 is not 0 or 1"),
        (b"1 0 l 1\n0 1 1 0", "line 1: 'l'"),
        (
            b"%%MatrixMarket matrix coordinate pattern general\n2 3 900000000\n1 1",
            "900,000,000 ones",
        ),
        (b"%%MatrixMarket matrix coordinate pattern general\n2 3 2\n1 1\n1 1", "twice"),
        (b"%%MatrixMarket matrix coordinate pattern general\n2 3 1\n0 1", "outside"),
        (archive(data=bytes(70_000_000)), "inflates to 70 MB"),
        (gzip.compress(bytes(50_000_000)), "inflates past"),
        (FORMS["npy"].replace(b"(4, 7), }        ", b"(99999, 99999), }"), "damaged"),
        (written(np.savez, np.array([[object()]])), "damaged"),
    ],
    ids=range(14),
)
def test_refusals_name_their_cause(content, words):
    with pytest.raises(InputError, match=words):
        parse_code_file(content)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("form", [*FORMS, "table"])
def test_a_mangled_file_is_read_or_refused(form):
    rng, original = np.random.default_rng(0), FORMS.get(form, TABLE.encode())
    for _ in range(150):
        content = bytearray(original)
        for place in rng.integers(len(content), size=rng.integers(1, 4)):
            content[place : place + rng.integers(3)] = bytes(
                rng.choice([*b"0129-,;. \ne\xff"], rng.integers(3)).tolist()
            )
        with contextlib.suppress(InputError):
            assert 0 < parse_code_file(bytes(content)).code.rate <= 1


def test_the_girth_is_the_shortest_way_round_any_edge():
    rng = np.random.default_rng(1)
    for _ in range(80):
        matrix = rng.random((10, 14)) < rng.uniform(0.08, 0.2)
        links = np.block([[np.zeros((10, 10)), matrix], [matrix.T, np.zeros((14, 14))]])
        rounds = [np.inf]
        for i, j in np.argwhere(np.triu(links)):
            links[i, j] = links[j, i] = 0
            rounds.append(shortest_path(links, indices=i)[j] + 1)
            links[i, j] = links[j, i] = 1
        assert (girth(TannerGraph.from_matrix(matrix)) or np.inf) == min(rounds)


@pytest.mark.parametrize(
    "text",
    [
        "\t1,1,0\n\t0,1,1",
        "1,1,0\t# first\n0,1,1\t# second",
        "1,\t1,0\n0,\t1,1",
        "2\t3\n\t1,1,0\n\t0,1,1",
        "2,3\n\t0,0\n\t0,1\n\t1,1\n\t1,2",
        "1,0\t1,0\t0,0\n0,00\t1,00\t1,00",
        "3,0\t\t\n2,0\t\t\n1,0\t2,0\t\n2,0\t3,0\t",
    ],
)
def test_a_comma_is_decimal_only_where_tabs_separate(text):
    matrix = parse_code_file(text.encode()).code.graph.matrix().toarray()
    assert matrix.tolist() == [[1, 1, 0], [0, 1, 1]]
