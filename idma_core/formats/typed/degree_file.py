"""Degree distributions as the PEG programs and LUT-LDPC keep them.

A first line counts the degrees of the variable nodes, and perhaps of the checks. Each side then has
a line of degrees and a line of fractions. With one side, they are fractions of nodes (PEG's
`.deg`); with both, of edges (`.ens`). A file may also hold a code as it would be typed.

An `echo` tells the user how the file was read, and a `Question` is an error that asks for more.
"""

import re

from ...codes.kinds.ensemble import Ensemble
from ...errors import InputError
from ...numbers import parse_number
from ..reading import Fit, Hints, Question, Reading, Source
from ..text import COMMENT
from .code_text import parse_code_text
from .distribution_text import MAX_CHARACTERS, parse_distribution
from .doubts import TextQuestion

_MOST_CHECK_DEGREE = 10_000  # keeps the mean degree finite for a rate of 1 or more


def _lines(source: Source) -> list[str]:
    """Return the file's lines, without comments and empty ones."""
    if len(source.text) > MAX_CHARACTERS:
        raise InputError("", f"is longer than {MAX_CHARACTERS:,} characters")
    lines = (COMMENT.split(line)[0].strip(' \t,;"') for line in source.text.splitlines())
    return [line for line in lines if line]


def _sides(source: Source) -> list[str]:
    """Return the variable side and perhaps the check side, each as text such as `2 0.4 3 0.6`."""
    has_points = "." in source.text  # otherwise a comma may be a decimal comma
    separator = r"[\s;,]+" if has_points else r"[\s;]+"
    lines = [re.split(separator, line) for line in _lines(source)]
    counts = lines[0] if lines else []
    body = lines[1:]
    if len(counts) == 1 and re.fullmatch(r"\d{1,3}", counts[0]):
        count = int(counts[0])
        words = [word for line in body for word in line]
        if len(body) == count > 2 and len(body[0]) == 2:  # a degree and its fraction on each line
            body = [list(column) for column in zip(*body, strict=False)]
        elif len(words) == 2 * count and has_points:  # long lines may be wrapped
            body = [words[:count], words[count:]]
    degree_lines, fraction_lines = body[::2], body[1::2]
    if len(counts) not in (1, 2) or not counts == _lengths(degree_lines) == _lengths(
        fraction_lines
    ):
        raise InputError("", "needs a line of counts, and then lines of degrees and of fractions")
    sides = []
    for degrees, fractions in zip(degree_lines, fraction_lines, strict=True):
        pairs = zip(degrees, fractions, strict=True)
        sides.append(" ".join(f"{degree} {fraction}" for degree, fraction in pairs))
    return sides


def _lengths(lines: list[list[str]]) -> list[str]:
    return [str(len(line)) for line in lines]


def _typed(source: Source) -> Reading | None:
    """Return the code of a file that holds it as typed, on one line or with a side on each."""
    lines = _lines(source)
    if len(lines) not in (1, 2) or not re.search(r"x\b|^\(|^[a-z5]", lines[0], re.IGNORECASE):
        return None
    reading = parse_code_text(" | ".join(lines))
    if reading is None or list(reading.changes) != ["code"]:  # it may also set a repetition
        return None
    return Reading(reading.changes["code"], reading.echo)


def fits(source: Source) -> Fit:
    """Typed text makes it sure, and so do lines whose lengths match the counts above them.

    Any other file raises `InputError`.
    """
    try:
        typed = _typed(source)
    except TextQuestion:  # a typed code, though of several meanings
        return Fit.SURE
    if not typed:
        for side in _sides(source):
            if "." not in side:  # whole numbers in this shape may be something else
                parse_distribution(side)
    return Fit.SURE


def read(source: Source, hints: Hints) -> Reading:
    """Return the file's code. Without a check side, `hints.check` gives the degrees or the rate."""
    try:
        if typed := _typed(source):
            return typed
    except TextQuestion as doubt:  # no flag answers it
        raise InputError("", f"{doubt.message}, in the file") from None
    sides = _sides(source)
    has_checks = len(sides) == 2
    variable, echo = parse_distribution(sides[0], by_node=not has_checks)
    check = sides[1] if has_checks else hints.check
    if not check:
        question = f"this file was {echo}. It does not say the check degrees, or the code's rate"
        raise Question("check", question, guess="rate=1/2")
    if rate := re.fullmatch(r"rate\s*[=:]?\s*(.+)", check.strip().lower()):
        check = _checks_for_rate(variable, parse_number(rate[1], "check"))
    code = Ensemble(variable=variable, check=parse_distribution(check).fractions)
    return Reading(code, f"{echo}; with its checks, the rate is {code.rate:.4g}")


def _checks_for_rate(variable: dict[int, float], rate: float) -> str:
    """Return as text the edge fractions of two neighbouring check degrees that give this rate.

    With the share u of the edges at degree d + 1, (1 − u)/d + u/(d + 1) is the checks per edge.
    """
    variables_per_edge = sum(share / degree for degree, share in variable.items())
    mean_degree = 1 / max((1 - rate) * variables_per_edge, 1 / _MOST_CHECK_DEGREE)
    degree = int(mean_degree)
    upper_share = 0.0
    if mean_degree > 1:
        upper_share = (1 / degree - 1 / mean_degree) * degree * (degree + 1)
    return f"{degree} {1 - upper_share:.9f} {degree + 1} {upper_share:.9f}"
