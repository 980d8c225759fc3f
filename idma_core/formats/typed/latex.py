"""Degree distributions as a LaTeX table that needs no package, and back.

λ(x) and η(x) are the variable and the check degrees, in the edge perspective.
"""

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from ...codes.code import Code, GraphCode
from ...codes.kinds.ensemble import Ensemble
from ...codes.kinds.table import parse_code
from ...errors import InputError
from ..json_text import parse_json
from ..text import decode
from .distribution_text import polynomial_terms

_ESCAPES = {sign: "\\" + sign for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
_ROW = re.compile(r"^ *(\d+) *&[^&\n]*&([^&\n]*)&([^&\n]*?)\\\\ *\r?$", re.MULTILINE)
_CODE_COMMENT = re.compile(r"^% user (\d+): (.*?)\r?$", re.MULTILINE)
_LONGEST_COMMENT = 2000  # characters on a line; TeX reads each line into a buffer of 200,000


def format_latex(codes: Sequence[Code], name: str) -> str:
    """Return a table of each user's rate and degrees, with `name` in its caption.

    Degrees describe only an ensemble, so comments hold the whole of any other code, as JSON.
    """
    caption = "Degree distributions in the edge perspective"
    if name:
        caption += ": " + "".join(map(_escaped, name))
    rows = [line for k, code in enumerate(codes, 1) for line in _rows(k, code)]
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{caption}}}",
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


def _escaped(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    return character if character.isprintable() else " "


def is_latex(content: bytes) -> bool:
    with suppress(InputError):
        return bool(re.search(r"(?m)^\s*\\begin\{tabular\}", decode(content)))
    return False


def _rows(user: int, code: Code) -> list[str]:
    """Return the table's lines for a user, who is counted from 1."""
    if (degrees := code.ensemble) is None or not isinstance(code, GraphCode):
        raise InputError(f"users[{user - 1}].code", f"is {code.describe()}, which has no degrees")
    rows = [
        f"{user} & {code.rate:.4f} & {_polynomial(degrees.variable)} & "
        f"{_polynomial(degrees.check)} \\\\"
    ]
    # The variable nodes fall into classes: `nodes` is each one's fraction of the bits, and `copies`
    # how often its bits are sent. A code that is `analysed` as a plain ensemble has none punctured.
    types = code.edge_types() if not isinstance(code.analysed, Ensemble) else None
    if types:
        percent = 100 * types.nodes[types.copies == 0].sum()
        if percent:
            rows.append(
                rf"& & \multicolumn{{2}}{{l}}{{{percent:.3g}\% of the bits are punctured}} \\"
            )
    if not isinstance(code, Ensemble):
        whole = json.dumps(code.model_dump(mode="json"))
        for start in range(0, len(whole), _LONGEST_COMMENT):
            rows.append(f"% user {user}: {whole[start : start + _LONGEST_COMMENT]}")
    return rows


def parse_latex(content: bytes) -> list[Code]:
    """Return each user's code, from a table in the form that `format_latex` writes."""
    text = decode(content)
    rows = _ROW.findall(text)
    if not rows:
        raise InputError("", "has no row of the form: user & rate & λ(x) & η(x) \\\\")
    json_by_user: dict[str, str] = {}
    for user, part in _CODE_COMMENT.findall(text):
        if user in json_by_user:
            json_by_user[user] += part
        elif part.startswith("{"):
            json_by_user[user] = part
    _check_numbering([user for user, _, _ in rows], commented=list(json_by_user))
    codes = []
    for user, variable, check in rows:
        if user in json_by_user:
            codes.append(parse_code(parse_json(json_by_user[user].encode(), f"user {user}")))
        else:
            codes.append(
                Ensemble(variable=polynomial_terms(variable), check=polynomial_terms(check))
            )
    return codes


def _check_numbering(users: list[str], commented: list[str]) -> None:
    """Refuse a table in which it is unclear to which row the code in a comment belongs.

    `users` are the numbers that start the rows, and `commented` those that the comments name.
    """
    has_plain_rows = not set(users) <= set(commented)
    for user in commented:
        if users.count(user) > 1:
            raise InputError("", f"has several rows for user {user}; give each its own number")
        if user not in users and has_plain_rows:
            raise InputError(
                "",
                f"has no row for the comment '% user {user}:'; give the comment its row's number, "
                "or delete it",
            )


def _polynomial(fractions: Mapping[int, float]) -> str:
    terms = [
        f"{np.format_float_positional(share, trim='-')}x^{{{degree - 1}}}"
        for degree, share in fractions.items()
    ]
    return "$" + " + ".join(terms) + "$"
