"""Plotly's markup as matplotlib's mathtext, and as LaTeX. Users' text stays text in both."""

import html
import re
from collections.abc import Callable

_INDEX = r"<su[bp]>[^<>]*</su[bp]>"  # a subscript or a superscript
# A letter in italics, perhaps with an index inside them; and indices after it, or by themselves.
_SYMBOL = re.compile(rf"(<i>[^<>]*(?:{_INDEX})?</i>(?:{_INDEX})*|(?:{_INDEX})+)")
_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_SIGN_NAMES = "rightarrow leftarrow times cdot pm leq geq neq approx infty sim surd ell"
# The commands that TeX and mathtext both know, by the character that each prints.
SIGNS = {
    sign: f"\\{name} "
    for signs, names in (
        ("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK_NAMES),
        ("→←×·±≤≥≠≈∞∼√ℓ", _SIGN_NAMES),
    )
    for sign, name in zip(signs, names.split(), strict=True)
}
_SUPERSCRIPTS, _SUBSCRIPTS, _ON_THE_LINE = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "₀₁₂₃₄₅₆₇₈₉₊₋", "0123456789+-"
_TO_THE_LINE = str.maketrans(_SUPERSCRIPTS + _SUBSCRIPTS, 2 * _ON_THE_LINE)
_ONLY_IN_T1 = "ÐðÞþĄąĘęĮįŲųĐđŊŋ«»"  # LaTeX's default font encoding lacks these
_NOT_IN_PDFLATEX = "ĦħĸĿŀŉŦŧſ"  # among the Latin letters
_LATEX = {
    **{sign: f"${command}$" for sign, command in SIGNS.items()},
    **{sign: rf"{{\fontencoding{{T1}}\selectfont {sign}}}" for sign in _ONLY_IN_T1},
    "µ": r"$\mu$",
    "°": r"$^\circ$",
    "—": "---",
    "“": "``",
    "”": "''",
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "−": "$-$",
    "–": "--",
    "…": r"\dots{}",
    "’": "'",
    "\n": " ",
}


def plain_text(markup: str) -> str:
    """Return the text without its tags, its entities and what cannot be printed."""
    text = html.unescape(re.sub("<[^<>]*>", "", markup.replace("<br>", " ")))
    return "".join(letter for letter in text if letter.isprintable())


def as_mathtext(markup: str) -> str:
    return _convert(markup, lambda text: text.replace("$", r"\$"))


def as_latex(markup: str) -> str:
    return _convert(markup, _latex_text)


def _latex_text(text: str) -> str:
    converted = []
    for part in re.findall(f"[{_SUPERSCRIPTS}]+|[{_SUBSCRIPTS}]+|.", text):
        if part[0] in _SUPERSCRIPTS + _SUBSCRIPTS:
            mark = "^" if part[0] in _SUPERSCRIPTS else "_"
            converted.append(f"${{}}{mark}{{{part.translate(_TO_THE_LINE)}}}$")
        else:
            converted.append(_latex_character(part))
    return "".join(converted)


def _latex_character(character: str) -> str:
    """pdfLaTeX would stop at other scripts, so only XeLaTeX and LuaLaTeX are given those."""
    if character in _LATEX:
        return _LATEX[character]
    is_latin = character.isascii() or ("À" <= character <= "ž" and character.isalpha())
    if is_latin and character not in _NOT_IN_PDFLATEX:
        return character
    return rf"\ifdefined\Umathchar {character}\else ?\fi{{}}"


def _convert(markup: str, escape: Callable[[str], str]) -> str:
    """Return the text with its symbols as formulas, and all else passed through `escape`."""
    parts = _SYMBOL.split(markup)  # texts and symbols in turn
    converted = [
        _formula(part) if i % 2 else escape(plain_text(part)) for i, part in enumerate(parts)
    ]
    return "".join(converted).strip()


def _formula(symbol: str) -> str:
    """Return a symbol such as `<i>R</i><sub>1</sub>` as a formula between dollars."""
    letter_markup, *indices = re.split(r"<(su[bp])>", symbol)
    formula = _math_letters(letter_markup) or ("?" if letter_markup else "{}")
    is_inside_italics = symbol.endswith("</i>")
    by_tag: dict[str, str] = {}
    for tag, index_markup in zip(indices[::2], indices[1::2], strict=True):
        by_tag[tag] = by_tag.get(tag, "") + _math_letters(index_markup)
    for tag, index in by_tag.items():
        if index:
            font = "" if is_inside_italics else r"\mathrm"
            inner = f"{font}{{{index}}}" if font else index
            formula += f"{'_' if tag == 'sub' else '^'}{{{inner}}}"
    return f"${formula}$"


def _math_letters(markup: str) -> str:
    """Return only the digits, the ASCII letters, a few operators and the known signs, for TeX."""
    letters = re.findall(r"[A-Za-z0-9+,.()/*=-]|[^ -~]", plain_text(markup).replace("−", "-"))
    return "".join(letter if letter.isascii() else SIGNS.get(letter, "") for letter in letters)
