"""A code as people type it, such as `5g k=256 n=2048`, `conv(7,5) + rep 4` or `(3,6)`.

Every reader must match its whole text. Nothing is ever read in part, and text with two common
meanings raises a `TextQuestion`, an error that offers a text for each.
"""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from ...codes.code import Code
from ...codes.kinds.convolutional import Convolutional
from ...codes.kinds.ensemble import Ensemble
from ...codes.kinds.nr import NrCode
from ...codes.kinds.protograph import Protograph
from ...codes.kinds.uncoded import Uncoded
from ...codes.kinds.wifi import WifiCode
from ...errors import InputError, quote
from ...numbers import CHANNEL_USES, parse_count
from .convolutional_text import read_convolutional, write_convolutional
from .distribution_text import MAX_CHARACTERS, format_distribution
from .doubts import TextQuestion
from .ensemble_text import check_tuple, read_ensemble, with_named_sides, write_ensemble
from .not_built_in import refuse_by_name
from .standard_text import amount, in_bits, read_nr, read_wifi

EXAMPLES = (
    "5g k=256 n=2048, wifi n=648 rate=1/2, conv(23,35), uncoded, (3,6), protograph [1 2 1; 2 1 1], "
    "or degrees as 0.5x + 0.5x^2 | x^5. Add + rep 4 for repetition"
)

# A closing `rep 4`, `rep 1/4`, `with repetition 4` or `x4`. One of the two groups holds the count.
_REPEAT = re.compile(
    r"(?:^|(?<=[\s,;+&)\]]))(?:with\s+|and\s+)?(?:(?:repetition|repeat(?:ed)?|rep)\s*[=:(-]?\s*"
    r"(?:rate[\s=]*(?=1/))?(?:1/)?(-?[\d.]+)\s*"
    r"(?:\)|times|x)?|(?<![+|&]\s)(?<=\s)[x×*]\s*(-?[\d.]+))\s*$",
    re.IGNORECASE,
)


class CodeReading(NamedTuple):
    """What the text sets, of a user's `code` and `repeat`, and how it was understood."""

    changes: dict[str, Any]
    echo: str


def parse_code_text(
    text: str, *, by_node: bool = False, bits_per_symbol: int = 2
) -> CodeReading | None:
    """Return the code and the repetition that a text names, or `None` if it names neither.

    Degrees are fractions of edges, or of nodes if `by_node`. A channel use has `bits_per_symbol`.
    """
    if len(text) > MAX_CHARACTERS:
        raise InputError("", f"is longer than {MAX_CHARACTERS:,} characters")
    text = text.strip()
    changes: dict[str, Any] = {}
    phrases = []
    conversions: list[str] = []
    if match := _REPEAT.search(text):
        changes["repeat"] = parse_count(match[1] or match[2], "repeat")
        text = text[: match.start()].rstrip(" ,;+&")
    # Names such as λ(x) and L(x) become edge(x) and node(x), which survive lower case.
    if tidy := with_named_sides(text).lower():
        if _is_5g(tidy):
            if amount(CHANNEL_USES, tidy):  # those of the whole frame
                changes.setdefault("repeat", 1)
            tidy, conversions = in_bits(tidy, bits_per_symbol, changes.get("repeat", 1))
        try:
            code = _parse_code(tidy, by_node)
        except TextQuestion as question:
            ending = f" + rep {changes['repeat']}" if "repeat" in changes else ""
            raise question.ending_with(ending) from None
        if code is None:
            return None
        changes["code"] = code
        phrases.append(_echo(code, by_node))
        if "node(x)" in tidy:
            conversions.append("L, R, Λ and P give fractions of nodes, with x^i for degree i")
        elif "edge(x)" in tidy and by_node:
            conversions.append("λ and ρ give fractions of edges, with x^i for degree i + 1")
        elif tidy.replace(" ", "") == "(5,7)":
            conversions.append("For the convolutional code, type conv(5,7)")
    if not changes:
        return None
    if "repeat" in changes:
        phrase = f"repetition {changes['repeat']}"
        if "code" not in changes:
            phrase += ", keeping the code"
        phrases.append(phrase)
    return CodeReading(changes, ". ".join(["read as " + ", with ".join(phrases), *conversions]))


def require_code_text(text: str, *, by_node: bool = False, bits_per_symbol: int = 2) -> CodeReading:
    """Return the code and the repetition that a text names, or raise `InputError`."""
    if reading := parse_code_text(text, by_node=by_node, bits_per_symbol=bits_per_symbol):
        return reading
    if re.search(r"x\^|\d\s*:", text):
        raise InputError("", "has one side only; add | and the check degrees, such as | 6")
    what = f"{quote(text)} is not understood as a code" if text.strip() else "the field is empty"
    raise InputError("", f"{what}. Type, for example, {EXAMPLES}")


def format_code(code: Code, *, by_node: bool = False) -> str | None:
    """Return text that reads back as this code, or `None` for what only a file can hold."""
    form = FORMS.get(type(code))
    return form.write(code, by_node) if form else None


def _is_5g(text: str) -> bool:
    return bool(re.match(FORMS[NrCode].name, text))


def _parse_code(text: str, by_node: bool) -> Code | None:
    refuse_by_name(text)  # codes that are not built in, such as turbo
    check_tuple(text)  # bare numbers that may be no degrees, such as (133,171)
    for form in FORMS.values():
        if name := re.match(rf"(?:{form.name})[\s:]*", text):
            return form.read(text[name.end() :], by_node)
    return None


def _echo(code: Code, by_node: bool) -> str:
    """Return the code in words, with each degree of an irregular ensemble spelt out."""
    if not isinstance(code, Ensemble) or len(code.variable) == len(code.check) == 1:
        return code.describe()
    sides = (format_distribution(side, by_node=by_node) for side in (code.variable, code.check))
    variable, check = (re.sub(r"(\d+): ([^,]+)", r"\2 at degree \1", side) for side in sides)
    return f"{'node' if by_node else 'edge'} fractions: variables {variable}; checks {check}"


def _read_uncoded(text: str, _by_node: bool) -> Uncoded:
    if text:
        raise InputError("", f"cannot read {quote(text)}; write it as uncoded + rep 16")
    return Uncoded()


def _read_protograph(text: str, _by_node: bool) -> Protograph:
    match = re.fullmatch(r"([\[\]()\d\s,;]+?)(?:[\s,;]*punctured?[\s=:]*([\d\s,\[\]]+))?", text)
    if not match:
        example = "protograph [1 2 1; 2 1 1] punctured 2, with columns counted from 1"
        raise InputError("", f"cannot read {quote(text)}; write it as {example}")
    rows = [re.findall(r"\d+", row) for row in re.split(r"[;\]\n]", match[1])]
    columns = [parse_count(column) for column in re.findall(r"\d+", match[2] or "")]
    code = Protograph.parse({"protograph": [list(map(parse_count, row)) for row in rows if row]})
    width = code.base.shape[1]
    if len(set(columns)) < len(columns) or not all(1 <= column <= width for column in columns):
        raise InputError("", f"punctured columns count from 1 to {width} here")
    return code.replace(punctured=[column - 1 for column in columns] or None)


def _write_protograph(code: Protograph, _by_node: bool) -> str:
    rows = "; ".join(" ".join(map(str, row)) for row in code.protograph)
    text = f"protograph [{rows}]"
    if code.punctured:
        text += " punctured " + ", ".join(str(column + 1) for column in code.punctured)
    return text


class Form(NamedTuple):
    """How one kind of code is typed.

    The text starts with the pattern `name`, and `read` takes the rest. The second argument of
    `read` and `write` says whether degrees are fractions of nodes.
    """

    name: str
    read: Callable[[str, bool], Code]
    write: Callable[[Any, bool], str]


_END = r"(?![a-z_./\\-])"  # so that a file's name is no code
FORMS: dict[type[Code], Form] = {
    NrCode: Form(
        rf"(?:5g[\s-]?nr|5g|nr)(?:[\s-]ldpc)?{_END}",
        read_nr,
        lambda code, _: f"5g k={code.k} n={code.n}",
    ),
    WifiCode: Form(
        rf"(?:wi-?fi|(?:ieee\s*)?802\.11n?)(?:[\s-]ldpc)?{_END}",
        read_wifi,
        lambda code, _: f"wifi n={code.n} rate={code.model_dump()['rate']}",
    ),
    Convolutional: Form(
        rf"(?:convolutional|conv|cc|poly2trellis){_END}",
        read_convolutional,
        write_convolutional,
    ),
    Uncoded: Form(rf"(?:uncoded|no code){_END}", _read_uncoded, lambda *_: "uncoded"),
    Protograph: Form(rf"(?:protograph|proto){_END}|(?=\[\[)", _read_protograph, _write_protograph),
    Ensemble: Form(
        rf"(?:regular ldpc|regular|ldpc){_END}|(?=\(\s*\d)|(?=[^|]*\|)",
        read_ensemble,
        write_ensemble,
    ),
}
