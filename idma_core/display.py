"""Values as text: Python source, short reprs, and Markdown tables for notebooks."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from pydantic import BaseModel

# Of a repr: the characters of one field, and the different items of one list.
_LONGEST_FIELD = 240
_MOST_ITEMS = 4
_LEAST_RUN = 3  # of equal items, that is written as a product


def as_source(value: object, shortened: bool = False, prefix: str = "") -> str:
    """Return Python source for a value, without the fields that have their defaults.

    If `shortened`, long lists end in an ellipsis, and fields hidden from reprs are left out.
    `prefix` goes before each name of a class.
    """
    if isinstance(value, BaseModel):
        return (
            f"{prefix}{type(value).__name__}({', '.join(field_sources(value, shortened, prefix))})"
        )
    if isinstance(value, list | tuple):
        return _list_source(value, shortened, prefix)
    if isinstance(value, float) and shortened:
        return repr(float(f"{value:.6g}"))
    return repr(value)


def field_sources(
    model: BaseModel, shortened: bool = False, prefix: str = "", only: Sequence[str] = ()
) -> list[str]:
    """Return `name=value` for each field, or for `only` some, that differs from its default."""
    sources = []
    fields = type(model).model_fields
    for name in only or fields:
        field, value = fields[name], getattr(model, name)
        if value == field.default or (shortened and not field.repr):
            continue
        source = as_source(value, shortened, prefix)
        if shortened and len(source) > _LONGEST_FIELD:
            source = source[:_LONGEST_FIELD] + "…"
        sources.append(f"{name}={source}")
    return sources


def _list_source(items: Sequence[object], shortened: bool, prefix: str) -> str:
    """Equal models side by side are written once, as in `[User(power=1.0)] * 8`."""
    parts: list[list[str] | str] = []
    for number, (item, run) in enumerate(groupby(items)):
        count = len(list(run))
        if shortened and number == _MOST_ITEMS:
            parts.append(f"… ({len(items):,} in all)")
            break
        source = as_source(item, shortened, prefix)
        if count >= _LEAST_RUN and (shortened or isinstance(item, BaseModel)):
            parts.append(f"[{source}] * {count}")
        elif parts and isinstance(parts[-1], list):
            parts[-1] += [source] * count
        else:
            parts.append([source] * count)
    texts = [part if isinstance(part, str) else f"[{', '.join(part)}]" for part in parts]
    return " + ".join(texts) or "[]"


def markdown_text(text: str) -> str:
    """Return text that Markdown, its HTML and its maths leave as it is."""
    return re.sub(r"[\\`*_\[\]<>&|$#!~]", lambda sign: f"&#{ord(sign[0])};", " ".join(text.split()))


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [map(markdown_text, header), ["--:"] * len(header)]
    lines += [map(markdown_text, row) for row in rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
