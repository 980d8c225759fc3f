"""Degree distributions as people paste them, and as we show them.

Read: `0.52x + 0.48x^2`, its LaTeX, `2: 0.52, 3: 0.48`, two spreadsheet columns, or one degree.
In the edge perspective x^i belongs to degree i + 1; in the node perspective, to degree i. A name
tells the perspective: λ, ρ and η are by edge, and L, R, Λ and P by node.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ...codes.kinds.ensemble import ROUNDING, Ensemble
from ...errors import InputError, quote
from ...numbers import parse_number

MAX_CHARACTERS = 20_000

# The textbooks' names, and η, which Wang et al. (2020) use for the checks. `node` and `edge` stand
# in for them in a typed code, where lower case would make Λ and λ alike.
_NODE_NAMES = ("L", "R", "Λ", "Lambda", "P", "\N{GREEK CAPITAL LETTER RHO}", "node")
_EDGE_NAMES = ("λ", "lambda", "ρ", "rho", "η", "eta", "edge")
POLYNOMIAL_NAME = re.compile(
    rf"(?<![^\W\d])\\?({'|'.join(_NODE_NAMES + _EDGE_NAMES)})"
    r"(?:_?\{?\d{1,3}\}?)? ?\([xX]\)[\s&]*="  # perhaps with a user's number
)

_SUPERSCRIPTS, _DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789"
_NUMBER = r"(?:\d+[.,]?\d*|\.\d+)(?:e[+-]?\d+)?(?:/\d+)?"
_TERM = re.compile(rf"({_NUMBER})?(?:\*?(x)(?:\^(\d{{1,6}}))?)?(?:\+|$)", re.ASCII)
_EXAMPLE = "write it as 2: 0.52, 3: 0.48 or as 0.52x + 0.48x^2"


class DistributionReading(NamedTuple):
    """Edge `fractions` by degree, and a sentence that says how the text was understood."""

    fractions: dict[int, float]
    echo: str


def parse_regular(text: str) -> Ensemble | None:
    """Return the ensemble of a text such as `(3,6)`, or `None` if it has another form."""
    match = re.fullmatch(r"\s*\(\s*(\d{1,6})\s*[,;]\s*(\d{1,6})\s*\)\s*", text, re.ASCII)
    return Ensemble(variable={int(match[1]): 1}, check={int(match[2]): 1}) if match else None


def name_perspective(name: str) -> str:
    """Return "node" or "edge" for a polynomial's name, as `POLYNOMIAL_NAME` captures it."""
    return "node" if name in _NODE_NAMES else "edge"


def parse_distribution(text: str, *, by_node: bool = False) -> DistributionReading:
    """Return the edge fractions of a text, which gives node fractions if `by_node`.

    A polynomial's name, as in `L(x) = x^3`, overrides that.
    """
    if len(text) > MAX_CHARACTERS:
        raise InputError("", f"is longer than {MAX_CHARACTERS:,} characters")
    if name := POLYNOMIAL_NAME.match(text.lstrip(" $")):
        by_node = name_perspective(name[1]) == "node"
        text = text.lstrip(" $")[name.end() :]
    tidy = _without_heading(_without_markup(text), by_node)
    polynomial = "x" in tidy
    pairs = _terms(tidy, offset=0 if by_node else 1) if polynomial else _pairs(tidy)
    shares = dict(sorted(pairs))
    if len(shares) < len(pairs):
        raise InputError("", "names a degree twice; keep one entry for each degree")
    if 0 in shares:
        raise InputError("", "has a degree of 0; in a list, write node degrees and not exponents")
    total = sum(shares.values())
    if abs(total - 1) > ROUNDING + 1e-12:
        raise InputError("", f"the fractions sum to {quote(total)}; make them sum to 1")
    edges = {degree: share for degree, share in shares.items() if share}
    if by_node:
        edges = {degree: share * degree for degree, share in edges.items()}
    scale = sum(edges.values())
    fractions = {degree: float(f"{share / scale:.10g}") for degree, share in edges.items()}
    perspective = "node fractions" if by_node else "edge fractions"
    if polynomial:
        perspective += ", with x^i for degree i" if by_node else ", with x^i for degree i + 1"
    terms = ", ".join(f"{share:g} at degree {degree}" for degree, share in shares.items())
    echo = f"read as {perspective}: {terms}"
    if abs(total - 1) > 1e-9:
        echo += f". They summed to {total:.6g}, and were scaled to 1"
    return DistributionReading(fractions, echo)


def format_distribution(fractions: Mapping[int, float], *, by_node: bool = False) -> str:
    """Return edge `fractions` as text like `2: 0.52, 3: 0.48`, of nodes if `by_node`."""
    shares = {degree: share for degree, share in fractions.items() if share}
    if by_node:
        nodes = {degree: share / degree for degree, share in shares.items()}
        total = sum(nodes.values())
        shares = {degree: share / total for degree, share in nodes.items()}
    return ", ".join(f"{degree}: {share:.6g}" for degree, share in shares.items())


def polynomial_terms(text: str) -> dict[int, float]:
    """Return a polynomial's edge fractions exactly as written, with no renormalising."""
    terms = _terms(_without_markup(text[:MAX_CHARACTERS]), offset=1)
    if len(dict(terms)) < len(terms):
        raise InputError("", "names a degree twice; keep one entry for each degree")
    return dict(terms)


def _without_heading(text: str, by_node: bool) -> str:
    """Drop the titles of spreadsheet columns, which must not contradict `by_node`."""
    heading = re.match(r"\D*", text)
    title = heading[0].removesuffix(".") if heading else ""
    if not re.search(r"[a-wyz]{2}", title) or title == text:
        return text
    if "exponent" in title or "power" in title:
        raise InputError("", "lists exponents; list node degrees, which are one higher")
    perspective = re.search(r"(node|edge)s?[\s_-]*(fraction|share|perspective)", title)
    if perspective and (perspective[1] == "node") != by_node:
        raise InputError(
            "", f"is headed {quote(perspective[0])}; switch to {perspective[1]} fractions first"
        )
    return text[len(title) :]


def _without_markup(text: str) -> str:
    """Return the text in lower case, without LaTeX, superscripts or a leading `λ(x) =`."""
    text = re.sub(f"[{_SUPERSCRIPTS}]+", r"^\g<0>", text).lower()
    text = text.translate(str.maketrans(_SUPERSCRIPTS + "₀₁₂₃₄₅₆₇₈₉·×", _DIGITS * 2 + "**"))
    text = re.sub(r"^[^=\d]*\(x\)[\s&]*=", "", text)
    text = re.sub(r"\\[td]?frac\{(\d+)\}\{(\d+)\}", r"\1/\2", text)
    text = re.sub(r"\\cdot|\\times", "*", text).replace("**", "^")
    text = re.sub(r"(\\lambda|\\eta|\\rho|[ληρ])_?|\\[,;!\\ ]|[$&{}\[\]()\"'\ufeff]", " ", text)
    return text.strip().rstrip(".,;").strip()


def _terms(text: str, offset: int) -> list[tuple[int, float]]:
    """Return a polynomial's (degree, fraction), where a degree is the exponent plus `offset`."""
    compact = re.sub(r"(?<![\d.])\s+|\s+(?![\d.])", "", text)  # spaces stay only between digits
    terms = []
    position = 0
    while position < len(compact):
        term = _TERM.match(compact, position)
        if not term or not (term[1] or term[2]) or compact.endswith("+"):
            raise InputError("", f"cannot read the term at {quote(compact[position:])}; {_EXAMPLE}")
        coefficient, has_x, power = term.groups()
        exponent = int(power or 1) if has_x else 0
        terms.append((exponent + offset, parse_number(coefficient or "1")))
        position = term.end()
    return terms


def _pairs(text: str) -> list[tuple[int, float]]:
    """Return a list's (degree, fraction). Without any point, `0,5` has a decimal comma."""
    separator = r"[\s:=;,]+" if "." in text else r"(?:[\s:=;]|(?<!\b0),|,(?!\d))+"
    words = [word for word in re.split(separator, text) if word]
    if len(words) == 1:  # a lone degree has all the edges
        words.append("1")
    if not words or len(words) % 2:
        raise InputError("", f"needs a fraction for each degree; {_EXAMPLE}")
    pairs = []
    for degree, fraction in zip(words[::2], words[1::2], strict=True):
        if not re.fullmatch(r"\d{1,6}", degree, re.ASCII):
            raise InputError("", f"{quote(degree)} is not a degree; {_EXAMPLE}")
        if (share := parse_number(fraction)) < 0:
            raise InputError("", f"degree {degree} has the negative fraction {quote(share)}")
        pairs.append((int(degree), share))
    return pairs
