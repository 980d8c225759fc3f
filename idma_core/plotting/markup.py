"""Plotly's markup as matplotlib's mathtext, and as LaTeX. Users' text stays text in both."""

import html
import re
from collections.abc import Callable

_SYMBOL = re.compile(r"(<i>[^<>]*(?:<sub>[^<>]*</sub>)?</i>(?:<sub>[^<>]*</sub>)?)")
_SIGNS = {"ρ": r"\rho ", "λ": r"\lambda ", "η": r"\eta ", "σ": r"\sigma ", "→": r"\rightarrow "}
_LATEX = {
    **{sign: f"${command}$" for sign, command in _SIGNS.items()},
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": "$<$", ">": "$>$", "|": "$|$", "−": "$-$", "×": r"$\times$", "·": r"$\cdot$"},
    **{"–": "--", "…": r"\dots{}", "’": "'", "±": r"$\pm$", "\n": " "},
}


def plain_text(markup: str) -> str:
    text = html.unescape(re.sub("<[^<>]*>", "", markup.replace("<br>", " ")))
    return "".join(letter for letter in text if letter.isprintable())


def as_mathtext(markup: str) -> str:
    return _convert(markup, lambda text: text.replace("$", r"\$"))


def as_latex(markup: str) -> str:
    """pdfLaTeX stops at letters beyond the Latin ones, so those become question marks."""

    def escape(text: str) -> str:
        return "".join(_LATEX.get(x, x if x < "¡" or "À" <= x <= "ÿ" else "?") for x in text)

    return _convert(markup, escape)


def _convert(markup: str, escape: Callable[[str], str]) -> str:
    parts = _SYMBOL.split(markup)
    done = [_formula(part) if i % 2 else escape(plain_text(part)) for i, part in enumerate(parts)]
    return "".join(done).strip()


def _formula(symbol: str) -> str:
    letter, _, index = (re.sub(r"[^\w]|_", "", plain_text(x)) for x in symbol.partition("<sub>"))
    letter, index = (
        "".join(_SIGNS.get(x, x * x.isascii()) for x in own) for own in (letter, index)
    )
    upright = index if symbol.endswith("</i>") else rf"\mathrm{{{index}}}"
    return f"${letter or '?'}" + f"_{{{upright}}}" * bool(index) + "$"
