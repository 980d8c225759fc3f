import numpy as np
import pytest

from idma_core import InputError
from idma_core.formats import parse_complex_matrix


def entries(matrix, form, gap="   "):
    def entry(z):
        return form.format(z.real, "-" if z.imag < 0 else "+", abs(z.imag))

    return [gap.join(map(entry, row)) for row in matrix.astype(complex)]


def matlab(matrix):
    scale = 10.0 ** np.floor(np.log10(np.abs(matrix).max()))
    blocks = [
        f"  Columns {first + 1} through {first + 2}\n\n"
        + "\n".join(entries(matrix[:, first : first + 2] / scale, "{:9.6f} {} {:.6f}i"))
        for first in range(0, matrix.shape[1], 2)
    ]
    return f"H =\n\n   {scale:.1e} *\n\n" + "\n\n".join(blocks)


PRINTERS = {
    "numpy print": str,
    "numpy repr": lambda h: f"H = np.{h.astype(np.complex64)!r}",
    "python": lambda h: str(h.tolist()),
    "matlab display": matlab,
    "matlab literal": lambda h: "H = [" + "; ".join(entries(h, "{:.9g}{}{:.9g}*i", ", ")) + "];",
    "julia display": lambda h: (
        "{}×{} Matrix{{ComplexF64}}:\n".format(*h.shape) + "\n".join(entries(h, "{:.9g}{}{:.9g}im"))
    ),
    "julia print": lambda h: "ComplexF64[" + "; ".join(entries(h, "{:.9g} {} {:.9g}im", " ")) + "]",
}


@pytest.mark.parametrize("printer", PRINTERS)
def test_a_printed_matrix_keeps_its_shape_and_scale(printer):
    rng = np.random.default_rng(1)
    for _ in range(200):
        parts = rng.normal(size=(rng.integers(1, 5), rng.integers(1, 5), 2))
        rounded = [
            [round(x, int(rng.integers(7))) or 1.0 for x in pair] for pair in parts.reshape(-1, 2)
        ]
        matrix = (
            np.reshape(rounded, parts.shape)
            @ [1, 1j * rng.integers(2)]
            * 10.0 ** rng.choice([0, 0, -5, 3])
        )
        matrix = matrix if matrix.imag.any() or rng.integers(2) else matrix.real
        text = PRINTERS[printer](matrix)
        for pasted in (text, "; ".join(line.strip() for line in text.splitlines() if line.strip())):
            parsed = parse_complex_matrix(pasted)
            assert parsed.shape == matrix.shape, pasted
            assert np.abs(parsed - matrix).max() < 1e-5 * np.abs(matrix).max(), pasted


def test_typed_entries_stay_apart_and_what_is_unclear_is_refused():
    assert parse_complex_matrix("1 -0.5j; 2 1-j").tolist() == [[1, -0.5j], [2, 1 - 1j]]
    for text in ("[1 2; 3 4]'", "[[1. 2. ... 3.]]", "1 2; 3"):
        with pytest.raises(InputError):
            parse_complex_matrix(text)


@pytest.mark.parametrize(
    ("text", "matrix"),
    [
        ("[1 i; 2 i]", [[1, 1j], [2, 1j]]),
        ("[0.5 i; -2 j]", [[0.5, 1j], [-2, 1j]]),
        ("[[1 i]; [2 i]]", [[1, 1j], [2, 1j]]),
        ("1 i; i 1", [[1, 1j], [1j, 1]]),
        ("[1 * i; 2*i]", [[1j], [2j]]),
        ("[1 + 2 i; 3-4 i]", [[1 + 2j], [3 - 4j]]),
        ("1, 0.5 j; 2 j, 1", [[1, 0.5j], [2j, 1]]),
        ("1 0.5 j; 2 1", [[1, 0.5j], [2, 1]]),
        ("[1. j; 2. j]", [[1j], [2j]]),
        ("[[0.5 -0.5 j]\n [0.25+1.  j]]", [[0.5 - 0.5j], [0.25 + 1j]]),
    ],
)
def test_a_lone_imaginary_unit_is_an_entry_or_ends_one(text, matrix):
    assert parse_complex_matrix(text).tolist() == matrix


@pytest.mark.parametrize("text", ["1 i; 2 i", "[0.5 j; 0.2 j]"])
def test_a_lone_imaginary_unit_that_may_be_either_is_refused(text):
    with pytest.raises(InputError, match="commas"):
        parse_complex_matrix(text)
