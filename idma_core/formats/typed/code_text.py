"""A code as people type it, such as `5g k=256 n=2048`, `conv(7,5) + rep 4` or `(3,6)`.

Every reader must match its whole text. Nothing is ever read in part.
"""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from ...codes.code import Code
from ...codes.kinds.convolutional import Convolutional
from ...codes.kinds.ensemble import Ensemble
from ...codes.kinds.nr import NrCode, crc_bits
from ...codes.kinds.protograph import Protograph
from ...codes.kinds.uncoded import Uncoded
from ...codes.kinds.wifi import WifiCode
from ...errors import InputError, quote
from ...numbers import CHANNEL_USES, parse_count, parse_number
from .distribution_text import (
    MAX_CHARACTERS,
    format_distribution,
    parse_distribution,
    parse_regular,
)

EXAMPLES = (
    "5g k=256 n=2048, wifi n=648 rate=1/2, conv(23,35), uncoded, (3,6), protograph [1 2 1; 2 1 1], "
    "or degrees as 0.5x + 0.5x^2 | x^5. Add + rep 4 for repetition"
)

# A closing `rep 4`, `with repetition 4` or `x4`. One of the two groups holds the count.
_REPEAT = re.compile(
    r"(?:^|(?<=[\s,;+&)\]]))(?:with\s+|and\s+)?(?:(?:repetition|repeat(?:ed)?|rep)\s*[=:(-]?\s*"
    r"(-?[\d.]+)\s*(?:\)|times|x)?|(?<![+|&]\s)(?<=\s)[x×*]\s*(-?[\d.]+))\s*$"
)
_SETTING = re.compile(r"([a-z]+)\s*[=:]\s*([\d./e]+(?:,\d{3}(?!\d))*)[\s,;]*")  # such as `n=2,048`
_LEAST_RATE = 1e-6
_BYTE = 8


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
    tidy = text.strip().lower()
    changes: dict[str, Any] = {}
    phrases = []
    conversions: list[str] = []
    if match := _REPEAT.search(tidy):
        changes["repeat"] = parse_count(match[1] or match[2], "repeat")
        tidy = tidy[: match.start()].rstrip(" ,;+&")
    if tidy:
        if _is_5g(tidy):
            if _amount(CHANNEL_USES, tidy):  # those of the whole frame
                changes.setdefault("repeat", 1)
            tidy, conversions = _in_bits(tidy, bits_per_symbol, changes.get("repeat", 1))
        code = _parse_code(tidy, by_node)
        if code is None:
            return None
        changes["code"] = code
        phrases.append(_echo(code, by_node))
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


def _in_bits(text: str, bits_per_symbol: int, repeat: int) -> tuple[str, list[str]]:
    """Return a 5G code's text with its bytes as k and its channel uses as n, and what was done."""
    conversions = []
    if payload := _amount("bytes?", text):
        count = parse_count(payload[1] or payload[2], "bytes")
        crc = crc_bits(_BYTE * count)
        text = text.replace(payload[0], f"k={_BYTE * count + crc}")
        conversions.append(
            f"That k is {count:,} bytes and a CRC of {crc} bits, which count as information"
        )
    if uses := _amount(CHANNEL_USES, text):
        count = parse_count(uses[1] or uses[2], "uses")
        text = text.replace(uses[0], f"n={count * bits_per_symbol // max(repeat, 1)}")
        conversions.append(f"The {count:,} channel uses carry {count * bits_per_symbol:,} bits")
    return text, conversions


def _amount(unit: str, text: str) -> re.Match[str] | None:
    """Find a text such as `bytes=18` or `18 bytes`. One of the two groups holds the number."""
    number = r"\d+(?:,\d{3}(?!\d))*(?![\d./e])"
    named = re.search(rf"\b(?:{unit})\s*[=:]\s*({number})()", text)
    return named or re.search(rf"(?<=[\s,(])(?<![=:]\s)()({number})\s*(?:{unit})\b", text)


def _parse_code(text: str, by_node: bool) -> Code | None:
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


def _settings(text: str, keys: dict[str, str], example: str) -> dict[str, str]:
    """Return the two pairs of a text such as `k=256 n=2048`, under the names that `keys` gives."""
    text = text.strip("(), ")
    settings = {}
    position = 0
    while position < len(text):
        pair = _SETTING.match(text, position)
        if not pair or pair[1] not in keys or keys[pair[1]] in settings:
            raise InputError("", f"cannot read {quote(text[position:])}; write it as {example}")
        settings[keys[pair[1]]] = pair[2]
        position = pair.end()
    if len(settings) != 2:
        raise InputError("", f"needs two values with their names; write it as {example}")
    return settings


def _read_nr(text: str, _by_node: bool) -> NrCode:
    keys = {"k": "k", "n": "n", "e": "n", "rate": "rate", "r": "rate"}
    settings = _settings(text, keys, "5g k=256 n=2048, 5g k=256 rate=1/8, or 5g 30 bytes 1024 RE")
    sizes: dict[str, int] = {
        key: parse_count(settings[key], key) for key in ("k", "n") if key in settings
    }
    if "rate" in settings:
        rate = parse_number(settings["rate"], "rate")
        if not _LEAST_RATE < rate <= 1:
            raise InputError("rate", f"the rate is {quote(rate)}, and must be from 0 to 1")
        if "k" in sizes:
            sizes["n"] = round(sizes["k"] / rate)
        else:
            sizes["k"] = round(sizes["n"] * rate)
    return NrCode.parse(sizes)


def _read_wifi(text: str, _by_node: bool) -> WifiCode:
    text = re.sub(r"^\(?(\d+)[\s,]+(\d/\d)\)?$", r"n=\1 rate=\2", text)
    keys = {"n": "n", "rate": "rate", "r": "rate"}
    settings = _settings(text, keys, "wifi n=648 rate=1/2")
    return WifiCode(n=parse_count(settings["n"], "n"), rate=parse_number(settings["rate"], "rate"))


def _read_convolutional(text: str, _by_node: bool) -> Convolutional:
    inner = re.sub(r"^[(\[](.*)[)\]](?:_?8|\s*octal)?$", r"\1", text)
    return Convolutional(convolutional=tuple(re.split(r"[\s,;]+", inner.strip())))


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


def _read_ensemble(text: str, by_node: bool) -> Ensemble:
    if regular := parse_regular(re.sub(r"^(\d+\s*,\s*\d+)$", r"(\1)", text)):
        return regular
    if text.count("|") != 1:
        raise InputError(
            "", f"cannot read {quote(text)}; write (3,6), or both sides as 0.5x + 0.5x^2 | x^5"
        )
    sides = []
    for name, side in zip(("variable", "check"), text.split("|"), strict=True):
        try:
            sides.append(parse_distribution(side, by_node=by_node).fractions)
        except InputError as error:
            raise InputError("", f"on the {name} side, {error.message}") from None
    return Ensemble(variable=sides[0], check=sides[1])


def _write_ensemble(code: Ensemble, by_node: bool) -> str:
    if len(code.variable) == len(code.check) == 1:
        return f"({min(code.variable)},{min(code.check)})"
    return " | ".join(format_distribution(x, by_node=by_node) for x in (code.variable, code.check))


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
        _read_nr,
        lambda code, _: f"5g k={code.k} n={code.n}",
    ),
    WifiCode: Form(
        rf"(?:wi-?fi|(?:ieee\s*)?802\.11n?)(?:[\s-]ldpc)?{_END}",
        _read_wifi,
        lambda code, _: f"wifi n={code.n} rate={code.model_dump()['rate']}",
    ),
    Convolutional: Form(
        rf"(?:convolutional|conv|cc){_END}",
        _read_convolutional,
        lambda code, _: f"conv({','.join(code.convolutional)})",
    ),
    Uncoded: Form(rf"(?:uncoded|no code){_END}", _read_uncoded, lambda *_: "uncoded"),
    Protograph: Form(rf"(?:protograph|proto){_END}|(?=\[\[)", _read_protograph, _write_protograph),
    Ensemble: Form(
        rf"(?:regular ldpc|regular|ldpc){_END}|(?=\(\s*\d)|(?=[^|]*\|)",
        _read_ensemble,
        _write_ensemble,
    ),
}
