"""Plotly's markup as matplotlib's mathtext, and as LaTeX. Users' text stays text in both."""

import html
import re
from collections.abc import Callable

# A letter in italics, perhaps with an index inside or after them.
_SYMBOL = re.compile(r"(<i>[^<>]*(?:<sub>[^<>]*</sub>)?</i>(?:<sub>[^<>]*</sub>)?)")
_SIGNS = {"ρ": r"\rho ", "λ": r"\lambda ", "η": r"\eta ", "σ": r"\sigma ", "→": r"\rightarrow "}
_LATEX = {
    **{sign: f"${command}$" for sign, command in _SIGNS.items()},
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "−": "$-$",
    "×": r"$\times$",
    "·": r"$\cdot$",
    "–": "--",
    "…": r"\dots{}",
    "’": "'",
    "±": r"$\pm$",
    "\n": " ",
}


def plain_text(markup: str) -> str:
    """Return the text without its tags, its entities and what cannot be printed."""
    text = html.unescape(re.sub("<[^<>]*>", "", markup.replace("<br>", " ")))
    return "".join(letter for letter in text if letter.isprintable())


def as_mathtext(markup: str) -> str:
    return _convert(markup, lambda text: text.replace("$", r"\$"))


def as_latex(markup: str) -> str:
    """Return the text as LaTeX. pdfLaTeX stops at letters beyond the Latin ones: they become ?."""
    return _convert(markup, lambda text: "".join(map(_latex_character, text)))


def _latex_character(character: str) -> str:
    if character in _LATEX:
        return _LATEX[character]
    is_latin = character < "¡" or "À" <= character <= "ÿ"  # ASCII, and the letters of Latin-1
    return character if is_latin else "?"


def _convert(markup: str, escape: Callable[[str], str]) -> str:
    """Return the text with its symbols as formulas, and all else passed through `escape`."""
    parts = _SYMBOL.split(markup)  # texts and symbols in turn
    converted = [
        _formula(part) if i % 2 else escape(plain_text(part)) for i, part in enumerate(parts)
    ]
    return "".join(converted).strip()


def _formula(symbol: str) -> str:
    """Return a symbol such as `<i>R</i><sub>1</sub>` as a formula between dollars."""
    letter_markup, _, index_markup = symbol.partition("<sub>")
    letter = _math_letters(letter_markup) or "?"
    index = _math_letters(index_markup)
    if not index:
        return f"${letter}$"
    if not symbol.endswith("</i>"):  # the index stands outside the italics
        index = rf"\mathrm{{{index}}}"
    return f"${letter}_{{{index}}}$"


def _math_letters(markup: str) -> str:
    """Return only the digits, the ASCII letters and the known Greek ones, as TeX spells them."""
    letters = re.sub(r"[^\w]|_", "", plain_text(markup))
    known = [letter for letter in letters if letter.isascii() or letter in _SIGNS]
    return "".join(_SIGNS.get(letter, letter) for letter in known)
