"""The field's other ways to write a code: read as meant, asked about, or refused for the cause."""

import pytest

from idma_core import Convolutional, Ensemble, InputError, NrCode, WifiCode
from idma_core.cli.arguments import open_scenario
from idma_core.formats import Question, format_code, parse_code_file, require_code_text
from idma_core.formats.typed.convolutional_text import _USUAL_GENERATORS


def regular(variable, check):
    return Ensemble(variable={variable: 1}, check={check: 1})


def conv(*generators):
    return Convolutional(convolutional=list(map(str, generators)))


def code_of(text, **options):
    return require_code_text(text, **options).changes["code"]


@pytest.mark.parametrize("by_node", [False, True])
@pytest.mark.parametrize(
    "text",
    [
        "L(x)=x^3 | R(x)=x^6",
        "L(x)=x^3 | x^6",
        "Λ(x)=x^3 | P(x)=x^6",
        "λ(x)=x^2, ρ(x)=x^5",
        "rho(x) = x^5 and lambda(x) = x^2",
        r"$\Lambda(x) = x^{3}$, $\rho(x) = x^{5}$",
        "R(x)=x^6; L(x)=x^3 + rep 2",
    ],
)
def test_a_polynomials_name_tells_its_perspective(text, by_node):
    assert code_of(text, by_node=by_node) == regular(3, 6)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("poly2trellis(7,[171 133])", conv(171, 133)),
        ("conv(0o171,0o133)", conv(171, 133)),
        ("conv(K=7, 171, 133)", conv(171, 133)),
        ("conv(0b111,0b101)", conv(7, 5)),
        ("conv(111,101) octal", conv(111, 101)),
        ("conv(5,7,7)", conv(5, 7, 7)),
        ("nr 1/3 k=1000", NrCode(k=1000, n=3000)),
        ("5G BG2 Z=72 rate 1/5", NrCode(k=720, n=3600)),
        ("wifi 1/2 n=648", WifiCode(n=648, rate="1/2")),
        *((f"({a},{b})", regular(a, b)) for a, b in [(3, 6), (3, 7), (5, 7), (3, 15), (10, 20)]),
        ("x^3 | x^6", regular(4, 7)),
        ("ldpc(13,15)", regular(13, 15)),
    ],
)
def test_text_with_one_meaning(text, code):
    assert code_of(text) == code


def test_a_repetition_given_as_its_rate():
    assert require_code_text("rep 1/4").changes == {"repeat": 4}
    with pytest.raises(InputError):
        require_code_text("rep 2/3")


def test_a_file_of_two_named_polynomials():
    assert parse_code_file(b"L(x) = x^3\nR(x) = x^6\n").code == regular(3, 6)
    with pytest.raises(InputError, match=r"conv\(23,35\)"):
        parse_code_file(b"(23,35)\n")


@pytest.mark.parametrize(
    ("text", "meanings"),
    [
        ("(133,171)", [conv(133, 171), regular(133, 171)]),
        ("(23,35)", [conv(23, 35), regular(23, 35)]),
        ("(7,5)", [conv(7, 5)]),
        ("(133,171,165)", [conv(133, 171, 165)]),
        ("conv(7,171,133)", [conv(171, 133), conv(7, 171, 133)]),
        ("conv(2,1,7)", [conv(171, 133), conv(247, 371), conv(2, 1, 7)]),
        ("conv(111,101)", [conv(7, 5), conv(111, 101)]),
        ("ldpc(324,648)", [NrCode(k=324, n=648), regular(324, 648)]),
        ("5g k=256 n=2048 bg=1", [NrCode(k=256, n=2048)]),
    ],
)
def test_text_with_two_meanings_is_a_question_whose_answers_have_one(text, meanings):
    with pytest.raises(Question) as asked:
        require_code_text(text + " + rep 2")
    answers = [require_code_text(answer).changes for answer in asked.value.choices]
    assert answers == [{"code": code, "repeat": 2} for code in meanings]
    assert all(answer in asked.value.message for answer in asked.value.choices)
    assert [code_of(format_code(code)) for code in meanings] == meanings


def test_a_base_graph_and_z_give_k_and_ask_for_n():
    with pytest.raises(Question, match="k = 520 on base graph 2, but n") as asked:
        require_code_text("5G BG2 Z=52")
    assert code_of(asked.value.guess) == NrCode(k=520, n=2600)
    assert "takes Z = 72" in asked.value.question


def test_the_usual_generators_have_the_textbook_free_distances():
    distances = {2: [5, 6, 7, 8, 10, 10, 12], 3: [8, 10, 12, 13, 15, 16, 18]}
    for (outputs, length), generators in _USUAL_GENERATORS.items():
        code = code_of(f"conv({generators})")
        assert (code.rate, code.constraint_length) == (1 / outputs, length)
        assert code.free_distance == distances[outputs][length - 3]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("dvb-s2 1/2", "not built in; bring the standard's address table"),
        ("rsc(1,5/7)", "not built in; type the feedforward code"),
        ("wimax n=576 rate=1/2", "not built in; bring an alist"),
        ("conv(171,133) punctured 3/4", "'punctured 3/4' is not supported"),
        ("conv(133,171,165) tail-biting", "'tail-biting' is not supported"),
        ("poly2trellis(3,[7 5],7)", "feedback"),
        ("poly2trellis(5,[171 133])", "constraint length is 5"),
        ("LDPC(648,324)", r"gives the degrees .* not \(n, k\)"),
        ("wimax/576.alist", "No such file"),
        ("wimax 576.alist", "No such file"),
    ],
)
def test_the_flag_names_the_true_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        open_scenario("two-users", text)
