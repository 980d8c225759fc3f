import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from idma_core import Convolutional, Ensemble, InputError, NrCode, Protograph, Uncoded, WifiCode
from idma_core.formats import format_code, require_code_text
from idma_core.scenario_file import parse_scenario

NR, WIFI = NrCode(k=256, n=2048), WifiCode(n=1296, rate="2/3")
TRELLIS, REGULAR = Convolutional(convolutional=["7", "5"]), Ensemble(variable={3: 1}, check={6: 1})
IRREGULAR = Ensemble(variable={2: 0.5, 3: 0.5}, check={6: 1})
PROTOGRAPH = Protograph(protograph=[[1, 2, 1], [2, 1, 1]], punctured=[1])


@pytest.mark.parametrize(
    ("text", "changes"),
    [
        ("5g k=256 n=2048", {"code": NR}),
        ("5G NR LDPC (n = 2,048, K = 256)", {"code": NR}),
        ("5g-nr k=256 rate=1/8 + rep 2", {"code": NR, "repeat": 2}),
        ("nr n=2048 r=0.125 ×2", {"code": NR, "repeat": 2}),
        ("5g 30 bytes n=2048", {"code": NR}),
        ("5G, bytes = 30, RE = 1,024", {"code": NR, "repeat": 1}),
        ("5g k=256 2048 channel uses + rep 2", {"code": NR, "repeat": 2}),
        ("5g 479 bytes rate=1/2", {"code": NrCode(k=3856, n=7712)}),
        ("wifi n=1296 rate=2/3", {"code": WIFI}),
        ("802.11n 1296 2/3", {"code": WIFI}),
        ("conv(7,5)", {"code": TRELLIS}),
        ("Convolutional [7 5], repetition 8", {"code": TRELLIS, "repeat": 8}),
        ("conv(7,5) x4", {"code": TRELLIS, "repeat": 4}),
        ("uncoded with repetition 16", {"code": Uncoded(), "repeat": 16}),
        ("rep 4", {"repeat": 4}),
        ("repeat=4", {"repeat": 4}),
        ("(3,6)", {"code": REGULAR}),
        ("LDPC 3,6 rep(3)", {"code": REGULAR, "repeat": 3}),
        ("0.5x + 0.5x^2 | x^5", {"code": IRREGULAR}),
        ("2: 0.5, 3: 0.5 | 6 + rep 2", {"code": IRREGULAR, "repeat": 2}),
        ("protograph [1 2 1; 2 1 1] punctured 2", {"code": PROTOGRAPH}),
        ("[[1,2,1],[2,1,1]], punctured=[2]", {"code": PROTOGRAPH}),
    ],
)
def test_what_people_type_is_read_and_echoed(text, changes):
    reading = require_code_text(text)
    assert reading.changes == changes
    assert ("repetition" in reading.echo) == ("repeat" in changes)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("5g k=256 n=2048 rv=1", "cannot read 'rv=1'"),
        ("5g k=256", "two values"),
        ("5g 1.5 bytes n=2048", "cannot read"),
        ("5g 30 bytes k=256", "cannot read"),
        ("5g 256 2048", "cannot read"),
        ("5g k=256 k=128", "cannot read"),
        ("5g k=9000 n=20000", "12 to 8,448"),
        ("wifi n=650 rate=1/2", "648, 1296 or 1944"),
        ("conv(7,5) punctured", "'punctured' is not supported"),
        ("conv(7,9)", "not an octal"),
        ("conv(6,5)", "catastrophic"),
        ("rep 2.5", "whole number"),
        ("rep 2 rep 3", "not understood"),
        ("uncoded please", "cannot read"),
        ("fountain", "not understood"),
        ("0.5x + 0.5x^2", "one side only"),
        ("(3,6,9)", "cannot read"),
        ("x^2 | x 5", "check side"),
        ("protograph [1 2; 2 1]", "rate is 0 or less"),
        ("protograph [1 2 1] punctured 0", "count from 1"),
        ("", "empty"),
    ],
)
def test_text_is_never_read_in_part(text, cause):
    with pytest.raises(InputError, match=cause):
        require_code_text(text)


@pytest.mark.parametrize("code", [NR, WIFI, TRELLIS, REGULAR, IRREGULAR, PROTOGRAPH, Uncoded()])
def test_a_code_as_shown_reads_back(code):
    assert require_code_text(format_code(code)).changes == {"code": code}


WORDS = ["5g ", "wifi ", "conv", "proto ", "uncoded", " rep ", "k=", "n=", "rate=", "punctured"]


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.lists(st.sampled_from([*WORDS, *"()[],;|/.x -0157", "648", "9" * 30]), max_size=12))
def test_any_text_is_read_or_refused(parts):
    try:
        reading = require_code_text("".join(parts))
    except InputError as error:
        assert error.message
    else:
        assert reading.changes.keys() <= {"code", "repeat"}


def test_a_scenario_file_takes_the_same_text():
    content = b'{"snr_db": 0, "users": [{"power": 1, "code": "conv(7,5) + rep 4"%s}]}'
    (user,) = parse_scenario(content % b"").users
    assert (user.code, user.repeat) == (TRELLIS, 4)
    with pytest.raises(InputError, match="repetition once"):
        parse_scenario(content % b', "repeat": 2')


def test_bytes_and_channel_uses_are_converted_in_the_open():
    reading = require_code_text("5g 18 bytes 864 RE", bits_per_symbol=1)
    assert reading.changes["code"] == NrCode(k=160, n=864)
    assert "18 bytes and a CRC of 16 bits" in reading.echo
