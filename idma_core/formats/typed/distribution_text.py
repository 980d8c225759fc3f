"""Degree distributions as people paste them, and as we show them.

Read: `0.52x + 0.48x^2`, its LaTeX, `2: 0.52, 3: 0.48`, two spreadsheet columns, or one degree.
In the edge perspective x^i belongs to degree i + 1; in the node perspective, to degree i.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ...codes.kinds.ensemble import ROUNDING, Ensemble
from ...errors import InputError, quote
from ...numbers import parse_number

MAX_CHARACTERS = 20_000

_SUPERSCRIPTS, _DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789"
_NUMBER = r"(?:\d+[.,]?\d*|\.\d+)(?:e[+-]?\d+)?(?:/\d+)?"
_TERM = re.compile(rf"({_NUMBER})?(?:\*?(x)(?:\^(\d{{1,6}}))?)?(?:\+|$)", re.ASCII)
_EXAMPLE = "write it as 2: 0.52, 3: 0.48 or as 0.52x + 0.48x^2"


class Reading(NamedTuple):
    """Edge `fractions` by degree, and a sentence that says how the text was understood."""

    fractions: dict[int, float]
    echo: str


def parse_regular(text: str) -> Ensemble | None:
    """The code `(3,6)`, or `None` if the text has another form."""
    found = re.fullmatch(r"\s*\(\s*(\d{1,6})\s*[,;]\s*(\d{1,6})\s*\)\s*", text, re.ASCII)
    return Ensemble(variable={int(found[1]): 1}, check={int(found[2]): 1}) if found else None


def parse_distribution(text: str, *, by_node: bool = False) -> Reading:
    if len(text) > MAX_CHARACTERS:
        raise InputError("", f"is longer than {MAX_CHARACTERS:,} characters")
    tidy = _without_heading(_without_markup(text), by_node)
    polynomial = "x" in tidy
    pairs = _terms(tidy, 0 if by_node else 1) if polynomial else _pairs(tidy)
    shares = dict(sorted(pairs))
    if len(shares) < len(pairs):
        raise InputError("", "names a degree twice; keep one entry for each degree")
    if 0 in shares:
        raise InputError("", "has a degree of 0; in a list, write node degrees and not exponents")
    total = sum(shares.values())
    if abs(total - 1) > ROUNDING + 1e-12:
        raise InputError("", f"the fractions sum to {quote(total)}; make them sum to 1")
    edges = {d: share * (d if by_node else 1) for d, share in shares.items() if share}
    scale = sum(edges.values())
    fractions = {d: float(f"{share / scale:.10g}") for d, share in edges.items()}
    how = "node fractions" if by_node else "edge fractions"
    if polynomial:
        how += ", with x^i for degree i" + ("" if by_node else " + 1")
    echo = f"read as {how}: " + ", ".join(f"{x:g} at degree {d}" for d, x in shares.items())
    if abs(total - 1) > 1e-9:
        echo += f". They summed to {total:.6g}, and were scaled to 1"
    return Reading(fractions, echo)


def format_distribution(fractions: Mapping[int, float], *, by_node: bool = False) -> str:
    """Edge `fractions` as text that `parse_distribution` reads back."""
    shares = {d: share / (d if by_node else 1) for d, share in fractions.items() if share}
    total = sum(shares.values()) if by_node else 1
    return ", ".join(f"{degree}: {share / total:.6g}" for degree, share in shares.items())


def polynomial_terms(text: str) -> dict[int, float]:
    """The edge fractions of a polynomial exactly as written, with no renormalising."""
    terms = _terms(_without_markup(text[:MAX_CHARACTERS]), 1)
    if len(dict(terms)) < len(terms):
        raise InputError("", "names a degree twice; keep one entry for each degree")
    return dict(terms)


def _without_heading(text: str, by_node: bool) -> str:
    """Spreadsheet columns may come with their titles, which must not contradict the reading."""
    heading = re.match(r"\D*", text)
    title = heading[0].removesuffix(".") if heading else ""
    if not re.search(r"[a-wyz]{2}", title) or title == text:
        return text
    if "exponent" in title or "power" in title:
        raise InputError("", "lists exponents; list node degrees, which are one higher")
    said = re.search(r"(node|edge)s?[\s_-]*(fraction|share|perspective)", title)
    if said and (said[1] == "node") != by_node:
        raise InputError("", f"is headed {quote(said[0])}; switch to {said[1]} fractions first")
    return text[len(title) :]


def _without_markup(text: str) -> str:
    text = re.sub(f"[{_SUPERSCRIPTS}]+", r"^\g<0>", text).lower()
    text = text.translate(str.maketrans(_SUPERSCRIPTS + "₀₁₂₃₄₅₆₇₈₉·×", _DIGITS * 2 + "**"))
    text = re.sub(r"^[^=\d]*\(x\)[\s&]*=", "", text)
    text = re.sub(r"\\[td]?frac\{(\d+)\}\{(\d+)\}", r"\1/\2", text)
    text = re.sub(r"\\cdot|\\times", "*", text).replace("**", "^")
    text = re.sub(r"(\\lambda|\\eta|\\rho|[ληρ])_?|\\[,;!\\ ]|[$&{}\[\]()\"'\ufeff]", " ", text)
    return text.strip().rstrip(".,;").strip()


def _terms(text: str, offset: int) -> list[tuple[int, float]]:
    compact, terms, at = re.sub(r"(?<![\d.])\s+|\s+(?![\d.])", "", text), [], 0
    while at < len(compact):
        term = _TERM.match(compact, at)
        if not term or not (term[1] or term[2]) or compact.endswith("+"):
            raise InputError("", f"cannot read the term at {quote(compact[at:])}; {_EXAMPLE}")
        exponent = int(term[3] or 1) if term[2] else 0
        terms.append((exponent + offset, parse_number(term[1] or "1")))
        at = term.end()
    return terms


def _pairs(text: str) -> list[tuple[int, float]]:
    separator = r"[\s:=;,]+" if "." in text else r"(?:[\s:=;]|(?<!\b0),|,(?!\d))+"
    words = [word for word in re.split(separator, text) if word]
    words += ["1"] * (len(words) == 1)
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
