"""Users' labels as Plotly's markup. They stay as typed, but for simple maths between dollars.

That maths is read here, and written out again as letters, subscripts and superscripts. So nothing
that a user typed ever reaches TeX as a command. Whatever is not understood stays text.
"""

import re

from .markup import SIGNS
from .theme import escaped

# Pandoc's rule for dollars, by which "$5 and $10" is no formula.
_FORMULA = re.compile(r"\$(?=\S)([^$]{1,200})(?<=\S)\$(?!\d)")
# Its groups are upright text, the name of a command, and a single character.
_TOKEN = re.compile(
    r"\\(?:mathrm|text)\{([A-Za-z0-9 .,-]*)\}|\\([A-Za-z]+) ?|([\w +=/().,<>'|:*-])"
)
# A subscript or superscript. Its groups are `_` or `^`, and the index in braces, or without them.
_INDEX = re.compile(
    r"([_^])(?:\{((?:[^{}]|\{[^{}]*\})*)\}|(\\mathrm\{[^{}]*\}|\\[A-Za-z]+|[^\W_]))"
)
_SIGN_OF_COMMAND = {command.strip("\\ "): sign for sign, command in SIGNS.items()}
_TAGS = {"_": "sub", "^": "sup"}


def label_markup(text: str) -> str:
    """Return a label for a legend, with formulas such as `$E_b/N_0$` typeset."""
    parts = _FORMULA.split(text)  # texts and formulas in turn
    markup = [
        (_formula(part) or escaped(f"${part}$")) if i % 2 else escaped(part)
        for i, part in enumerate(parts)
    ]
    return "".join(markup)


def _formula(source: str, is_index: bool = False) -> str | None:
    """Return the markup of a formula, or `None` if it has anything but the simple maths."""
    markup, position = "", 0
    while position < len(source):
        if source[position] in _TAGS:
            index = _INDEX.match(source, position)
            inner = (
                _formula(index[2] or index[3] or "", is_index=True)
                if index and not is_index
                else None
            )
            if not (index and inner):
                return None
            markup += f"<{_TAGS[index[1]]}>{inner}</{_TAGS[index[1]]}>"
            position = index.end()
            continue
        token = _TOKEN.match(source, position)
        if token is None or (token[2] and token[2] not in _SIGN_OF_COMMAND):
            return None
        upright, command, character = token.groups()
        sign = _SIGN_OF_COMMAND[command] if command else (character or "").replace("-", "−")
        is_italic = sign.isalpha() and not is_index
        markup += f"<i>{sign}</i>" if is_italic else escaped(upright or sign)
        position = token.end()
    return markup
