"""Degree distributions as the PEG programs and LUT-LDPC keep them.

A first line counts the degrees of the variable nodes, and perhaps of the checks. Each side then has
a line of degrees and a line of fractions. With one side, they are fractions of nodes (PEG's
`.deg`); with both, of edges (`.ens`). A file may also hold a code as it would be typed.
"""

import re

from ...codes.kinds.ensemble import Ensemble
from ...errors import InputError
from ...numbers import parse_number
from ..reading import Fit, Hints, Question, Reading, Source
from ..text import COMMENT
from .code_text import parse_code_text
from .distribution_text import MAX_CHARACTERS, parse_distribution


def _lines(source: Source) -> list[str]:
    if len(source.text) > MAX_CHARACTERS:
        raise InputError("", f"is longer than {MAX_CHARACTERS:,} characters")
    lines = (COMMENT.split(line)[0].strip(' \t,;"') for line in source.text.splitlines())
    return [line for line in lines if line]


def _sides(source: Source) -> list[str]:
    """Each as text, such as `2 0.4 3 0.6`."""
    separator = r"[\s;,]+" if "." in source.text else r"[\s;]+"
    counts, *rest = [re.split(separator, line) for line in _lines(source)] or [[]]
    count = int(counts[0]) if len(counts) == 1 and re.fullmatch(r"\d{1,3}", counts[0]) else 0
    words = [word for line in rest for word in line]
    if len(rest) == count > 2 and len(rest[0]) == 2:  # a degree and its fraction on each line
        rest = list(map(list, zip(*rest, strict=False)))
    elif len(words) == 2 * count and "." in source.text:  # long lines may be wrapped
        rest = [words[:count], words[count:]]
    if len(counts) not in (1, 2) or [str(len(line)) for line in rest] != [
        n for n in counts for _ in "ab"
    ]:
        raise InputError("", "needs a line of counts, and then lines of degrees and of fractions")
    pairs = zip(rest[::2], rest[1::2], strict=True)
    return [" ".join(f"{d} {x}" for d, x in zip(*pair, strict=True)) for pair in pairs]


def _typed(source: Source) -> Reading | None:
    lines = _lines(source)
    is_text = 0 < len(lines) <= 2 and re.search(r"x\b|^\(|^[a-z5]", lines[0], re.IGNORECASE)
    found = parse_code_text(" | ".join(lines)) if is_text else None
    return (
        Reading(found.changes["code"], found.echo)
        if found and [*found.changes] == ["code"]
        else None
    )


def fits(source: Source) -> Fit:
    if not _typed(source):
        for side in _sides(source):
            if "." not in side:  # whole numbers in this shape may be something else
                parse_distribution(side)
    return Fit.SURE


def read(source: Source, hints: Hints) -> Reading:
    if typed := _typed(source):
        return typed
    first, *second = _sides(source)
    variable, echo = parse_distribution(first, by_node=not second)
    nodes = sum(share / degree for degree, share in variable.items())
    if not (check := second[0] if second else hints.check):
        question = f"this file was {echo}. It does not say the check degrees, or the code's rate"
        raise Question("check", question, "rate=1/2")
    if rate := re.fullmatch(r"rate\s*[=:]?\s*(.+)", check.strip().lower()):
        mean = 1 / max((1 - parse_number(rate[1], "check")) * nodes, 1e-4)
        upper = (1 / int(mean) - 1 / mean) * int(mean) * (int(mean) + 1) if mean > 1 else 0
        check = f"{int(mean)} {1 - upper:.9f} {int(mean) + 1} {upper:.9f}"
    code = Ensemble(variable=variable, check=parse_distribution(check).fractions)
    return Reading(code, f"{echo}; with its checks, the rate is {code.rate:.4g}")
