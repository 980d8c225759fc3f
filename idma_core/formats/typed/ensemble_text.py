"""An LDPC ensemble as people type it: `(3,6)`, `x^2 | x^5`, or `λ(x)=x^2, ρ(x)=x^5`.

With `by_node`, fractions are of nodes and not of edges. A `TextQuestion` is an error that offers
texts to type instead, each with its meaning.
"""

import re
from contextlib import suppress

from ...codes.kinds.ensemble import Ensemble
from ...codes.kinds.nr import NrCode
from ...errors import InputError, quote
from .convolutional_text import as_generators, write_convolutional
from .distribution_text import (
    POLYNOMIAL_NAME,
    format_distribution,
    name_perspective,
    parse_distribution,
    parse_regular,
)
from .doubts import TextQuestion

_VARIABLE_NAMES = ("λ", "lambda", "Λ", "Lambda", "L")
_NUMBERS = r"\d{1,6}(?:\s*[,;]\s*\d{1,6})+"
_TUPLE = re.compile(
    rf"(?P<ldpc>ldpc[\s:]*)?(?(ldpc)\(?|\()\s*(?P<numbers>{_NUMBERS})\s*\)?", re.ASCII
)
_BETWEEN_SIDES = re.compile(r"(?:[\s,;|$&]|\\\\|\\q?quad|\band){1,40}$")
_LEAST_DIMENSION = 48  # from which a first number is more likely k than a degree; chosen by trial


def with_named_sides(text: str) -> str:
    """Return `λ(x)=…, ρ(x)=…` as `edge(x)=… | edge(x)=…`, which keeps its meaning in lower case.

    The variable side goes first. Each name tells the perspective.
    """
    names = list(POLYNOMIAL_NAME.finditer(text))
    if len(names) != 2 or text[: names[0].start()].strip(" $").lower() not in ("", "ldpc"):
        return POLYNOMIAL_NAME.sub(lambda name: f"{name_perspective(name[1])}(x)=", text)
    first, second = names
    between = re.sub(_BETWEEN_SIDES, "", text[first.end() : second.start()])
    sides = [
        f"{name_perspective(first[1])}(x)={between}",
        f"{name_perspective(second[1])}(x)={text[second.end() :]}",
    ]
    if second[1] in _VARIABLE_NAMES and first[1] not in _VARIABLE_NAMES:
        sides.reverse()
    return " | ".join(sides)


def check_tuple(text: str) -> None:
    """Raise a question or an error, if a text such as `(133,171)` is unlikely to give degrees.

    Those of one digit are degrees wherever they can be. `regular(133,171)` is never in doubt.
    """
    match = _TUPLE.fullmatch(text)
    if not match:
        return
    words = re.findall(r"\d+", match["numbers"])
    first, second = int(words[0]), int(words[1])
    typed = f"({','.join(words)})"
    are_degrees = len(words) == 2 and first < second
    choices = {}
    conv_code = None if match["ldpc"] else as_generators(words)
    # Generators tap the oldest input, and so are odd, unless zeros pad them to whole digits.
    are_odd = all(int(word) % 2 for word in words)
    if conv_code and (first >= _LEAST_DIMENSION or (are_odd and (first > 9 or not are_degrees))):
        choices[write_convolutional(conv_code)] = "the convolutional code"
        question = f"{typed} may be a convolutional code's generators, or an LDPC code's degrees"
    elif len(words) == 2 and first > second:
        raise InputError(
            "",
            f"the pair {typed} gives the degrees of bits and of checks, as in (3,6), and not "
            f"(n, k). For a code of that size, type 5g k={second} n={first}, or bring its matrix",
        )
    elif are_degrees and first >= _LEAST_DIMENSION:
        with suppress(InputError):
            choices[f"5g k={first} n={second}"] = NrCode(k=first, n=second).describe()
        question = f"the pair {typed} gives the degrees of bits and of checks, and not (k, n)"
    else:
        return
    with suppress(InputError):
        if are_degrees and parse_regular(typed):
            choices[f"regular{typed}"] = "the regular ensemble of those degrees"
    raise TextQuestion(question, choices) if choices else InputError("", question)


def read_ensemble(text: str, by_node: bool) -> Ensemble:
    if regular := parse_regular(re.sub(r"^(\d+\s*,\s*\d+)$", r"(\1)", text)):
        return regular
    if text.count("|") != 1:
        raise InputError(
            "", f"cannot read {quote(text)}; write (3,6), or both sides as 0.5x + 0.5x^2 | x^5"
        )
    if name_given := POLYNOMIAL_NAME.search(text):  # a side without a name follows the other
        by_node = name_perspective(name_given[1]) == "node"
    sides = []
    for name, side in zip(("variable", "check"), text.split("|"), strict=True):
        try:
            sides.append(parse_distribution(side, by_node=by_node).fractions)
        except InputError as error:
            raise InputError("", f"on the {name} side, {error.message}") from None
    return Ensemble(variable=sides[0], check=sides[1])


def write_ensemble(code: Ensemble, by_node: bool) -> str:
    if len(code.variable) == len(code.check) == 1:
        pair = f"({min(code.variable)},{min(code.check)})"
        try:
            check_tuple(pair)
        except InputError:
            return f"regular{pair}"
        return pair
    return " | ".join(format_distribution(x, by_node=by_node) for x in (code.variable, code.check))
