"""Degree distributions as a LaTeX table that needs no package, and back."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from ..codes.ensemble import Ensemble
from ..errors import InputError
from .distribution_text import polynomial_terms
from .numpy_archive import is_numpy
from .text import decode

_ESCAPES = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"},
}
_ROW = re.compile(r"^ *\d+ *&[^&\n]*&([^&\n]*)&([^&\n]*?)\\\\ *\r?$", re.MULTILINE)


def format_latex(codes: Sequence[Ensemble], rates: Sequence[float], name: str) -> str:
    title = "".join(_ESCAPES.get(c, c if c.isprintable() else " ") for c in name)
    rows = [
        f"{k} & {rate:.4f} & {_polynomial(code.variable)} & {_polynomial(code.check)} \\\\"
        for k, (code, rate) in enumerate(zip(codes, rates, strict=True), 1)
    ]
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{Degree distributions in the edge perspective{': ' * bool(title)}{title}}}",
        r"\begin{tabular}{ccp{0.45\linewidth}p{0.2\linewidth}}",
        r"\hline",
        r"User & Code rate & $\lambda(x)$ & $\eta(x)$ \\",
        r"\hline",
        *rows,
        r"\hline",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def is_latex(content: bytes) -> bool:
    return not is_numpy(content) and r"\begin{tabular}" in decode(content)


def parse_latex(content: bytes) -> list[Ensemble]:
    """Each user's code, from a table in the form that `format_latex` writes."""
    rows = _ROW.findall(decode(content))
    if not rows:
        raise InputError("", "has no row of the form: user & rate & λ(x) & η(x) \\\\")
    return [
        Ensemble(variable=polynomial_terms(variable), check=polynomial_terms(check))
        for variable, check in rows
    ]


def _polynomial(fractions: Mapping[int, float]) -> str:
    terms = [
        f"{np.format_float_positional(share, trim='-')}x^{{{degree - 1}}}"
        for degree, share in fractions.items()
    ]
    return "$" + " + ".join(terms) + "$"
