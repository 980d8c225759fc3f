import contextlib

import numpy as np
import pytest

from idma_core import InputError, load_preset
from idma_core.formats.code_file import parse_code_file, parse_curves
from idma_core.formats.csv_text import format_csv
from idma_core.formats.reading import Hints
from idma_core.formats.typed.distribution_text import parse_distribution
from idma_core.formats.typed.latex import format_latex, parse_latex


def parse_curve(content):
    return parse_code_file(content, hints=Hints(format="dec-curve"))


def parse_ber_curve(content):
    return parse_curves(content).curves[0]


CURVES = [
    b"0.1,0.9\n1,0.25\n10,0.001",
    b"# rho v\n1e-1 9e-1\n1 .25\n10 1e-3\n",
    "Messung\r\n\r\nMSE;ρ\r\n0,9;0,1\r\n;\r\n0,25;1,000\r\n0,001;10\r\n".encode("utf-16"),
    'SNR (dB),note,V\n"−10,0",a,"0,9"\n0,b,1/4\n10 dB,c,0.001'.encode("utf-8-sig"),
    b"rho dB   v\n-10  0,9\n0  0,25\n10  0,001",
]
SIMULATOR_LOG = b"""[trace]
# * Code rate = 0.5 (1/2)
# -------|-------|------|----------||-------
#  Es/N0 | Eb/N0 |  FRA |      BER || ET/RT
#   (dB) |  (dB) |      |          || (hhmmss)
# -------|-------|------|----------||-------
   -2.01 |  1.00 |  300 | 4.00e-02 || 00h00'00
   -1.01 |  2.00 | 6000 | 1.00e-03 || 00h00'01 x
# End of the simulation.
"""


@pytest.mark.parametrize("content", CURVES, ids=range(5))
def test_forms_of_one_dec_curve(content):
    points = parse_code_file(content).code.curve
    assert np.array(points) == pytest.approx(np.array([[0.1, 0.9], [1, 0.25], [10, 0.001]]))


def test_a_curves_rate_is_given_or_called_an_estimate():
    assert parse_curve(b"# rate = 1/3\n" + CURVES[0]).code.rate == 1 / 3
    assert "estimate" in parse_curve(CURVES[0]).echo


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"rho,v\n0,1,0,9\n1,0,2", "semicolons|head two"),
        (b"0.1,0.9\n1,oops\n2,0.1", "line 2: 'oops'"),
        (b"rho,v\n0.1,0.9\n#DIV/0!,0.4\n2,0.1", "line 3"),
        (b"0.1,O.9\n1,0.4\n2,0.1", "line 1"),
        (b"-3,0.9\n1,0.1", "line 1.*rho dB"),
        (b"0.1,0.1\n1,0.4\n2,0.9", "rises"),
    ],
)
def test_an_unclear_curve_is_refused(content, words):
    with pytest.raises(InputError, match=words):
        parse_curve(content)


def test_a_ber_curve_says_which_axis_it_has():
    log, sheet = parse_ber_curve(SIMULATOR_LOG), parse_ber_curve(b"ber;Snr [dB]\n0,04;1\n1E-3;2")
    assert (log.axis, sheet.axis) == ("ebn0", "snr")
    assert log.points == sheet.points == ((1, 0.04), (2, 0.001))
    with pytest.raises(InputError, match="--axis ebn0"):
        parse_ber_curve(b"1,0.04\n2,0.001")


def test_written_columns_read_back_exactly_and_hold_no_formula():
    x, y = np.random.default_rng(0).random((2, 9)).tolist()
    text = format_csv(
        {"=cmd|x snr_db": x[:2], "=cmd|x ber": y[:2], "All users snr_db": x, "All users ber": y},
        ['a,=1+1;"\n=2'],
    )
    assert parse_ber_curve(text.encode()).points == tuple(sorted(zip(x, y, strict=True)))
    assert not any(cell[0] in "=+-@" for line in text.splitlines() for cell in line.split(","))


def test_a_latex_table_reads_back_and_keeps_a_name_as_text():
    codes = load_preset("high-rate").ensembles()
    text = format_latex(codes, "\\input{x} 5% &\n1 & 1 & x & x \\\\")
    assert parse_latex(text.encode()) == list(codes)
    assert r"\textbackslash{}input\{x\} 5\% \&" in text


def test_column_titles_of_degrees_are_heeded():
    assert parse_distribution("Degree\tFraction\n2\t0,5\n3\t0,5").fractions == {2: 0.5, 3: 0.5}
    with pytest.raises(InputError, match="switch to node"):
        parse_distribution("degree node fraction 2 0.5 3 0.5")


def test_a_mangled_table_is_read_or_refused():
    rng = np.random.default_rng(0)
    for original in [*CURVES, SIMULATOR_LOG] * 150:
        content = bytearray(original)
        for place in rng.integers(len(content), size=3):
            content[place : place + rng.integers(3)] = bytes(
                rng.choice([*b'019-,;."|\t \r\ne'], 1).tolist()
            )
        with contextlib.suppress(InputError):
            assert np.isfinite(parse_curve(bytes(content)).code.completed()).all()
        with contextlib.suppress(InputError):
            assert parse_ber_curve(bytes(content)).points


def test_a_curves_rate_is_read_to_its_end():
    def rate(text):
        return parse_curve(f"# rate = {text}\n".encode() + CURVES[0]).code.rate

    assert rate("1e-1") == rate("1,0E-01") == 0.1
    for text in ("1 / 2", "1 /2", "0,5", "0.5 (1/2)", "1/2, 100 bits", "0.5 each", "0.5,,"):
        assert rate(text) == 0.5
    for text in ("1:2", "1 - 3/6"):
        with pytest.raises(InputError, match="not a number"):
            rate(text)
